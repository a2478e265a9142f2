import * as z from 'zod';
import { choiceField, durationField, flagField, listField, numberField, textField } from '../util/fields.js';
import { LIMITS } from '../util/limits.js';
import { TRANSITIONS } from '../project/settings/picture.js';
import type { Query, Target } from './targets.js';

const filled = textField.refine((text) => text.trim() !== '', 'It cannot be empty.');
const FINDERS = ['role', 'label', 'placeholder', 'testId', 'css'] as const;

const query: z.ZodType<Query> = z
  .strictObject({
    role: z.string().trim().toLowerCase().optional(),
    name: filled.optional(),
    label: filled.optional(),
    text: filled.optional(),
    placeholder: filled.optional(),
    testId: filled.optional(),
    css: filled.optional(),
    within: z.lazy(() => z.union([filled, query])).optional(),
    frame: listField(z.string()).optional(),
    nth: numberField(-1, 10_000).refine(Number.isInteger, 'Count from 0, in whole numbers.').optional(),
  })
  .refine(
    (found) => found.name === undefined || found.role !== undefined,
    'Add the role that goes with this name, or write the name alone.',
  )
  .refine((found) => {
    const finders = FINDERS.filter((key) => found[key] !== undefined).length;
    return finders === 1 || (finders === 0 && found.text !== undefined);
  }, 'Give one of role, label, text, placeholder, testId or css. For alternatives, write a list.');

const target: z.ZodType<Target> = listField(z.union([filled, query])).refine(
  (list) => list.length > 0,
  'The list is empty.',
);
const point = z.strictObject({ x: numberField(-1e5, 1e5), y: numberField(-1e5, 1e5) });
/** Words on screen, or some for each language. */
const wording = z.union([textField, z.record(z.string(), textField)]);
const hold = durationField(0, LIMITS.pauseMs).optional();
const pixels = z.union([
  z.number(),
  z
    .string()
    .regex(/^[-+]?\d+\s*px$/i)
    .transform((text) => Number.parseInt(text, 10)),
]);

const common = {
  at: z
    .union([filled, z.record(z.string(), filled)])
    .optional()
    .describe("A phrase of this scene's narration, or one for each language"),
  timeout: durationField(100, LIMITS.pauseMs).optional(),
  dialog: z.union([choiceField(['accept', 'dismiss']), z.strictObject({ text: textField })]).optional(),
};
const pointing = { ...common, position: point.optional().describe("CSS pixels from the target's top left corner") };

/** Each kind of step, under the key that names it. */
export const STEP_SCHEMAS = {
  click: z.strictObject({ click: target, ...pointing }),
  dblclick: z.strictObject({ dblclick: target, ...pointing }),
  rightclick: z.strictObject({ rightclick: target, ...pointing }),
  hover: z.strictObject({ hover: target, ...pointing }),
  type: z.strictObject({ type: target, text: textField, ...common }),
  press: z.strictObject({ press: filled, ...common }),
  select: z.strictObject({ select: target, option: textField, ...common }),
  check: z.strictObject({ check: target, ...common }),
  uncheck: z.strictObject({ uncheck: target, ...common }),
  drag: z.strictObject({ drag: target, to: target, toPosition: point.optional(), ...pointing }),
  upload: z.strictObject({ upload: target, file: listField(filled), ...common }),
  scroll: z.strictObject({ scroll: z.union([pixels, target]), ...common }),
  goto: z.strictObject({ goto: filled, ...common }),
  wait: z.strictObject({
    wait: target.refine(
      ([first]) => typeof first !== 'string' || !/^[\d.,]+\s*m?s$/i.test(first),
      '`wait` takes a target. To let time pass, use `watch`.',
    ),
    state: choiceField(['visible', 'hidden']).optional(),
    ...common,
  }),
  watch: z.strictObject({ watch: durationField(1, LIMITS.pauseMs), ...common }),
  highlight: z.strictObject({
    highlight: target,
    style: choiceField(['ring', 'spotlight', 'callout']).optional(),
    label: wording.optional(),
    hold,
    ...common,
  }),
  zoom: z.strictObject({
    zoom: target.describe('A target, or `out`'),
    scale: numberField(1, 4).optional(),
    hold,
    ...common,
  }),
  screenshot: z.strictObject({
    screenshot: filled.refine(
      (name) => /^[\p{L}\p{N}][\p{L}\p{N} _-]{0,79}$/u.test(name),
      'Name it with letters, digits and hyphens.',
    ),
    crop: target.optional(),
    mark: target.optional(),
    label: wording.optional(),
    ...common,
  }),
};

export type Verb = keyof typeof STEP_SCHEMAS;
export const VERBS = Object.keys(STEP_SCHEMAS) as Verb[];

/** A step as written, such as `{ click: […], at: '…' }`, tagged with its verb. */
export type Step = { [V in Verb]: { verb: V } & z.output<(typeof STEP_SCHEMAS)[V]> }[Verb];

export const cardSchema = z.strictObject({
  kind: choiceField(['title', 'chapter', 'closing']).optional().describe("By default, what the scene's place suggests"),
  title: z.union([filled, z.record(z.string(), filled)]).describe('Text, or one for each language'),
  subtitle: wording.optional(),
});

const steps = z
  .array(z.unknown())
  .max(LIMITS.stepsPerScene, `A scene can have at most ${LIMITS.stepsPerScene} steps.`)
  .default([]);

/** A scene, with its steps left to be checked one by one. */
export const sceneSchema = z.strictObject({
  start: filled.optional().describe("Where the scene opens; omit it to carry on in the previous scene's page"),
  capture: choiceField(['stepped', 'realtime']).optional(),
  transition: choiceField(TRANSITIONS).optional(),
  independent: flagField
    .optional()
    .describe('It shows nothing that earlier scenes did, so a change to them leaves it alone'),
  card: z.union([filled.transform((title) => ({ title })), cardSchema]).optional() as z.ZodOptional<
    z.ZodType<z.output<typeof cardSchema>>
  >,
  setup: steps,
  steps,
});
