import { listElementTexts, listTexts, squash } from '../take/outline-lookalikes.js';
import { isInside, splitWords, type Outline } from '../take/outline.js';
import { matchesCss, parseSimpleCss } from './simple-css.js';
import type { Query } from './targets.js';

// The ways in which the live page is searched for a target, done on an outline.

const FIELDS = ['textbox', 'searchbox', 'combobox', 'spinbutton'] as const;
const TOGGLES = ['checkbox', 'radio', 'switch', 'menuitemcheckbox', 'menuitemradio'] as const;
/** The roles that a bare name can refer to. */
export const NAMED_ROLES = {
  fields: FIELDS,
  toggles: TOGGLES,
  controls: ['button', 'link', 'tab', 'menuitem', 'option', 'treeitem', 'slider', ...TOGGLES, ...FIELDS],
} as const;

export interface Reading {
  /** The elements in view that match. */
  found: number[];
  /** Something out of view may match too. */
  rivals: boolean;
  /** The outline cannot tell whether some element in view matches. */
  unsure?: boolean;
}

/** `part` is any part of a name and `whole` all of it, in any case; `exact` is all of it as written. */
type Match = 'part' | 'whole' | 'exact';

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** Looks among the elements at `pool`: those of one document, or those inside `scope`. */
export class OutlineSearch {
  private texts?: string[];
  private known?: { names: Set<string>; words: Set<string> };

  constructor(
    private readonly outline: Outline,
    private readonly pool: number[],
    private readonly scope?: number,
  ) {}

  text(index: number): string {
    return (this.texts ??= listElementTexts(this.outline))[index]!;
  }

  /** Whether all that a search could find is in view. */
  private get complete(): boolean {
    return this.scope !== undefined && !this.outline.elements[this.scope]!.clipped;
  }

  /** Whether something of these kinds that is out of view may have such a name. */
  mayBeElsewhere(kinds: readonly string[], wanted: string, match: Match): boolean {
    if (this.complete) return false;
    const texts = this.known ? [] : listTexts(this.outline);
    const known = (this.known ??= { names: new Set(texts.map(squash)), words: new Set(texts.flatMap(splitWords)) });
    return kinds.some((kind) => {
      const others = this.outline.outOfView?.named[kind];
      if (!others) return false;
      if (match !== 'part' && known.names.has(squash(wanted))) return others.names.includes(squash(wanted));
      return splitWords(wanted).every((word) => !known.words.has(word) || others.words.includes(word));
    });
  }

  private tester(wanted: string, match: Match, anyQuotes: boolean): (text?: string | null) => boolean {
    const form = (text: string): string => {
      const plain = anyQuotes ? tidy(text).replace(/['‘’"“”]/g, '"') : tidy(text);
      return match === 'exact' ? plain : plain.toLowerCase();
    };
    const goal = form(wanted);
    return (text) => Boolean(text) && (match === 'part' ? form(text!).includes(goal) : form(text!) === goal);
  }

  byRole(roles: readonly string[], name: string | undefined, match: Match, anyQuotes = false): Reading {
    const fits = this.tester(name ?? '', match, anyQuotes);
    const found = this.pool.filter((index) => {
      const element = this.outline.elements[index]!;
      return roles.includes(element.role ?? '') && (name === undefined || fits(element.name));
    });
    return { found, rivals: this.mayBeElsewhere(roles, name ?? '', name === undefined ? 'part' : match) };
  }

  byLabel(
    keys: ('label' | 'placeholder' | 'alt' | 'title')[],
    wanted: string,
    match: Match,
    anyQuotes = false,
  ): Reading {
    const fits = this.tester(wanted, match, anyQuotes);
    const found = this.pool.filter((index) => {
      const { label, placeholder, attributes } = this.outline.elements[index]!;
      return keys.some((key) => fits({ alt: attributes?.alt, title: attributes?.title, label, placeholder }[key]));
    });
    return { found, rivals: this.mayBeElsewhere(['label'], wanted, match) };
  }

  /** The smallest elements that hold the text. What a field holds is not its text, unless it is a button. */
  byText(wanted: string, match: Match, anyQuotes = false): Reading {
    const { outline } = this;
    const fits = this.tester(wanted, match, anyQuotes);
    const isField = (index: number): boolean =>
      /^(input|select|textarea)$/.test(outline.elements[index]!.tag) && outline.elements[index]!.role !== 'button';
    const all = [...(this.scope === undefined ? [] : [this.scope]), ...this.pool].filter((index) =>
      fits(this.text(index)),
    );
    const found = all.filter((index) => !all.some((other) => other !== index && isInside(outline, other, index)));
    const ownText = (index: number): string =>
      outline.words.flatMap(({ element, text }) => (element === index ? text : [])).join(' ');
    const unsure = found.some(
      (index) => isField(index) || (outline.elements[index]!.inexact && (match !== 'part' || !fits(ownText(index)))),
    );
    return {
      found: found.filter((index) => !isField(index)),
      rivals: this.mayBeElsewhere(['text'], wanted, match),
      unsure,
    };
  }

  byCss(selector: string): Reading {
    const compounds = parseSimpleCss(selector);
    if (!compounds) return { found: [], rivals: true, unsure: true };
    const results = this.pool.map((index) => matchesCss(this.outline, index, compounds, this.scope));
    const found = this.pool.filter((_, i) => results[i]);
    const elsewhere = ({ key }: { key: string }): boolean => this.outline.outOfView?.selectors.includes(key) ?? true;
    // What must be inside something that is unique and wholly in view cannot be out of view.
    const enclosed = compounds.slice(0, -1).some(({ tests }) => {
      const holders = this.pool.filter((index) => matchesCss(this.outline, index, [{ tests, child: false }]) !== false);
      return (
        holders.length > 0 &&
        !tests.every(elsewhere) &&
        holders.every((index) => !this.outline.elements[index]!.clipped)
      );
    });
    const rivals = !this.complete && !enclosed && (found.length === 0 || compounds.at(-1)!.tests.every(elsewhere));
    return { found, rivals, unsure: results.includes(undefined) };
  }

  /** A query, less its `frame`, `within` and `nth`. */
  byQuery({ role, name, label, placeholder, testId, css, text }: Query, match: Match): Reading {
    let reading: Reading;
    if (role) reading = this.byRole([role], name, match);
    else if (label !== undefined) reading = this.byLabel(['label'], label, match);
    else if (placeholder !== undefined) reading = this.byLabel(['placeholder'], placeholder, match);
    else if (testId !== undefined) reading = this.byCss(`[data-testid="${testId}"]`);
    else if (css !== undefined) reading = this.byCss(css);
    else return this.byText(text ?? '', match);
    if (text === undefined) return reading;
    const fits = this.tester(text, match, false);
    const found = reading.found.filter((index) => fits(this.text(index)));
    const partly = reading.found.some((index) => !found.includes(index) && this.outline.elements[index]!.clipped);
    return { ...reading, found, rivals: (reading.rivals || partly) && this.mayBeElsewhere(['text'], text, 'part') };
  }

  /** A bare name, in the order of its readings: controls before plain text, and the whole name before a part of one. */
  *byName(name: string): Generator<Reading> {
    for (const match of ['whole', 'part'] as const) {
      yield this.byRole(NAMED_ROLES.controls, name, match, true);
      yield this.byLabel(['label', 'placeholder', 'alt', 'title'], name, match, true);
      yield this.byText(name, match, true);
    }
  }
}
