import { GRAPHIC_VERBS } from '../../actions/graphics.js';
import { groupId, type Group, type WrittenScene } from '../../actions/group.js';
import { normaliseKeys } from '../../actions/keys.js';
import type { WrittenStep } from '../../actions/written-step.js';
import type { Demo } from '../../project/demo.js';
import { terminalShell, type TerminalLook } from '../../project/settings/terminal.js';
import { findUserFile } from '../../project/user-files.js';
import { InputError, type Location } from '../../util/errors.js';
import { expandVariables, variablesIn } from '../../util/secrets.js';
import { didYouMean } from '../../util/suggest.js';
import { isRecord, validate } from '../../util/validate.js';
import { keyForm } from '../../util/yaml.js';
import type { Sources } from '../kind.js';
import { keySequence } from './keys.js';
import {
  CAST_VERBS,
  SHELL_VERBS,
  TERMINAL_STEPS,
  terminalScene,
  type TerminalOptions,
  type TerminalStep,
  type TerminalVerb,
} from './schema.js';

export interface PlacedTerminalStep {
  step: TerminalStep;
  written: WrittenStep;
  /** Part of the scene's `setup`. */
  setup: boolean;
}

export interface TerminalScene {
  id: string;
  locate: WrittenScene['locate'];
  /** As the scene gives them. */
  options: TerminalOptions;
  require: string[];
  independent?: boolean;
  cast?: { file: string; idleMs?: number };
  steps: PlacedTerminalStep[];
}

/** Scenes that share a shell, or one that plays a cast. */
export interface TerminalSource {
  scenes: TerminalScene[];
  /** The first scene's, over the demo's. */
  options: TerminalOptions;
}

export const SHELL_KEYS = [...Object.keys(terminalShell), 'env'] as (keyof TerminalOptions)[];
/** What a step says to the cut alone. */
const DIRECTIONS = ['at', 'style', 'label', 'hold', 'scale', 'timeout'];

function describeTerminalStep(step: TerminalStep): string {
  if (step.verb === 'play') return `${step.play.fromMs / 1000}s-${step.play.toMs ? `${step.play.toMs / 1000}s` : ''}`;
  const value = (step as Record<string, unknown>)[step.verb] as string | number | { text: string };
  if (typeof value === 'number') return step.verb === 'watch' ? `${value}ms` : `${value} rows`;
  return typeof value === 'string' ? value : value.text;
}

function readStep(written: unknown, verbs: TerminalVerb[], locate: WrittenScene['locate']): TerminalStep {
  const keys = isRecord(written) ? Object.keys(written) : [];
  const [verb, second] = verbs.filter((each) => keys.some((key) => keyForm(key) === each));
  if (second) {
    throw new InputError(`This step has both ${verb} and ${second}.`, {
      at: locate([]),
      fix: 'Start each step with its own dash.',
    });
  }
  if (!verb) {
    const key = keys.find((each) => keyForm(each) !== 'at');
    const where = verbs === CAST_VERBS ? 'a scene with a cast' : 'a terminal';
    throw new InputError(key ? `Unknown step "${key}" for ${where}.` : 'A step is a verb and its text.', {
      at: locate(key ? [key] : []),
      fix: key
        ? didYouMean(key, [...verbs, ...GRAPHIC_VERBS])
        : 'Write it like `- run: npm test`, with a space after the colon.',
    });
  }
  const step = { verb, ...validate(TERMINAL_STEPS[verb], written, locate) } as TerminalStep;
  if (step.verb === 'press') {
    step.press = normaliseKeys(step.press, locate(['press']));
    keySequence(step.press, false, locate(['press']));
  }
  return step;
}

/** In place of the persona's rest: none where the steps give their own times, and a short one before Enter. */
function restBetween(step: TerminalStep, next: TerminalStep | undefined): number | undefined {
  if (!next) return undefined;
  if (step.verb === 'watch' || step.verb === 'play' || ('speed' in step && step.speed !== undefined)) return 0;
  return step.verb === 'type' && next.verb === 'press' ? 250 : undefined;
}

function readScene(demo: Demo, { id, value, locate, independent }: WrittenScene): TerminalScene {
  const scene = validate(terminalScene, value, locate);
  const refuse = (cause: string, fix: string, at: Location): never => {
    throw new InputError(cause, { at, fix });
  };
  if (scene.terminal.title) scene.terminal.title = expandVariables(scene.terminal.title, locate(['terminal', 'title']));
  const shellKey = SHELL_KEYS.find((key) => scene.terminal[key] !== undefined);
  if (scene.cast && (scene.setup || shellKey || scene.require.length > 0)) {
    const key = shellKey ?? (scene.setup ? 'setup' : 'require');
    refuse(`A cast is played, not run, so it takes no ${key}.`, 'Remove one of the two.', locate(['cast']));
  }
  if (!scene.cast && scene.idle) refuse('`idle` is for a scene with a cast.', 'Remove it.', locate(['idle']));
  const lists = { setup: scene.setup ?? [], steps: scene.steps ?? (scene.cast ? [{ play: 'all' }] : []) };
  const steps = Object.entries(lists).flatMap(([key, list]) =>
    list.map((value, i): PlacedTerminalStep => {
      const within = (path: readonly PropertyKey[]): Location => locate([key, i, ...path]);
      const step = readStep(value, scene.cast ? CAST_VERBS : SHELL_VERBS, within);
      if (step.verb === 'run' || step.verb === 'type' || step.verb === 'press' || step.verb === 'scroll')
        step.speed ??= scene.terminal.speed ?? demo.settings.terminal?.speed;
      const offCamera = key === 'setup' || ('hidden' in step && step.hidden === true);
      if (offCamera && step.at !== undefined)
        refuse('This step is off camera, so it cannot land on a word.', 'Remove `at`.', within(['at']));
      const { at, style, label, hold, scale } = step as Partial<WrittenStep>;
      const places = { location: within([]), anchorLocation: within(['at']) };
      const facts = { action: step.verb, subject: describeTerminalStep(step), sceneId: id, offCamera, ...places };
      return { step, setup: key === 'setup', written: { ...facts, at, style, label, hold, scale } };
    }),
  );
  for (const [i, { step, written }] of steps.entries())
    written.hold ??= restBetween(step, steps.slice(i + 1).find((next) => !next.written.offCamera)?.step);
  const cast = scene.cast && { file: findUserFile(demo, scene.cast, locate(['cast'])), idleMs: scene.idle };
  return { id, locate, independent, options: scene.terminal, require: scene.require, steps, ...(cast && { cast }) };
}

/** A command was sent to the background, or the last one was left running once it had said something. */
function leavesRunning(steps: TerminalStep[]): boolean {
  if (steps.some((step) => step.verb === 'run' && /(?<![&>|<])&(\s|$)/.test(step.run))) return true;
  const last = steps.findLastIndex(({ verb }) => verb === 'run');
  const after = last < 0 ? [] : steps.slice(last + 1);
  const ends = (step: TerminalStep): boolean =>
    (step.verb === 'wait' && step.wait === 'prompt') || (step.verb === 'press' && step.press === 'Control+c');
  return ['wait', 'watch', 'type', 'press'].includes(after[0]?.verb ?? '') && !after.some(ends);
}

/** Each scene's steps as far as they shape the take. A zoom is placed at the cut, so it is not one of them. */
export function recordedSteps(scenes: TerminalScene[], without: string[] = []): unknown[][] {
  const acted = (step: TerminalStep): unknown =>
    Object.fromEntries(Object.entries(step).filter(([key]) => !DIRECTIONS.includes(key) && !without.includes(key)));
  return scenes.map(({ steps }) =>
    steps.filter(({ step }) => step.verb !== 'zoom').map(({ step, setup }) => [setup, acted(step)]),
  );
}

function makeTerminalGroup(demo: Demo, scenes: TerminalScene[]): Group<TerminalSource> {
  const first = scenes[0]!;
  const options = { ...demo.settings.terminal, ...first.options };
  const steps = scenes.flatMap((scene) => scene.steps.map(({ step }) => step)).filter(({ verb }) => verb !== 'zoom');
  const sceneIds = scenes.map(({ id }) => id);
  return {
    kind: 'terminal',
    id: groupId(sceneIds),
    sceneIds,
    location: first.locate([]),
    steps: scenes.flatMap((scene) => scene.steps.map(({ written }) => written)),
    variables: variablesIn([options.env, recordedSteps(scenes)]),
    live: !first.cast,
    independent: first.independent,
    keepsRunning:
      scenes.findLast(({ options: own }) => own.keepRunning !== undefined)?.options.keepRunning ?? leavesRunning(steps),
    source: { scenes, options },
  };
}

/** How a scene is drawn: its own look, over that of the scenes before it in its shell, over the demo's. */
export function sceneLook({ source }: Group, sceneId: string): TerminalLook {
  const { scenes, options } = source as TerminalSource;
  const upTo = scenes.slice(0, scenes.findIndex(({ id }) => id === sceneId) + 1);
  const { theme, fontSize, title } = upTo.reduce((look, scene) => ({ ...look, ...scene.options }), options);
  return { theme, fontSize, title };
}

/** Neighbouring scenes share a shell, unless one asks for its own. */
export function findTerminalGroups({ demo, scenes: all, narration }: Sources): Group[] {
  const written = all.flatMap(({ other }) => (other?.kind === 'terminal' ? [other] : []));
  const place = (id: string): number => narration.scenes.findIndex((scene) => scene.id === id);
  const runs: TerminalScene[][] = [];
  for (const scene of written.map((each) => readScene(demo, each))) {
    const before = runs.at(-1)?.at(-1);
    const fresh = scene.cast ?? scene.options.new ?? SHELL_KEYS.some((key) => scene.options[key] !== undefined);
    if (before && !before.cast && !fresh && !scene.independent && place(before.id) + 1 === place(scene.id))
      runs.at(-1)!.push(scene);
    else runs.push([scene]);
  }
  return runs.map((scenes) => makeTerminalGroup(demo, scenes));
}
