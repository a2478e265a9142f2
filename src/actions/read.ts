import type * as z from 'zod';
import { InputError, type Location } from '../util/errors.js';
import type { Warning } from '../util/reporter.js';
import { didYouMean } from '../util/suggest.js';
import { isRecord, validate } from '../util/validate.js';
import { keyForm } from '../util/yaml.js';
import { GRAPHIC_VERBS, type WrittenGraphic } from './graphics.js';
import type { WrittenScene } from './group.js';
import { normaliseKeys } from './keys.js';
import { checkForMistakenValues } from './mistaken-values.js';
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
  graphics: WrittenGraphic[];
  /** Set for a scene that is not a web page, which its own kind checks. */
  other?: WrittenScene;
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
      keyForm(key) === 'run'
        ? 'Commands run in a terminal scene: add `terminal:` to it.'
        : didYouMean(key, [...VERBS, ...GRAPHIC_VERBS]);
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
