import type { Frame, Locator } from '@playwright/test';
import type { Tab } from '../capture/tab.js';
import { within } from '../capture/within.js';
import type { StepTarget } from '../fixture.js';
import { askExactly, askOfFrame } from './selector.js';

type Role = Parameters<Frame['getByRole']>[0];

/** What a step means to do with its target, which decides what a bare name can refer to. */
export type Intent = 'point' | 'type' | 'check' | 'select' | 'upload' | 'slide' | 'look' | 'see';

export interface Match {
  tab: Tab;
  locator: Locator;
  /** More than one means the target is ambiguous. */
  count: number;
}

const FIELDS: Role[] = ['textbox', 'searchbox', 'combobox', 'spinbutton'];
const TOGGLES: Role[] = ['checkbox', 'radio', 'switch', 'menuitemcheckbox', 'menuitemradio'];
const CONTROLS: Role[] = ['button', 'link', 'tab', 'menuitem', 'option', 'treeitem', 'slider', ...TOGGLES, ...FIELDS];
const ROLES: Partial<Record<Intent, Role[]>> = {
  type: FIELDS,
  check: TOGGLES,
  select: ['combobox', 'listbox'],
  slide: ['slider'],
};

/** Controls before plain text, and the whole name before a part of one. */
function candidateLocators(name: string, frame: Frame, intent: Intent): Locator[] {
  const source = name
    .trim()
    .replace(/[.*+?^${}()|[\]\\/>]/g, '\\$&')
    .replace(/\s+/g, '\\s+')
    .replace(/['‘’"“”]/g, '[\\x27\\x22‘’“”]');
  return [new RegExp(`^\\s*${source}\\s*$`, 'i'), new RegExp(source, 'i')].flatMap((pattern) => {
    const named = (ROLES[intent] ?? CONTROLS).map((role) => frame.getByRole(role, { name: pattern }));
    const labelled = [
      frame.getByLabel(pattern),
      frame.getByPlaceholder(pattern),
      frame.getByAltText(pattern),
      frame.getByTitle(pattern),
    ];
    return [
      ...[named, labelled].map((locators) => locators.reduce((all, each) => all.or(each))),
      frame.getByText(pattern),
    ];
  });
}

/** Of several matches, the one that is evidently meant: the only one in an open dialog, or the innermost. */
function evidentIndex(elements: Element[]): number {
  const inDialog = elements.filter((element) => element.closest(':modal, [aria-modal=true]'));
  // A library's date field keeps a hidden input for the form, under the same label.
  const real = (inDialog.length > 0 ? inDialog : elements).filter((each) => !each.matches('input[aria-hidden=true]'));
  const left = real.filter((element, _, all) => !all.some((other) => other !== element && element.contains(other)));
  return left.length === 1 ? elements.indexOf(left[0]!) : -1;
}

async function narrow(frame: Frame, all: Locator, intent: Intent): Promise<Omit<Match, 'tab'> | undefined> {
  const shown = all.filter({ visible: true });
  const count = await shown.count();
  if (count === 0) {
    // File inputs, styled checkboxes and sliders are often hidden behind a label.
    const inputs = ['upload', 'check', 'slide'].includes(intent) ? ', input' : '';
    // These have no size of their own: the root of a page whose parts are all fixed, and what takes Monaco's keys.
    const hidden = all.and(frame.locator(`:root, .native-edit-context${inputs}`));
    return intent !== 'see' && (await hidden.count()) === 1 ? { locator: hidden, count: 1 } : undefined;
  }
  if (count === 1 || intent === 'see') return { locator: shown.first(), count: 1 };
  // "Save" also matches "Save all", but the whole name wins.
  const exact = askExactly(shown, frame);
  const pool = (await exact.count()) > 0 ? exact : shown;
  const index = await pool.evaluateAll(evidentIndex);
  return index >= 0 ? { locator: pool.nth(index), count: 1 } : { locator: pool, count: await pool.count() };
}

async function inFrame(
  frame: Frame,
  choice: string | Locator,
  intent: Intent,
): Promise<Omit<Match, 'tab'> | undefined> {
  const readings = typeof choice === 'string' ? candidateLocators(choice, frame, intent) : askOfFrame(choice, frame);
  for (const reading of readings) {
    const match = await narrow(frame, reading, intent).catch((error: Error) => {
      if (
        /selector|Unknown|Unexpected token/.test(error.message) &&
        !/navigat|destroyed|detached|closed/.test(error.message)
      )
        throw error;
    });
    if (match) return match;
  }
  return undefined;
}

/** Looks once, in each tab's page and then its iframes. An ambiguous match is given only if no choice has a clear one. */
export async function locate(tabs: Tab[], target: StepTarget, intent: Intent): Promise<Match | undefined> {
  let ambiguous: Match | undefined;
  for (const tab of tabs) {
    for (const choice of [target].flat()) {
      for (const frame of tab.page.frames().filter((each) => each.url() !== '')) {
        const search = inFrame(frame, choice, intent);
        const match = await (frame === tab.page.mainFrame() ? search : within(2000, search));
        if (match?.count === 1) return { tab, ...match };
        ambiguous ??= match && { tab, ...match };
        if (match) break;
      }
    }
  }
  return ambiguous;
}

/** The words of a target: `button "Save"` for `getByRole('button', { name: 'Save' })`. */
export function wordsFor(target: StepTarget): { phrase: string; name: string } {
  const [first = ''] = [target].flat();
  if (typeof first === 'string') return { phrase: first, name: first };
  const code = first.toString();
  const last = code.slice(
    Math.max(0, ...[...code.matchAll(/(?:^|\.)(?:getBy\w+|locator)\(/g)].map(({ index }) => index)),
  );
  const [a = code, b] = [...last.matchAll(/'((?:[^'\\]|\\.)*)'/g)].map((match) => match[1]!.replace(/\\(.)/g, '$1'));
  return { phrase: b === undefined ? a : `${a} "${b}"`, name: b ?? a };
}
