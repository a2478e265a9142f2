import { existsSync, statSync } from 'node:fs';
import { basename, dirname, parse, resolve } from 'node:path';
import { normaliseKeys } from '../../actions/keys.js';
import type { Target } from '../../actions/targets.js';
import { messageOf } from '../../util/errors.js';
import { LIMITS } from '../../util/limits.js';
import { isRecord } from '../../util/validate.js';
import { NoEquivalent, type Flow, type FlowStep } from '../flow.js';
import { Place, showing, wordsIn } from './locators.js';

/** What the calls of one file add to. */
export interface ImportState {
  flow: Flow;
  file: string;
  cwd: string;
  /** How the next dialog is answered. */
  dialog?: FlowStep['dialog'];
}

/** Methods that the page also has, with a selector as their first argument. */
const WITH_SELECTOR =
  /^(click|dblclick|tap|hover|fill|type|press|check|uncheck|setChecked|selectOption|setInputFiles|waitForSelector|dragAndDrop)$/;
const NOT_NEEDED = /^waitFor(LoadState|URL|Navigation|Response|Request)$/;

const record = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {});

function requireText(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new NoEquivalent('Its text is worked out when the test runs.');
}

export function pressed(keys: string): FlowStep {
  try {
    return { verb: 'press', value: normaliseKeys(keys === ' ' ? 'Space' : keys) };
  } catch (error) {
    throw new NoEquivalent(messageOf(error));
  }
}

function click(target: Target, verb: 'click' | 'dblclick' | 'hover', options: unknown): FlowStep {
  const { button = 'left', modifiers, clickCount = 1, position, trial } = record(options);
  if (modifiers || trial || button === 'middle' || Number(clickCount) > 2)
    throw new NoEquivalent('A click takes the left or right button, once or twice, with no key held.');
  const { x, y } = record(position);
  return {
    verb: button === 'right' ? 'rightclick' : clickCount === 2 ? 'dblclick' : verb,
    target,
    position: typeof x === 'number' && typeof y === 'number' ? { x, y } : undefined,
  };
}

/** Copies the files into the demo, so that it builds wherever it is. */
export function uploaded({ flow, file, cwd }: ImportState, paths: unknown): string[] {
  const list = [paths].flat();
  if (list.length === 0) throw new NoEquivalent('An upload needs a file.');
  return list.map((path) => {
    const found = [cwd, dirname(file)]
      .map((folder) => resolve(folder, requireText(path)))
      .find((each) => existsSync(each));
    if (!found || !statSync(found).isFile()) throw new NoEquivalent('The file to upload was not found.');
    const clashes = (flow.copies[`files/${basename(found)}`] ?? found) !== found;
    const copy = `files/${clashes ? `${Object.keys(flow.copies).length}/` : ''}${basename(found)}`;
    flow.copies[copy] = found;
    return copy;
  });
}

function readOption(value: unknown): string {
  const [only, second] = [value].flat();
  const option = isRecord(only) ? (only.label ?? only.value) : only;
  if (second !== undefined || typeof option !== 'string')
    throw new NoEquivalent('`select` takes one option, by its label or value.');
  return option;
}

/** Typing that adds to what the step before put in the field. */
function typeMore(flow: Flow, target: Target, text: string, source: string): void {
  const held = flow.isAt(target) ? (flow.last!.text ?? '') : '';
  const secret = [...flow.secrets].find(([, name]) => held === `\${${name}}`)?.[0];
  flow.type(target, (secret ?? held) + text, source);
}

function press({ flow }: ImportState, place: Place, keys: string): FlowStep {
  const step = pressed(keys);
  const [query] = place.target;
  if (flow.isAt(place.target) || flow.last?.verb === 'press' || /^(body|html)$/.test(query.css ?? '')) return step;
  const isField = query.placeholder ?? /^(text|search|combo)box$/.test(query.role ?? '');
  if (!isField) throw new NoEquivalent('`press` goes to whatever has the focus, and no step gives it to this element.');
  flow.add({ verb: 'click', target: place.target });
  return step;
}

function onElement(
  stage: ImportState,
  place: Place,
  method: string,
  [first, second]: unknown[],
  source: string,
): FlowStep | undefined {
  const { flow } = stage;
  const { target } = place;
  switch (method) {
    case 'click':
    case 'dblclick':
    case 'hover':
      return click(target, method, first);
    case 'tap':
      return click(target, 'click', first);
    case 'fill':
    case 'clear':
      flow.type(target, method === 'fill' ? requireText(first) : '', source);
      return undefined;
    case 'type':
    case 'pressSequentially':
      typeMore(flow, target, requireText(first), source);
      return undefined;
    case 'press':
      return press(stage, place, requireText(first));
    case 'check':
    case 'uncheck':
      return { verb: method, target };
    case 'setChecked':
      return { verb: first ? 'check' : 'uncheck', target };
    case 'selectOption':
      return { verb: 'select', target, option: readOption(first) };
    case 'setInputFiles':
      return { verb: 'upload', target, file: uploaded(stage, first) };
    case 'dragTo':
    case 'dragAndDrop':
      if (second) throw new NoEquivalent('Its options have to be written as `position` and `toPosition`.');
      return { verb: 'drag', target, to: first instanceof Place ? first.target : [{ css: wordsIn(first) }] };
    case 'scrollIntoViewIfNeeded':
      return { verb: 'scroll', target };
    case 'waitFor':
    case 'waitForSelector':
      return {
        verb: 'wait',
        target,
        state: /hidden|detached/.test(String(record(first).state)) ? 'hidden' : undefined,
      };
    default:
      throw new NoEquivalent(`There is no step for \`${method}\`.`);
  }
}

/** The options of a browser context that demo.yaml also has. */
export function applyOptions({ settings }: Flow, options: unknown): void {
  const names = new Map(
    Object.entries({
      baseURL: 'url',
      locale: 'locale',
      timezoneId: 'timezone',
      colorScheme: 'colorScheme',
      device: 'device',
    }),
  );
  const left = Object.entries(record(options)).filter(([key, value]) => {
    const { width, height } = record(value);
    if (key === 'viewport' && typeof width === 'number' && typeof height === 'number')
      settings.viewport = `${width}x${height}`;
    else if (names.has(key) && typeof value === 'string') settings[names.get(key)!] = value;
    else return true;
    return false;
  });
  if (left.length > 0) throw new NoEquivalent(`Not carried over to demo.yaml: ${left.map(([key]) => key).join(', ')}.`);
}

function stepOnPage(method: string, [first, second]: unknown[]): FlowStep {
  if (method === 'keyboard.press') return pressed(requireText(first));
  if (method === 'mouse.wheel' && first === 0 && typeof second === 'number') return { verb: 'scroll', value: second };
  if (method === 'waitForTimeout' && typeof first === 'number' && first >= 1)
    return { verb: 'watch', value: `${Math.min(Math.round(first), LIMITS.pauseMs)}ms` };
  if (method === 'screenshot') {
    const { name } = parse(requireText(record(first).path ?? 'page'));
    return {
      verb: 'screenshot',
      value:
        name
          .match(/[\p{L}\p{N}]+/gu)
          ?.join('-')
          .slice(0, 80) ?? 'page',
    };
  }
  if (NOT_NEEDED.test(method)) throw new NoEquivalent('Each step already waits for the page to settle.');
  throw new NoEquivalent(
    method.startsWith('route') ? 'Write it as `mocks` or `har` in demo.yaml.' : `There is no step for \`${method}\`.`,
  );
}

function onPage({ flow }: ImportState, method: string, args: unknown[], source: string): FlowStep | undefined {
  const [first] = args;
  if (method === 'goto') flow.goto(requireText(first));
  else if (method === 'setViewportSize') applyOptions(flow, { viewport: first });
  else if (/^keyboard\.(type|insertText)$/.test(method) && /^(click|type)$/.test(flow.last?.verb ?? ''))
    typeMore(flow, flow.last!.target!, requireText(first), source);
  else return stepOnPage(method, args);
  return undefined;
}

/** Adds the step for a call on a page or a locator. `source` is how its arguments were written. */
export function act(stage: ImportState, place: Place, method: string, args: unknown[], source: string): void {
  const bySelector = !place.query && WITH_SELECTOR.test(method);
  const element = bySelector ? new Place({ css: wordsIn(args[0]) }, place.frames) : place;
  const step = element.query
    ? onElement(stage, element, method, args.slice(bySelector ? 1 : 0), source)
    : onPage(stage, method, args, source);
  if (!step) return;
  const answers = /click|press|select|check/.test(step.verb);
  stage.flow.add(answers ? { ...step, dialog: stage.dialog } : step);
  if (answers) stage.dialog = undefined;
}

/** An assertion about what is on screen is something to wait for. */
export function expectation({ flow }: ImportState, subject: unknown, matcher: string, [expected]: unknown[]): void {
  if (subject instanceof Place && subject.query) {
    const { target, query, frames } = subject;
    if (/^(toBeVisible|not\.toBeHidden)$/.test(matcher) && expected === undefined)
      return flow.add({ verb: 'wait', target });
    if (/^(toBeHidden|not\.toBeVisible)$/.test(matcher) || (matcher === 'toHaveCount' && expected === 0))
      return flow.add({ verb: 'wait', target, state: 'hidden' });
    if (/^to(Have|Contain)Text$/.test(matcher))
      return flow.add({ verb: 'wait', target: new Place(showing(query, expected), frames).target });
  }
  throw new NoEquivalent('A demo waits for what is on screen, and has no other assertions.');
}
