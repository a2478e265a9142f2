import { isInside, type Outline, type OutlineElement } from '../take/outline.js';
import type { Box, Size } from '../util/geometry.js';
import { variablesIn } from '../util/secrets.js';
import { OutlineSearch, type Reading } from './outline-readings.js';
import { parseSimpleCss } from './simple-css.js';
import type { Query, Target } from './targets.js';

/** Why an outline cannot stand in for the page. Each completes "The target …". */
const DOUBTS = {
  missing: 'is not in view at that point of the take',
  several: 'matches several elements',
  rivals: 'may also match something that is out of view',
  unsure: 'cannot be told from what the take remembers',
  hidden: 'is covered or partly out of view',
};
type Doubt = keyof typeof DOUBTS;

const CONTAINERS = /^(tr|li|article|section|form|fieldset|dialog|nav|aside|header|footer)$/;

/** The elements of each document, the page's first. A document is known by the index of its iframe. */
function listDocuments({ elements }: Outline): Map<number | undefined, number[]> {
  const holders: (number | undefined)[] = [];
  const documents = new Map<number | undefined, number[]>([[undefined, []]]);
  for (const [index, { parent, closed }] of elements.entries()) {
    const holder = (holders[index] =
      parent === undefined || elements[parent]!.tag === 'iframe' ? parent : holders[parent]);
    if (!documents.has(holder)) documents.set(holder, []);
    if (!closed) documents.get(holder)!.push(index);
  }
  return documents;
}

/** Of several matches, the only one in an open dialog, or the innermost, as on the live page. */
function evident(outline: Outline, found: number[]): number[] {
  const dialogs = outline.elements.flatMap(({ tag, attributes, covered }, index) =>
    attributes?.['aria-modal'] === 'true' || (tag === 'dialog' && !covered) ? [index] : [],
  );
  const isModal = (dialog: number): boolean =>
    outline.elements[dialog]!.tag !== 'dialog' ||
    found.every((index) => isInside(outline, index, dialog) || outline.elements[index]!.covered);
  const inDialog = found.filter((index) =>
    dialogs.some((dialog) => isInside(outline, index, dialog) && isModal(dialog)),
  );
  const pool = inDialog.length > 0 ? inDialog : found;
  return pool.filter((index) => !pool.some((other) => other !== index && isInside(outline, other, index)));
}

function settle(outline: Outline, { found, rivals, unsure }: Reading): number | Doubt {
  if (unsure) return 'unsure';
  if (rivals) return 'rivals';
  const left = found.length > 1 ? evident(outline, found) : found;
  return left.length === 1 ? left[0]! : left.length === 0 ? 'missing' : 'several';
}

/** The elements that a query's `within` names, and how sure that is. */
function findScopes(outline: Outline, pool: number[], within: string | Query): Reading {
  if (typeof within !== 'string') return readQuery(outline, pool, within, 'part');
  const search = new OutlineSearch(outline, pool);
  const wanted = within.replace(/\s+/g, ' ').trim().toLowerCase();
  const found = pool.filter((index) => {
    const { tag, attributes = {} } = outline.elements[index]!;
    const isContainer = CONTAINERS.test(tag) || 'role' in attributes || 'aria-label' in attributes;
    return (
      isContainer &&
      (attributes['aria-label']?.toLowerCase() === wanted || search.text(index).toLowerCase().includes(wanted))
    );
  });
  const rivals = search.mayBeElsewhere(['text'], within, 'part') || search.mayBeElsewhere(['label'], within, 'whole');
  return { found: found.slice(-1), rivals };
}

function readQuery(outline: Outline, pool: number[], query: Query, match: 'part' | 'exact'): Reading {
  const scopes = query.within === undefined ? undefined : findScopes(outline, pool, query.within);
  const inside = (scope: number): number[] =>
    pool.filter((index) => index !== scope && isInside(outline, index, scope));
  const searches = scopes?.found.map((scope) => new OutlineSearch(outline, inside(scope), scope));
  const readings = (searches ?? [new OutlineSearch(outline, pool)]).map((search) => search.byQuery(query, match));
  const found = [...new Set(readings.flatMap((reading) => reading.found))].sort((a, b) => a - b);
  const all = scopes ? [scopes, ...readings] : readings;
  return {
    found: query.nth === undefined ? found : [found.at(query.nth) ?? []].flat(),
    rivals: all.some(({ rivals }) => rivals),
    // With nothing inside a cell, the live page goes on to search its row.
    unsure: all.some(({ unsure }) => unsure) || (typeof query.within === 'string' && found.length === 0),
  };
}

function findInDocument(outline: Outline, pool: number[], choice: string | Query): number | Doubt {
  if (typeof choice === 'string') {
    for (const reading of new OutlineSearch(outline, pool).byName(choice)) {
      const result = settle(outline, reading);
      if (result !== 'missing') return result;
    }
    return 'missing';
  }
  const loose = readQuery(outline, pool, choice, 'part');
  if (choice.nth !== undefined || (loose.found.length < 2 && !loose.rivals)) return settle(outline, loose);
  // "Save" also matches "Save all", but the whole name wins.
  const exact = readQuery(outline, pool, choice, 'exact');
  return settle(outline, exact.found.length > 0 || exact.rivals ? exact : loose);
}

/** The documents that a choice is looked for in: all of them in turn, or the one that its `frame` names. */
function documentsFor(outline: Outline, choice: string | Query): number[][] | undefined {
  const documents = listDocuments(outline);
  if (typeof choice === 'string' || !choice.frame) return [...documents.values()];
  let pool = documents.get(undefined);
  for (const css of choice.frame) {
    const frame = pool && findInDocument(outline, pool, { css });
    pool = typeof frame === 'number' ? documents.get(frame) : undefined;
  }
  return pool && [pool];
}

function findChoice(outline: Outline, choice: string | Query): number | Doubt {
  const pools = variablesIn(choice).length === 0 ? documentsFor(outline, choice) : undefined;
  if (!pools) return 'unsure';
  const [own, ...framed] = pools.map((pool) => findInDocument(outline, pool, choice));
  const others = framed.filter((result) => result !== 'missing');
  if (own !== 'missing') return own!;
  if (outline.outOfView?.named.frame) return 'unsure';
  return others.length > 1 ? 'several' : (others[0] ?? 'missing');
}

/** The elements in view that any reading of a target matches, covered ones included. Nothing out of view counts. */
export function findAllInOutline(outline: Outline, target: Target): OutlineElement[] {
  for (const choice of target) {
    const found = (documentsFor(outline, choice) ?? []).flatMap((pool) => {
      if (typeof choice !== 'string') return readQuery(outline, pool, choice, 'part').found;
      return (
        [...new OutlineSearch(outline, pool).byName(choice)].find((reading) => reading.found.length > 0)?.found ?? []
      );
    });
    const seen = found.map((index) => outline.elements[index]!).filter(({ unseen }) => !unseen);
    if (seen.length > 0) return seen;
  }
  return [];
}

/**
 * The element that the live page would give for a target with no scrolling, and its box; or else why that is in doubt,
 * as words that follow the target's name.
 */
export function findInOutline(
  outline: Outline,
  target: Target,
  viewport: Size,
): { index: number; box: Box } | { doubt: string } {
  let index: number | Doubt = 'missing';
  for (const choice of target) if (index === 'missing') index = findChoice(outline, choice);
  if (typeof index !== 'number')
    return { doubt: DOUBTS[isPlain(target) && findAllInOutline(outline, target).length === 0 ? 'missing' : index] };
  const { box, whole = box, unseen, covered, tag } = outline.elements[index]!;
  const shows = (side: keyof Size): boolean => box[side] >= Math.min(whole[side] - 1, viewport[side] / 2);
  if (unseen || covered || !shows('width') || !shows('height')) return { doubt: DOUBTS.hidden };
  // The live page marks what is drawn in place of a field with no size.
  return /^(input|textarea)$/.test(tag) && whole.width <= 2 ? { doubt: DOUBTS.unsure } : { index, box: whole };
}

/** Whether the outline would hold a match for it, had one been in view. */
function isPlain(target: Target): boolean {
  return (
    variablesIn(target).length === 0 &&
    target.every((choice) => typeof choice === 'string' || !choice.css || parseSimpleCss(choice.css))
  );
}
