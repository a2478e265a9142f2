import type * as z from 'zod';
import { SCENE_KINDS } from '../scenes/kinds.js';
import { InputError, type Location } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { parseSceneId } from '../util/names.js';
import type { Warning } from '../util/reporter.js';
import { didYouMean } from '../util/suggest.js';
import { isRecord, validate } from '../util/validate.js';
import { keyForm, type YamlFile } from '../util/yaml.js';
import type { SceneKind, WrittenScene } from './group.js';
import { normaliseKeys } from './keys.js';
import { checkForMistakenValues, checkTerminalWaits } from './mistaken-values.js';
import { STEP_SCHEMAS, VERBS, sceneSchema, type Step } from './schema.js';

type Locate = (path: readonly PropertyKey[]) => Location | undefined;

export interface PlacedStep {
  step: Step;
  location?: Location;
  /** Where its `at` stands. */
  anchorLocation?: Location;
  warnings?: Warning[];
}

/** One scene of actions.yaml. */
export interface SceneActions extends Omit<z.output<typeof sceneSchema>, 'setup' | 'steps'> {
  id: string;
  location: Location;
  cardLocation?: Location;
  /** Values in it that may not be read as they were meant. */
  warnings?: Warning[];
  setup: PlacedStep[];
  steps: PlacedStep[];
  /** Set for a scene that is not a web page, which its own kind checks. */
  other?: WrittenScene & { kind: SceneKind };
}

function readStep(written: unknown, locate: Locate): PlacedStep {
  const location = locate([]);
  if (!isRecord(written)) {
    throw new InputError('A step is a verb and its target.', {
      at: location,
      fix: 'Write it like `- click: Save`, with a space after the colon.',
    });
  }
  const keys = Object.keys(written);
  const [verb, second] = VERBS.filter((each) => keys.some((key) => keyForm(key) === keyForm(each)));
  if (!verb) {
    const key = keys.find((each) => keyForm(each) !== 'at');
    if (!key)
      throw new InputError('This step has no action.', {
        at: location,
        fix: 'Put `at` under its step, without a dash of its own.',
      });
    const fix =
      keyForm(key) === 'run' ? 'Commands run in a terminal scene: add `terminal:` to it.' : didYouMean(key, VERBS);
    throw new InputError(`Unknown step "${key}".`, { at: locate([key]), fix });
  }
  if (second) {
    throw new InputError(`This step has both ${verb} and ${second}.`, {
      at: location,
      fix: 'Start each step with its own dash.',
    });
  }
  const warnings = checkForMistakenValues(written, locate);
  const step = { verb, ...validate(STEP_SCHEMAS[verb], written, locate) } as Step;
  if (step.verb === 'press') step.press = normaliseKeys(step.press, locate(['press']));
  return { step, location, anchorLocation: locate(['at']), warnings };
}

/** Checks a list of steps that stands at `path` in its file. */
export function readSteps(list: unknown[], path: PropertyKey[], locate: Locate): PlacedStep[] {
  return list.map((written, i) => readStep(written, (inner) => locate([...path, i, ...inner])));
}

function readScene(key: string, written: unknown, { locate }: YamlFile, told: string[]): SceneActions {
  const location = locate([key]);
  const id = parseSceneId(key);
  const isSceneKey = Object.hasOwn(sceneSchema.shape, keyForm(key));
  if (!id || (isSceneKey && told.length > 0 && !told.includes(id))) {
    const fix = 'Top-level keys are scenes, such as `tag-it:` or `scene-1:`; indent the rest under them.';
    throw new InputError(`"${key}" is not a scene.`, { at: location, fix });
  }
  const within = (path: readonly PropertyKey[]): Location => locate([key, ...path]);
  const entries = isRecord(written) ? Object.entries(written) : [];
  const kind = SCENE_KINDS.find(({ keys }) => entries.some(([name]) => keys.includes(keyForm(name))));
  if (kind) {
    const part = (shared: boolean): Record<string, unknown> =>
      Object.fromEntries(entries.filter(([name]) => (keyForm(name) === 'transition') === shared));
    const { transition } = validate(sceneSchema, part(true), within);
    const warnings = checkTerminalWaits(written, within);
    return {
      id,
      location,
      transition,
      warnings,
      setup: [],
      steps: [],
      other: { kind, id, value: part(false), locate: within },
    };
  }
  const scene = validate(sceneSchema, Array.isArray(written) ? { steps: written } : (written ?? {}), within);
  const setup = readSteps(scene.setup, [key, 'setup'], locate);
  const steps = readSteps(scene.steps, Array.isArray(written) ? [key] : [key, 'steps'], locate);
  const anchored = setup.find(({ step }) => step.at !== undefined);
  if (anchored) {
    throw new InputError('A setup step is off camera, so it cannot land on a word.', {
      at: anchored.anchorLocation,
      fix: 'Remove `at`, or move the step to `steps`.',
    });
  }
  if (scene.card && (scene.start !== undefined || setup.length + steps.length > 0)) {
    throw new InputError('A card has no page, so it takes no start, setup or steps.', {
      at: location,
      fix: 'Give the card a scene of its own.',
    });
  }
  const warnings = [
    ...checkForMistakenValues(written, within),
    ...[...setup, ...steps].flatMap((step) => step.warnings ?? []),
  ];
  return { ...scene, id, location, cardLocation: within(['card']), warnings, setup, steps };
}

/** Checks a parsed actions.yaml. `told` has the ids of the story's scenes. */
export function readActions(yaml: YamlFile, told: string[] = []): SceneActions[] {
  const value = yaml.value ?? {};
  if (!isRecord(value)) {
    throw new InputError('This file should list scenes.', {
      at: yaml.locate([]),
      fix: 'Start with `scene-1:` and put `steps:` under it.',
    });
  }
  // `x-` keys are a place to keep YAML anchors.
  const entries = Object.entries(value).filter(([key]) => !key.startsWith('x-') || told.includes(key));
  if (entries.length > LIMITS.scenes) {
    throw new InputError(`There are ${entries.length} scenes, and the limit is ${LIMITS.scenes}.`, {
      at: yaml.locate([]),
      fix: 'Split the demo.',
    });
  }
  const scenes = entries
    .map(([key, written]) => readScene(key, written, yaml, told))
    .sort((a, b) => (a.location.line ?? 0) - (b.location.line ?? 0));
  for (const scene of scenes) {
    const first = scenes.find(({ id }) => id === scene.id)!;
    if (first !== scene) {
      throw new InputError(`Duplicate scene: ${scene.id} is also on line ${first.location.line}.`, {
        at: scene.location,
        fix: 'Merge the two, or rename one.',
      });
    }
  }
  return scenes;
}
