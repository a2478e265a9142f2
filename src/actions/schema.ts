import * as z from 'zod';
import { choiceField, durationField, flagField, listField, numberField, textField } from '../util/fields.js';
import { LIMITS } from '../util/limits.js';
import { TRANSITIONS } from '../project/settings/picture.js';
import type { Query, Target } from './targets.js';
import {
  VERBS,
  valueTypes,
  verbRow,
  type HasOptionalSecond,
  type OptionValues,
  type SecondValue,
  type ValueType,
  type Verb,
  type VerbTable,
} from '../take/verbs.js';
import { MODIFIERS, spellKey } from './keys.js';
import { DIRECTIONS, findConflict } from './conflicts.js';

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

const modifier = z.preprocess((key) => (typeof key === 'string' ? (spellKey(key) ?? key) : key), z.enum(MODIFIERS));

/** How each type of value is written. */
const VALUES = {
  target,
  targetOrPixels: z.union([pixels, target]),
  targetOrOut: target.describe('A target, or `out`'),
  targetOrDirection: target.describe('A target, or `left`, `right`, `up` or `down`'),
  awaited: target.refine(
    ([first]) => typeof first !== 'string' || !/^[\d.,]+\s*m?s$/i.test(first),
    '`wait` takes a target. To let time pass, use `watch`.',
  ),
  text: textField,
  words: filled,
  wording,
  name: filled.refine(
    (name) => /^[\p{L}\p{N}][\p{L}\p{N} _-]{0,79}$/u.test(name),
    'Name it with letters, digits and hyphens.',
  ),
  files: listField(filled),
  amount: numberField(-1e15, 1e15),
  point,
  position: point.describe("CSS pixels from the target's top left corner"),
  path: listField(point)
    .refine(({ length }) => length > 0 && length <= 500, 'Give between 1 and 500 points.')
    .describe("Points to pass through, in CSS pixels from the target's top left corner"),
  pixelsOrPoint: z
    .union([pixels, point])
    .refine(
      (by) => (typeof by === 'number' ? by !== 0 && Math.abs(by) <= 1e5 : by.x !== 0 || by.y !== 0),
      'Give a distance of 1 to 100000 pixels.',
    ),
  modifiers: listField(modifier).describe('Keys that are held down meanwhile'),
  direction: choiceField(DIRECTIONS),
  history: choiceField(['back', 'forward', 'reload']),
  state: choiceField(['visible', 'hidden']),
  style: choiceField(['ring', 'spotlight', 'callout', 'arrow']),
  duration: durationField(1, LIMITS.pauseMs),
  hold: durationField(0, LIMITS.pauseMs),
  scale: numberField(1, 4),
} satisfies Record<ValueType, z.ZodType>;

type Values = typeof VALUES;
type OptionalValues = { [Type in ValueType]: z.ZodOptional<Values[Type]> };
type Shape<V extends Verb> = Record<V, Values[VerbTable[V]['takes']]> &
  SecondValue<V, HasOptionalSecond<V> extends true ? OptionalValues : Values> &
  OptionValues<V, OptionalValues> &
  typeof common;
type StepSchema<V extends Verb> = z.ZodObject<
  { [Key in keyof Shape<V>]: Extract<Shape<V>[Key], z.ZodType> },
  z.core.$strict
>;

function stepSchema(verb: Verb): z.ZodObject {
  const { second } = verbRow(verb);
  const required = (key: string): boolean => key === verb || (key === second?.key && !second.optional);
  const { position, ...own } = Object.fromEntries(
    Object.entries(valueTypes(verb)).map(([key, type]) => [
      key,
      required(key) ? VALUES[type] : VALUES[type].optional(),
    ]),
  );
  // Specs list keys in this order, and a spec that changed would make its take stale.
  return z
    .strictObject({ ...own, ...common, ...(position && { position }) })
    .superRefine((step: Record<string, unknown>, context) => {
      const message = findConflict(verb, step[verb], step);
      if (message) context.addIssue({ code: 'custom', message, path: [verb] });
    });
}

/** Each kind of step, under the key that names it. */
export const STEP_SCHEMAS = Object.fromEntries(VERBS.map((verb) => [verb, stepSchema(verb)])) as {
  [V in Verb]: StepSchema<V>;
};

export { VERBS, type Verb };

/** A step as written, such as `{ click: […], at: '…' }`, tagged with its verb. */
export type Step = { [V in Verb]: { verb: V } & z.output<StepSchema<V>> }[Verb];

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
