import { TargetArgument, stepToCall } from '../../../actions/calls.js';
import type { PlacedStep, SceneActions } from '../../../actions/read.js';
import { locatorChain, type Query } from '../../../actions/targets.js';
import { hashOf } from '../../../util/hash.js';
import { sceneNumber } from '../../../util/names.js';
import { splitVariables } from '../../../util/secrets.js';

const HEADER = /^\/\/ Built by demofly \((\w+)\)\..*\n/;

/** Puts a checksum on a built source file, by which an edit is known even on a fresh checkout. */
export function seal(body: string): string {
  return `// Built by demofly (${hashOf(body)}). Edit it and it is yours: demofly will never overwrite it.\n${body}`;
}

export function readSeal(text: string): string | undefined {
  return HEADER.exec(text)?.[1];
}

export function isUntouched(text: string): boolean {
  return readSeal(text) === hashOf(text.replace(HEADER, ''));
}

function quoted(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/[\u2028\u2029]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16)}`);
  return `'${escaped.replace(/\\.|'/g, (piece) => (piece === "'" ? "\\'" : piece === '\\"' ? '"' : piece))}'`;
}

function textCode(text: string): string {
  const parts = splitVariables(text).map((part) =>
    typeof part === 'string' ? quoted(part) : `demo.env(${quoted(part.variable)})`,
  );
  return parts.join(' + ') || "''";
}

function locatorCode(target: string | Query): string {
  if (typeof target === 'string') return textCode(target);
  return locatorChain(target).reduce(
    (chain, [method, ...args]) => `${chain}.${method}(${args.map((arg) => code(arg)).join(', ')})`,
    'page',
  );
}

function code(value: unknown, string: (text: string) => string = textCode): string {
  if (value instanceof TargetArgument) {
    const choices = value.target.map(locatorCode);
    return choices.length === 1 ? choices[0]! : `[${choices.join(', ')}]`;
  }
  if (typeof value === 'string') return string(value);
  if (Array.isArray(value)) return `[${value.map((item) => code(item, string)).join(', ')}]`;
  if (value === null || typeof value !== 'object') return String(value);
  const fields = Object.entries(value).map(([key, item]) => {
    // Phrases and labels are words to show, so `${…}` in them is only text.
    const inner = code(item, key === 'at' || key === 'label' ? quoted : string);
    return `${/^[a-z]\w*$/i.test(key) ? key : quoted(key)}: ${inner}`;
  });
  return `{ ${fields.join(', ')} }`;
}

function stepCode({ step }: PlacedStep): string {
  const { method, args, options } = stepToCall(step);
  const all = Object.keys(options).length > 0 ? [...args, options] : args;
  return `await demo.${method}(${all.map((arg) => code(arg)).join(', ')});`;
}

function sceneCode(scene: SceneActions): string[] {
  const fields = (['start', 'capture'] as const).flatMap((key) =>
    scene[key] === undefined ? [] : [`${key}: ${code(scene[key])}`],
  );
  const opening = `await demo.scene(${quoted(scene.id)}`;
  const setup = ['setup: async () => {', ...scene.setup.map((step) => `  ${stepCode(step)}`), '},'];
  const head =
    scene.setup.length > 0
      ? [`${opening}, {`, ...[...fields.map((field) => `${field},`), ...setup].map((line) => `  ${line}`), '});']
      : [`${opening}${fields.length > 0 ? `, { ${fields.join(', ')} }` : ''});`];
  return [...head, ...scene.steps.map(stepCode)];
}

/** The Playwright spec for scenes that share a page. */
export function writeSpec(scenes: SceneActions[]): string {
  const numbers = scenes.map(({ id }) => sceneNumber(id) ?? id);
  const title = `${numbers.length > 1 ? 'Scenes' : 'Scene'} ${numbers.join(', ')}`;
  const body = scenes
    .map((scene) =>
      sceneCode(scene)
        .map((line) => `  ${line}`)
        .join('\n'),
    )
    .join('\n\n');
  const usesPage = scenes
    .flatMap(({ setup, steps }) => [...setup, ...steps])
    .some(({ step }) => {
      const { args, options } = stepToCall(step);
      return [...args, ...Object.values(options)].some(
        (arg) => arg instanceof TargetArgument && arg.target.some((each) => typeof each !== 'string'),
      );
    });
  return seal(`import { test } from 'demofly/test';
import { prepare } from './shared.js';

test.beforeEach(({ page }) => prepare(page));

test(${quoted(title)}, async ({ ${usesPage ? 'page, ' : ''}demo }) => {
${body}
});
`);
}
