import { liftGraphics } from '../actions/graphics.js';
import { checkForMistakenValues, checkTerminalWaits } from '../actions/mistaken-values.js';
import { readSteps, type SceneActions } from '../actions/read.js';
import { sceneSchema } from '../actions/schema.js';
import { InputError } from '../util/errors.js';
import { LIMITS } from '../util/limits.js';
import { parseSceneId } from '../util/names.js';
import { isRecord, validate } from '../util/validate.js';
import { keyForm } from '../util/yaml-misreads.js';
import type { YamlFile } from '../util/yaml.js';
import { SCENE_KINDS } from './kinds.js';

/** What a scene of any kind may have. */
export const sharedSceneSchema = sceneSchema.pick({ transition: true, independent: true });

function readScene(key: string, whole: unknown, { locate }: YamlFile, told: string[]): SceneActions {
  const location = locate([key]);
  const id = parseSceneId(key);
  const isSceneKey = Object.hasOwn(sceneSchema.shape, keyForm(key));
  if (!id || (isSceneKey && told.length > 0 && !told.includes(id))) {
    const fix = 'Top-level keys are scenes, such as `tag-it:` or `scene-1:`; indent the rest under them.';
    throw new InputError(`"${key}" is not a scene.`, { at: location, fix });
  }
  const { graphics, rest: written, locate: within } = liftGraphics(whole, (path) => locate([key, ...path]));
  const entries = isRecord(written) ? Object.entries(written) : [];
  const kind = SCENE_KINDS.find(({ form }) => entries.some(([name]) => form?.keys.includes(keyForm(name))));
  if (kind) {
    const part = (shared: boolean): Record<string, unknown> =>
      Object.fromEntries(entries.filter(([name]) => Object.hasOwn(sharedSceneSchema.shape, keyForm(name)) === shared));
    const { transition, independent } = validate(sharedSceneSchema, part(true), within);
    const warnings = checkTerminalWaits(written, within);
    return {
      id,
      location,
      transition,
      warnings,
      setup: [],
      steps: [],
      graphics,
      other: { kind: kind.name, id, independent, value: part(false), locate: within },
    };
  }
  const scene = validate(sceneSchema, Array.isArray(written) ? { steps: written } : (written ?? {}), within);
  const setup = readSteps(scene.setup, ['setup'], within);
  const steps = readSteps(scene.steps, Array.isArray(written) ? [] : ['steps'], within);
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
  const onPage = scene.card && graphics.find(({ graphic }) => graphic.verb === 'blur' || graphic.verb === 'arrow');
  if (onPage) {
    throw new InputError(`A card has no page for this ${onPage.graphic.verb} to be on.`, {
      at: onPage.location,
      fix: 'Move it to another scene. A card takes a note, an overlay or a lowerThird.',
    });
  }
  const warnings = [
    ...checkForMistakenValues(written, within),
    ...[...setup, ...steps].flatMap((step) => step.warnings ?? []),
  ];
  return { ...scene, id, location, cardLocation: within(['card']), warnings, setup, steps, graphics };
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
