import * as z from 'zod';
import { lengthField, placeField, type Length } from '../project/settings/places.js';
import { InputError, type Location } from '../util/errors.js';
import { durationField, textField } from '../util/fields.js';
import { LIMITS } from '../util/limits.js';
import { isRecord, validate } from '../util/validate.js';
import { keyForm } from '../util/yaml.js';
import { STEP_SCHEMAS, VERBS } from './schema.js';

// Graphics are written among a scene's steps, and drawn over whatever the scene shows. No recorder ever sees them, so
// they work alike in every kind of scene, and on every take.

type Locate = (path: readonly PropertyKey[]) => Location;

const { highlight: target, label, at } = STEP_SCHEMAS.highlight.shape;

function wording(longest: number): z.ZodType<string | Record<string, string>> {
  const text = textField
    .refine((written) => written.trim() !== '', 'It cannot be empty.')
    .refine(({ length }) => length <= longest, `Keep it to ${longest} characters, so that it can be read.`);
  return z.union([text, z.record(z.string(), text).refine((all) => Object.keys(all).length > 0, 'It is empty.')]);
}

const extent = lengthField.refine((length) => Object.values(length)[0] !== 0, 'It must be more than 0.');
const area = z.strictObject({ x: lengthField, y: lengthField, width: extent, height: extent });
const timing = {
  at,
  delay: durationField(0, LIMITS.pauseMs).optional().describe('Starts this much later'),
  hold: durationField(100, LIMITS.videoMs).optional().describe('How long it is shown'),
};
const position = placeField.optional().describe('By default, where it hides least');

export const GRAPHIC_SCHEMAS = {
  note: z.strictObject({ note: wording(240), position, ...timing }),
  lowerThird: z.strictObject({ lowerThird: wording(80), subtitle: wording(120).optional(), position, ...timing }),
  overlay: z.strictObject({
    overlay: z.string().min(1).describe('A PNG, JPEG, WebP or SVG file'),
    position,
    width: extent.optional().describe("Pixels, or a share of the video's width"),
    ...timing,
  }),
  blur: z.strictObject({ blur: z.union([area, target]), ...timing }),
  arrow: z.strictObject({ arrow: area.partial({ width: true, height: true }), label, ...timing }),
};

/** An arrow at a target is a `highlight` in that style, so it is found, timed and framed as one. */
export const TARGET_ARROW_SCHEMA = z.strictObject({
  arrow: target,
  label,
  at,
  hold: STEP_SCHEMAS.highlight.shape.hold,
});

type GraphicVerb = keyof typeof GRAPHIC_SCHEMAS;
export const GRAPHIC_VERBS = Object.keys(GRAPHIC_SCHEMAS) as GraphicVerb[];

/** A part of the page, in its own pixels or in shares of it. */
export type Area = Record<'x' | 'y', Length> & Partial<Record<'width' | 'height', Length>>;

export type Graphic = { [V in GraphicVerb]: { verb: V } & z.output<(typeof GRAPHIC_SCHEMAS)[V]> }[GraphicVerb];

export interface WrittenGraphic {
  graphic: Graphic;
  location: Location;
  anchorLocation: Location;
  /** How many of the scene's other `steps` come before it, and after it. */
  stepsBefore: number;
  stepsAfter: number;
}

const findKey = (record: object, name: string): string | undefined =>
  Object.keys(record).find((key) => keyForm(key) === keyForm(name));

const isArea = (value: unknown): boolean => isRecord(value) && ['x', 'y'].some((key) => findKey(value, key));

function findVerb(step: unknown, location: () => Location): GraphicVerb | undefined {
  if (!isRecord(step)) return undefined;
  const verb = GRAPHIC_VERBS.find((each) => findKey(step, each));
  const other =
    verb && [...VERBS, 'run', 'play', ...GRAPHIC_VERBS].find((each) => each !== verb && findKey(step, each));
  if (!other) return verb;
  throw new InputError(`This step has both ${other} and ${verb}.`, {
    at: location(),
    fix: 'Start each step with its own dash.',
  });
}

function arrowToHighlight(step: Record<string, unknown>, locate: Locate): Record<string, unknown> {
  validate(TARGET_ARROW_SCHEMA, step, locate);
  const { [findKey(step, 'arrow')!]: highlight, ...options } = step;
  return { highlight, style: 'arrow', ...options };
}

function refuseInSetup(scene: Record<string, unknown>, locate: Locate): void {
  const setup = scene[findKey(scene, 'setup') ?? 'setup'];
  for (const [i, step] of Array.isArray(setup) ? setup.entries() : []) {
    const verb = findVerb(step, () => locate(['setup', i]));
    if (!verb) continue;
    throw new InputError(`Setup is off camera, so a ${verb} there would never be seen.`, {
      at: locate(['setup', i]),
      fix: 'Move it to `steps`.',
    });
  }
}

/** Takes the graphics out of a scene as it was written. `locate` then finds paths within what is left. */
export function liftGraphics(
  scene: unknown,
  within: Locate,
): { graphics: WrittenGraphic[]; rest: unknown; locate: Locate } {
  if (isRecord(scene)) refuseInSetup(scene, within);
  const key = isRecord(scene) ? findKey(scene, 'steps') : undefined;
  const steps = isRecord(scene) && key ? scene[key] : scene;
  if (!Array.isArray(steps) || steps.length > LIMITS.stepsPerScene)
    return { graphics: [], rest: scene, locate: within };
  const list = key ? ['steps'] : [];
  const kept: { step: unknown; index: number }[] = [];
  const lifted: Omit<WrittenGraphic, 'stepsAfter'>[] = [];
  for (const [index, step] of (steps as Record<string, unknown>[]).entries()) {
    const locate: Locate = (path) => within([...list, index, ...path]);
    const verb = findVerb(step, () => locate([]));
    if (!verb) kept.push({ step, index });
    else if (verb === 'arrow' && !isArea(step[findKey(step, verb)!]))
      kept.push({ step: arrowToHighlight(step, locate), index });
    else {
      // An area is checked as one, so that its errors do not speak of targets.
      if (verb === 'blur' && isArea(step[findKey(step, verb)!]))
        validate(GRAPHIC_SCHEMAS.blur.extend({ blur: area }), step, locate);
      const graphic = { verb, ...validate(GRAPHIC_SCHEMAS[verb], step, locate) } as Graphic;
      lifted.push({ graphic, location: locate([]), anchorLocation: locate(['at']), stepsBefore: kept.length });
    }
  }
  const left = kept.map(({ step }) => step);
  const others = Object.entries(scene as object).filter(([name]) => name !== key);
  return {
    graphics: lifted.map((each) => ({ ...each, stepsAfter: kept.length - each.stepsBefore })),
    // A card or a clip takes no steps of any other sort.
    rest: !key
      ? left
      : left.length === 0 && lifted.length > 0
        ? Object.fromEntries(others)
        : { ...scene!, [key]: left },
    locate(path) {
      const index = list.every((name, i) => path[i] === name) ? kept[path[list.length] as number]?.index : undefined;
      return within(index === undefined ? path : path.with(list.length, index));
    },
  };
}
