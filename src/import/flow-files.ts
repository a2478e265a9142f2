import { basename } from 'node:path';
import { formatTarget } from '../actions/targets.js';
import { InputError } from '../util/errors.js';
import { variablesIn } from '../util/secrets.js';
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
export function scalar(text: string): string {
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
      if (steps.length > 0) scenes.push({ title: entry.section, start: entry.fresh ? '' : undefined, items: [] });
      else Object.assign(scene, { title: entry.section || scene.title }, entry.fresh && { start: '' });
    } else if ('skipped' in entry) scene.items.push(entry);
    else if (entry.step.verb === 'goto' && scene.start === '' && steps.length === 0)
      scene.start = String(entry.step.value);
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

function stepLines(step: FlowStep, relative: (address: string) => string): string[] {
  const { verb, target, value, text, option, to, file, state, position, dialog } = step;
  const subject = typeof value === 'string' ? scalar(verb === 'goto' ? relative(value) : value) : value;
  const at = phraseFor(step);
  const fields = {
    [verb]: target ? formatTarget(target) : subject,
    text: text === undefined ? undefined : scalar(text),
    option: option === undefined ? undefined : scalar(option),
    to: to && formatTarget(to),
    file: file && `[${file.map(scalar).join(', ')}]`,
    state,
    position: position && `{ x: ${position.x}, y: ${position.y} }`,
    dialog: typeof dialog === 'object' ? `{ text: ${scalar(dialog.text)} }` : dialog,
    at: at && scalar(at),
  };
  return Object.entries(fields)
    .filter(([, written]) => written !== undefined)
    .map(([key, written], i) => `    ${i === 0 ? '-' : ' '} ${key}: ${written}`);
}

function commentLines({ file, line, text, reason }: Unconverted): string[] {
  const where = `${file ? `${basename(file).replace(/\s/g, ' ')}, ` : ''}line ${line}`;
  return [`    # Not converted (${where}): ${reason}`, `    #   ${text}`];
}

/** No alternative way to find a field may give away the password in it. */
function withoutSecrets(flow: Flow): void {
  for (const entry of flow.entries) {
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

/** A flow as a demo's three source files. `url` moves it to another address. */
export function flowToFiles(flow: Flow, file: string, name: string, url?: string): Imported {
  withoutSecrets(flow);
  const scenes = splitIntoScenes(flow);
  const unconverted = flow.entries.flatMap((entry) => ('skipped' in entry ? [entry.skipped] : []));
  if (scenes.every((scene) => !scene.start && stepsIn(scene).length === 0)) {
    const list = unconverted.slice(0, 10).map(({ line, reason, text }) => `\n  line ${line}: ${reason} ${text}`);
    throw new InputError(`Nothing in this file could be converted to a step.${list.join('')}`, {
      at: { file },
      fix: 'Import a test that drives `page` itself, or a recording from `npx playwright codegen`.',
      data: { unconverted },
    });
  }
  const opening = scenes.find(({ start }) => start)?.start ?? '';
  const origin = /^(?:https?:\/\/[^/?#]+|\$\{\w+\})/.exec(opening)?.[0];
  const { url: baseUrl, ...settings } = flow.settings;
  const app = url ?? origin ?? baseUrl ?? (opening.startsWith('file:') ? opening : undefined);
  if (app === undefined) {
    throw new InputError('This file does not say where the app is.', {
      at: { file },
      fix: 'Add --url, as in --url http://localhost:3000',
    });
  }
  const relative = (address: string): string => {
    if (address === opening && opening.startsWith('file:')) return '/';
    const rest = origin && address.startsWith(origin) ? address.slice(origin.length) : undefined;
    return rest === undefined || !/^($|[/?#])/.test(rest) || rest.startsWith('//')
      ? address
      : rest.replace(/^(?!\/)/, '/');
  };

  const actions = scenes.map((scene, i) => {
    const lines = scene.items.flatMap((item) =>
      'step' in item ? stepLines(item.step, relative) : commentLines(item.skipped),
    );
    const start = scene.start === undefined ? [] : [`  start: ${scalar(relative(scene.start) || '/')}`];
    return [`scene-${i + 1}:`, ...start, `  steps:${stepsIn(scene).length > 0 ? '' : ' []'}`, ...lines].join('\n');
  });
  const told = scenes.map((scene) => ({
    title: scene.title,
    phrases: stepsIn(scene).flatMap((step) => phraseFor(step) ?? []),
  }));
  const files = {
    'demo.yaml': Object.entries({ url: app, ...settings })
      .map(([key, value]) => `${key}: ${key === 'viewport' ? value : scalar(value)}\n`)
      .join(''),
    'actions.yaml': `${actions.join('\n\n')}\n`,
    'narration.md': writeNarration(flow.title ?? name.replaceAll('-', ' '), told),
  };
  return {
    files,
    copies: flow.copies,
    unconverted,
    variables: variablesIn([
      app,
      scenes.map((scene) => [
        relative(scene.start ?? ''),
        stepsIn(scene).map(({ target: _target, to: _to, ...step }) => step),
      ]),
    ]),
  };
}
