import { basename } from 'node:path';
import { formatTarget, type Target } from '../actions/targets.js';
import { InputError } from '../util/errors.js';
import { variablesIn } from '../util/secrets.js';
import { isRecord } from '../util/validate.js';
import type { Flow, FlowStep } from './flow.js';
import type { Imported, Unconverted } from './imported.js';
import { writeNarration, phraseFor } from './wording.js';

/** A scene that has grown this long ends at its next click. */
const STEPS_PER_SCENE = 6;
const MOST_STEPS_PER_SCENE = 100;
const LONGEST_QUOTE = 400;

interface Scene {
  title: string;
  start?: string;
  items: ({ step: FlowStep } | { skipped: Unconverted })[];
}

/** Text as one YAML value, with its variables left as they are. */
function scalar(text: string): string {
  return /^\$\{\w+\}$|^(https?:\/)?\/[\w./:?=&%-]*(?<!:)$/.test(text)
    ? text
    : text.includes('${')
      ? JSON.stringify(text)
      : formatTarget(text);
}

const stepsIn = ({ items }: Scene): FlowStep[] => items.flatMap((item) => ('step' in item ? [item.step] : []));

function splitIntoScenes({ entries }: Flow): Scene[] {
  const scenes: Scene[] = [{ title: '', start: '', items: [] }];
  for (const entry of entries) {
    const scene = scenes.at(-1)!;
    const steps = stepsIn(scene);
    if ('section' in entry) {
      const start = entry.of === 'session' ? '' : undefined;
      // A test that only opens a page is a scene too.
      if (steps.length > 0 || (scene.start && entry.of !== 'step'))
        scenes.push({ title: entry.section, start, items: [] });
      else Object.assign(scene, { title: entry.section || scene.title, start: start ?? scene.start });
    } else if ('skipped' in entry) scene.items.push(entry);
    else if (entry.step.verb === 'goto' && scene.start === '' && steps.length === 0)
      scene.start = String(entry.step.subject);
    else {
      const isBreak =
        steps.length >= STEPS_PER_SCENE && /click|wait|press/.test(steps.at(-1)!.verb) && phraseFor(entry.step);
      if (isBreak || steps.length >= MOST_STEPS_PER_SCENE) scenes.push({ title: '', items: [entry] });
      else scene.items.push(entry);
    }
  }
  // What was left out after the last step still has to stand somewhere.
  if (scenes.length > 1 && stepsIn(scenes.at(-1)!).length === 0 && !scenes.at(-1)!.start) {
    const { items } = scenes.pop()!;
    scenes.at(-1)!.items.push(...items);
  }
  return scenes;
}

/** A number, text, list or mapping as YAML, on one line. */
function inline(value: unknown): string {
  if (typeof value === 'string') return formatTarget(value) === value ? value : JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (!isRecord(value)) return String(value);
  const fields = Object.entries(value).flatMap(([key, each]) =>
    each === undefined ? [] : `${inline(key)}: ${inline(each)}`,
  );
  return `{ ${fields.join(', ')} }`;
}

/** Keys and their values as lines of YAML. */
export function fieldLines(fields: Record<string, unknown>): string[] {
  return Object.entries(fields).flatMap(([key, value]) => {
    if (value === undefined) return [];
    if (Array.isArray(value) && !/^(file|via|modifiers|permissions)$/.test(key))
      return `${key}: ${formatTarget(value as Target)}`;
    if (/^(viewport|watch|timeout|duration)$/.test(key)) return `${key}: ${value as string}`;
    return `${key}: ${typeof value === 'string' ? scalar(value) : inline(value)}`;
  });
}

/** A step as an item of a YAML list. `at` is the phrase that it lands on. */
export function stepLines(step: FlowStep, at: string | undefined, indent = '    '): string[] {
  const { verb, target, subject, name: _name, phrase: _phrase, ...keys } = step;
  const lines = fieldLines({ [verb]: target ?? subject, ...keys, at });
  return lines.map((line, i) => `${indent}${i === 0 ? '-' : ' '} ${line}`);
}

function commentLines({ file, line, text, reason }: Unconverted, indent: string): string[] {
  const where = `${file ? `${basename(file).replace(/\s/g, ' ')}, ` : ''}line ${line}`;
  return [`${indent}# Not converted (${where}): ${reason}`, `${indent}#   ${text}`];
}

/** No alternative way to find a field may give away the password in it. */
function withoutSecrets(flow: Flow): void {
  for (const entry of [...flow.entries, ...flow.skippedSettings.map((skipped) => ({ skipped }))]) {
    if ('skipped' in entry) {
      const oneLine = (text: string): string => flow.scrub(text).replace(/[\s\p{Cc}]+/gu, ' ');
      const text = oneLine(entry.skipped.text);
      entry.skipped.text = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
      entry.skipped.reason = entry.skipped.reason.replace(/[\s\p{Cc}]+/gu, ' ');
    } else if ('step' in entry && entry.step.target) {
      const safe = entry.step.target.filter(
        (each) => !flow.secrets.has(typeof each === 'string' ? each : (each.text ?? '')),
      );
      if (safe.length > 0) entry.step.target = safe;
    }
  }
}

/** Chooses the app's address, and makes those of the flow relative to it. `url` moves it elsewhere. */
function placeApp(flow: Flow, url: string | undefined): string | undefined {
  const visits = flow.entries.flatMap((entry) => ('step' in entry && entry.step.verb === 'goto' ? [entry.step] : []));
  const addresses = visits.map(({ subject }) => String(subject));
  const [opening = ''] = addresses;
  const base = flow.settings.url as string | undefined;
  const origin = (address = ''): string | undefined => /^(?:https?:\/\/[^/?#]+|\$\{\w+\})/.exec(address)?.[0];
  // A test may begin at another site, to sign in, and still mean its own by `/`.
  const usesBase = base !== undefined && addresses.some((address) => !/^(\w+:|\$\{)/.test(address));
  const own = (usesBase ? origin(base) : undefined) ?? origin(opening);
  for (const step of visits) {
    const address = String(step.subject);
    const rest = own && address.startsWith(own) ? address.slice(own.length) : undefined;
    if (address === opening && opening.startsWith('file:')) step.subject = '/';
    // A variable may hold a path as well, which `/` would lose.
    else if (rest !== undefined && /^($|[?#]|\/(?!\/))/.test(rest) && (url !== undefined || !own!.startsWith('$')))
      step.subject = rest.replace(/^(?!\/)/, '/');
  }
  return url ?? (usesBase ? base : own) ?? (opening.startsWith('file:') ? opening : base);
}

/** A flow as a demo's three source files. `url` moves it to another address. */
export function flowToFiles(flow: Flow, file: string, name: string, url?: string): Imported {
  withoutSecrets(flow);
  const app = placeApp(flow, url);
  const scenes = splitIntoScenes(flow);
  const skipped = flow.entries.flatMap((entry) => ('skipped' in entry ? [entry.skipped] : []));
  // A helper that is called twice is listed once.
  const unconverted = [
    ...new Map([...skipped, ...flow.skippedSettings].map((each) => [JSON.stringify(each), each])).values(),
  ];
  if (scenes.every((scene) => !scene.start && stepsIn(scene).length === 0)) {
    const list = unconverted.slice(0, 10).map(({ line, reason, text }) => `\n  line ${line}: ${reason} ${text}`);
    throw new InputError(`Nothing in this file could be converted to a step.${list.join('')}`, {
      at: { file },
      fix: 'Import a test that drives `page` itself, or a recording from `npx playwright codegen`.',
      data: { unconverted },
    });
  }
  if (app === undefined) {
    throw new InputError('This file does not say where the app is.', {
      at: { file },
      fix: 'Add --url, as in --url http://localhost:3000',
    });
  }

  const actions = scenes.map((scene, i) => {
    const lines = scene.items.flatMap((item) =>
      'step' in item ? stepLines(item.step, phraseFor(item.step)) : commentLines(item.skipped, '    '),
    );
    const start = scene.start === undefined ? [] : [`  start: ${scalar(scene.start || '/')}`];
    return [`scene-${i + 1}:`, ...start, `  steps:${stepsIn(scene).length > 0 ? '' : ' []'}`, ...lines].join('\n');
  });
  const told = scenes.map((scene) => ({
    title: scene.title,
    phrases: stepsIn(scene).flatMap((step) => phraseFor(step) ?? []),
  }));
  const { url: _base, ...others } = flow.settings;
  const settings = { url: app, ...others };
  const comments = unconverted
    .filter((each) => flow.skippedSettings.includes(each))
    .map((each) => commentLines(each, ''));
  const files = {
    'demo.yaml': `${[...fieldLines(settings), ...comments.flat()].join('\n')}\n`,
    'actions.yaml': `${actions.join('\n\n')}\n`,
    'narration.md': writeNarration(flow.title ?? name.replaceAll('-', ' '), told),
  };
  const texts = scenes.map((scene) => [
    scene.start,
    stepsIn(scene).map(({ subject, text, option, dialog }) => [subject, text, option, dialog]),
  ]);
  return { files, copies: flow.copies, unconverted, variables: variablesIn([settings, texts]) };
}
