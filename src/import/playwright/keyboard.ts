import { MODIFIER_KEY, NoEquivalent, isSlider, pressStep, type FlowStep } from '../flow.js';
import { phraseFor } from '../wording.js';
import type { Place } from './locators.js';
import { spotOn, useModifiers } from './mouse.js';
import type { Browsing, Tab } from './session.js';

const FIELD =
  /role=(textbox|searchbox|combobox|spinbutton)|placeholder|contenteditable|(^|[\s>])(textarea|input(?![\w-]|.*(checkbox|radio|submit|button|file|range)))/;

export function requireText(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new NoEquivalent('Its text is worked out when the test runs.');
}

/** The last link of a selector, which says what kind of element it is. */
const lastLink = ({ element }: Place): string =>
  element!.selector.split(' >> ').findLast((link) => !/^(nth=|visible=|internal:has)/.test(link))!;

export const isField = (place: Place): boolean => place.tab.fields.has(place.key) || FIELD.test(lastLink(place));

/** Clicks a field, unless it has the focus already. */
export function focusField(browsing: Browsing, place: Place, phrase?: string): void {
  const { tab } = place;
  if (tab.focus?.key === place.key) return;
  browsing.add(tab, { verb: 'click', ...place.toStep(), phrase });
  tab.focus = spotOn(place);
}

/** Only a click gives the focus, which is safe for a field. Any other element waits to see if text is typed into it. */
export function focusOn(browsing: Browsing, place: Place): void {
  const { note } = browsing;
  const { tab } = place;
  if (isField(place)) return focusField(browsing, place);
  tab.session.unfinished.get('focus')?.();
  tab.session.unfinished.set('focus', () => note('Only a click gives the focus, and here it might do more.'));
  tab.focus = undefined;
  tab.wantsFocus = { ...spotOn(place), after: browsing.flow.entries.length };
}

/** `source` is how the text was written, which may show that it is a password. */
export function fill(browsing: Browsing, place: Place, text: string, source: string, timeout?: string): void {
  const { tab } = place;
  const { target, name } = place.toStep();
  const isNumber = /^-?\d+(\.\d+)?$/.test(text);
  const step: FlowStep =
    isSlider(target) && isNumber
      ? { verb: 'slide', value: Number(text) }
      : { verb: 'type', text: browsing.flow.conceal(text, target, source) };
  browsing.add(tab, { ...step, target, name, timeout });
  tab.focus = spotOn(place);
  if (step.verb === 'type') tab.fields.add(place.key);
}

function write(browsing: Browsing, tab: Tab, text: string, source: string): void {
  if (text === '') throw new NoEquivalent('It types nothing.');
  if (tab.wantsFocus?.after === browsing.flow.entries.length) {
    const { target, name } = (tab.focus = tab.wantsFocus);
    browsing.add(tab, { verb: 'click', target, name });
    tab.session.unfinished.delete('focus');
  }
  browsing.add(tab, { verb: 'write', subject: browsing.flow.conceal(text, tab.focus?.target, source) });
  if (/[\t\n]/.test(text)) tab.focus = undefined;
}

/** Typing key by key adds to what the field holds. */
export function typeInto(browsing: Browsing, place: Place, text: string, source: string): void {
  const { previous } = browsing.flow;
  const wasCleared = previous?.verb === 'type' && previous.text === '' && place.tab.focus?.key === place.key;
  if (wasCleared) return fill(browsing, place, text, source);
  focusField(browsing, place, phraseFor({ verb: 'type', ...place.toStep() }));
  place.tab.fields.add(place.key);
  write(browsing, place.tab, text, source);
}

export function press(browsing: Browsing, tab: Tab, keys: string): void {
  const { session, focus } = tab;
  const step = pressStep([...(useModifiers(browsing, tab) ?? []), keys]);
  const chord = String(step.subject);
  if (/^(Control|Meta|ControlOrMeta)\+(v|KeyV)$/.test(chord) && session.clipboard !== undefined) {
    if (!focus) throw new NoEquivalent('`paste` needs a target, and it is not known what has the focus.');
    const { target, name } = focus;
    session.unfinished.delete('clipboard');
    return browsing.add(tab, { verb: 'paste', target, name, text: browsing.flow.conceal(session.clipboard, target) });
  }
  if (/^(Control|Meta|ControlOrMeta)\+([cx]|Key[CX])$/.test(chord)) session.clipboard = undefined;
  browsing.add(tab, step);
  const edits = /^(Shift\+)?.$|\+([acvxyz]|Key[ACVXYZ])$|Arrow|Backspace|Delete|Home|End|Space/.test(chord);
  if (!edits) tab.focus = undefined;
}

/** A key on an element goes to that element, while `press` goes to whatever has the focus. */
export function pressOn(browsing: Browsing, place: Place, keys: string): void {
  const { tab } = place;
  pressStep([keys]);
  if (isField(place)) focusField(browsing, place);
  if (tab.focus?.key === place.key || /^(body|html)$/.test(lastLink(place))) return press(browsing, tab, keys);
  const reason = '`press` goes to whatever has the focus, and no step gives it to this element.';
  if (keys !== 'Enter' || !/role=(button|link)|^button\b[^\s>]*$/.test(lastLink(place))) throw new NoEquivalent(reason);
  browsing.add(tab, { verb: 'click', ...place.toStep() });
  browsing.note(`It became a click: ${reason}`);
  tab.focus = undefined;
}

/** A call on `page.keyboard`. */
export function useKeyboard(browsing: Browsing, tab: Tab, method: string, [first]: unknown[], source: string): void {
  const { note } = browsing;
  const { unfinished } = tab.session;
  const text = requireText(first);
  if (method === 'press') press(browsing, tab, text);
  else if (method === 'type' || method === 'insertText') write(browsing, tab, text, source);
  else if (method === 'down') {
    if (MODIFIER_KEY.test(text)) unfinished.set(text, () => note('The key is never let go, and no step uses it.'));
    else press(browsing, tab, text);
    tab.held.add(text);
  } else if (method === 'up') {
    if (!tab.held.delete(text)) throw new NoEquivalent('The key is not down.');
    if (!unfinished.delete(text)) return;
    // A modifier that no step used was pressed for its own sake.
    press(browsing, tab, text);
  } else throw new NoEquivalent(`There is no step for \`${method}\`.`);
}
