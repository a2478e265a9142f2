import { dirname, parse } from 'node:path';
import { clamp } from '../../util/geometry.js';
import { LIMITS } from '../../util/limits.js';
import { asLiteral } from '../../util/secrets.js';
import { NoEquivalent, type FlowStep } from '../flow.js';
import { copyUpload } from '../uploads.js';
import { fill, focusField, focusOn, isField, press, pressOn, requireText, typeInto, useKeyboard } from './keyboard.js';
import { Place, firstMatch, showing } from './locators.js';
import { click, drag, move, readPoint, spotOn, useMouse } from './mouse.js';
import type { Browsing, Tab } from './session.js';
import { asData, type Data } from './values.js';

/** An element's methods, each with how many arguments come before its options. */
const ARGUMENTS = new Map(
  [
    'click dblclick tap hover clear check uncheck focus selectText scrollIntoViewIfNeeded waitFor waitForSelector screenshot',
    'fill type pressSequentially press setChecked selectOption setInputFiles dragTo dragAndDrop',
  ].flatMap((methods, count) => methods.split(' ').map((method) => [method, count] as const)),
);
/** Options that are converted, or that only set the pace, which is the demo's to choose. */
const OPTIONS: [method: RegExp, option: RegExp][] = [
  [/./, /^(timeout|noWaitAfter|strict|delay|steps|waitUntil)$/],
  [/click|tap|hover/, /^(position|modifiers|button|clickCount)$/],
  [/drag/, /^(source|target)Position$/],
  [/wait/, /^state$/],
  [/screenshot/, /^path$/],
  [/^to|^not\./, /^(ignoreCase|useInnerText|visible)$/],
];
const HISTORY = new Map(Object.entries({ goBack: 'back', goForward: 'forward', reload: 'reload' }));

/** A call's options, with `timeout` as a step writes it. Those that a step does not have are listed. */
function readOptions({ note }: Browsing, method: string, written: unknown): Data & { timeout?: string } {
  const options = asData(written);
  if (options.trial) throw new NoEquivalent('A trial does nothing to the page.');
  const isRead = (key: string): boolean => OPTIONS.some(([each, option]) => each.test(method) && option.test(key));
  const others = Object.keys(options).filter((key) => options[key] && !isRead(key));
  if (others.length > 0) note(`It was converted without ${others.map((key) => `\`${key}\``).join(' and ')}.`);
  // A demo runs slower than a test, so only a long limit is worth keeping.
  const ms = options.timeout === 0 ? Infinity : Number(options.timeout);
  const isLong = ms > (/^(wait|to|not\.)/.test(method) ? 30_000 : 10_000);
  return { ...options, timeout: isLong ? `${clamp(Math.round(ms), 100, LIMITS.pauseMs)}ms` : undefined };
}

export function copyUploads({ flow, file, surroundings }: Browsing, paths: unknown): string[] {
  const list = [paths].flat();
  if (list.length === 0 || list.some((path) => typeof path !== 'string'))
    throw new NoEquivalent('An upload takes the paths of one or more files.');
  return list.map((path) => copyUpload(flow, String(path), [surroundings.cwd, surroundings.root, dirname(file)]));
}

function readOption(value: unknown): string {
  const [only, second] = [value].flat();
  const option = asData(only).label ?? asData(only).value ?? only;
  if (second !== undefined || typeof option !== 'string')
    throw new NoEquivalent('`select` takes one option, by its label or value.');
  return option;
}

/** A screenshot's name, which no earlier one has. */
function nameScreenshot({ flow }: Browsing, path: unknown): string {
  const words = parse(requireText(path ?? 'page')).name.match(/[\p{L}\p{N}]+/gu);
  const stem = words?.join('-').slice(0, 70) ?? 'page';
  const taken = flow.entries.flatMap((entry) =>
    'step' in entry && entry.step.verb === 'screenshot' ? [entry.step.subject] : [],
  );
  return taken.includes(stem) ? `${stem}-${taken.length + 1}` : stem;
}

function wait(browsing: Browsing, place: Place, gone: boolean, timeout?: string): void {
  browsing.add(place.tab, { verb: 'wait', ...place.toStep(gone), state: gone ? 'hidden' : undefined, timeout });
}

/** Playwright selects all of an element's text, and the step has to name the words. */
function selectText(browsing: Browsing, place: Place): void {
  if (isField(place)) {
    focusField(browsing, place);
    return press(browsing, place.tab, 'ControlOrMeta+a');
  }
  const { text } = place.toStep().target[0];
  if (text === undefined)
    throw new NoEquivalent('`selectText` takes the words to select, and the test does not give them.');
  browsing.add(place.tab, { verb: 'selectText', subject: asLiteral(text), within: place.toStep(true).target });
  if (!place.element!.loose) browsing.note('Only these words are selected, and the element may have more.');
}

function onElement(browsing: Browsing, place: Place, method: string, args: unknown[], source: string): void {
  const count = ARGUMENTS.get(method);
  if (count === undefined) throw new NoEquivalent(`There is no step for \`${method}\`.`);
  const { tab } = place;
  const [first] = args;
  const options = readOptions(browsing, method, args[count]);
  const { timeout } = options;
  const spot = spotOn(
    place,
    readPoint(/check/i.test(method) ? undefined : (options.position ?? options.sourcePosition)),
  );
  const add = (step: FlowStep): void => {
    browsing.add(tab, { ...place.toStep(), ...step, timeout });
    if (step.verb !== 'scroll') tab.focus = tab.pointer = spot;
  };
  switch (method) {
    case 'click':
    case 'dblclick':
    case 'tap':
      return click(browsing, tab, spot, options, method === 'dblclick');
    case 'hover':
      return move(browsing, tab, spot, options);
    case 'fill':
    case 'clear':
      return fill(browsing, place, method === 'fill' ? requireText(first) : '', source, timeout);
    case 'type':
    case 'pressSequentially':
      return typeInto(browsing, place, requireText(first), source);
    case 'press':
      return pressOn(browsing, place, requireText(first));
    case 'focus':
      return focusOn(browsing, place);
    case 'selectText':
      return selectText(browsing, place);
    case 'check':
    case 'uncheck':
      return add({ verb: method });
    case 'setChecked':
      if (typeof first !== 'boolean') throw new NoEquivalent('Its value is worked out when the test runs.');
      return add({ verb: first ? 'check' : 'uncheck' });
    case 'selectOption':
      return add({ verb: 'select', option: readOption(first) });
    case 'setInputFiles':
      return add({ verb: 'upload', ...place.toStep(true), file: copyUploads(browsing, first) });
    case 'dragTo':
    case 'dragAndDrop': {
      const to = first instanceof Place ? first : firstMatch(new Place(tab, place.frames), first);
      return drag(browsing, tab, spot, [spotOn(to, readPoint(options.targetPosition))]);
    }
    case 'scrollIntoViewIfNeeded':
      return add({ verb: 'scroll' });
    case 'screenshot':
      return browsing.add(tab, {
        verb: 'screenshot',
        subject: nameScreenshot(browsing, options.path),
        crop: spot.target,
      });
    default:
      if (options.state === 'attached') browsing.note('The step waits until it is visible, not only attached.');
      return wait(browsing, place, /hidden|detached/.test(String(options.state)), timeout);
  }
}

function goto(browsing: Browsing, tab: Tab, written: string): void {
  const { flow } = browsing;
  const { baseUrl } = tab.session;
  const hasOwnBase = baseUrl !== undefined && baseUrl !== (flow.settings.url ?? baseUrl);
  let address =
    written === ''
      ? (baseUrl ?? '/')
      : written.replace(/^(?=localhost:\d)/, 'http://').replace(/^(https?:)\/?(?=\w)/, '$1//');
  if (hasOwnBase && URL.canParse(address, baseUrl) && !address.includes('${')) address = new URL(address, baseUrl).href;
  else if (hasOwnBase) browsing.note('This test has its own `baseURL`, and a demo has one `url`.');
  browsing.add(tab, { verb: 'goto', subject: flow.concealAddress(address) });
}

function onPage(browsing: Browsing, tab: Tab, method: string, [first, second]: unknown[]): void {
  if (method === 'goto' || HISTORY.has(method)) {
    readOptions(browsing, method, method === 'goto' ? second : first);
    if (method === 'goto') goto(browsing, tab, requireText(first));
    else browsing.add(tab, { verb: 'history', subject: HISTORY.get(method) });
  } else if (method === 'waitForTimeout' && typeof first === 'number' && first >= 1) {
    if (first > LIMITS.pauseMs) browsing.note('A `watch` lasts ten minutes at most.');
    if (tab.stroke?.from) tab.stroke.heldMs += first;
    else browsing.add(tab, { verb: 'watch', subject: `${Math.min(Math.round(first), LIMITS.pauseMs)}ms` });
  } else if (method === 'screenshot') {
    const { path } = readOptions(browsing, method, first);
    browsing.add(tab, { verb: 'screenshot', subject: nameScreenshot(browsing, path) });
  } else if (/^waitFor(LoadState|URL|Navigation|Response|Request)$/.test(method))
    throw new NoEquivalent('Each step already waits for the page to settle.');
  else if (method.startsWith('route')) throw new NoEquivalent('Write it as `mocks` or `har` in demo.yaml.');
  else throw new NoEquivalent(`There is no step for \`${method}\`.`);
}

/** Adds the steps for a call on a page or a locator. `source` is how its arguments were written. */
export function act(browsing: Browsing, place: Place, method: string, args: unknown[], source: string): unknown {
  const { tab } = place;
  const [device, action = ''] = method.split('.');
  browsing.enter(tab);
  if (device === 'mouse' || device === 'touchscreen') return useMouse(browsing, tab, action, args);
  if (device === 'keyboard') return useKeyboard(browsing, tab, action, args, source);
  const takesSelector =
    method === 'waitForSelector' || (!place.element && method !== 'screenshot' && ARGUMENTS.has(method));
  if (!takesSelector)
    return place.element ? onElement(browsing, place, method, args, source) : onPage(browsing, tab, method, args);
  const element = firstMatch(place, args[0]);
  onElement(browsing, element, method, args.slice(1), source);
  return element;
}

/** An assertion about what is on screen is something to wait for. */
export function expectation(browsing: Browsing, subject: unknown, matcher: string, args: unknown[]): void {
  if (subject instanceof Place && subject.element) {
    const [expected] = args;
    if (/^(not\.)?toBe(Visible|Hidden)$/.test(matcher)) {
      const { timeout, visible } = readOptions(browsing, matcher, expected);
      const turns = [matcher.startsWith('not'), matcher.endsWith('Hidden'), visible === false].filter(Boolean);
      return wait(browsing, subject, turns.length % 2 === 1, timeout);
    }
    if (matcher === 'toHaveCount' && expected === 0)
      return wait(browsing, subject, true, readOptions(browsing, matcher, args[1]).timeout);
    if (/^to(Have|Contain)Text$/.test(matcher) && !Array.isArray(expected))
      return wait(browsing, showing(subject, expected), false, readOptions(browsing, matcher, args[1]).timeout);
  }
  throw new NoEquivalent('A demo waits for what is on screen, and has no other assertions.');
}
