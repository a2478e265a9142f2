import * as z from 'zod';
import { choiceField, durationField, flagField, listField, numberField, textField } from '../../util/fields.js';
import { LIMITS } from '../../util/limits.js';
import { toPattern } from '../../util/patterns.js';
import { keySpeed as speed, terminalLook, terminalShell } from '../../project/settings/terminal.js';
import { parseDuration } from '../../util/units.js';
import { STEP_SCHEMAS } from '../../actions/schema.js';

const filled = textField.refine((text) => text.trim() !== '', 'It cannot be empty.');

function isPattern(text: string): boolean {
  try {
    return toPattern(text) !== undefined;
  } catch {
    return false;
  }
}

/** Text on the screen. Paths look like patterns, so `/usr/bin`, which is not a valid one, is text. */
export interface TextTarget {
  text: string;
  pattern?: boolean;
}

const target = z.union([
  filled.transform((text): TextTarget => ({ text, pattern: isPattern(text) })),
  z.strictObject({ text: filled }).transform(({ text }): TextTarget => ({ text, pattern: false })),
]);

export function readTextTarget(written: string | { text: string }): TextTarget {
  return target.parse(written);
}

/** Milliseconds of a recording; without `toMs`, to its end. */
export interface CastRange {
  fromMs: number;
  toMs?: number;
}

function parseMoment(text: string): number | string {
  const clock = /^(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)$/.exec(text);
  if (clock) return Math.round((Number(clock[1] ?? 0) * 3600 + Number(clock[2]) * 60 + Number(clock[3])) * 1000);
  return parseDuration(/\d$/.test(text) ? `${text}s` : text);
}

/** Reads `all`, `5s-20s`, `1:05-1:30` or `90-`. Returns a sentence when it cannot. */
export function parseCastRange(text: string): CastRange | string {
  if (/^\s*all\s*$/i.test(text)) return { fromMs: 0 };
  const ends = text.trim().split(/\s*(?:[-–—]|\.\.|\bto\b)\s*/);
  if (ends.length !== 2) return `"${text}" is not a stretch; write it like 5s-20s, 1:05-1:30 or 90s-.`;
  const [fromMs = 0, toMs] = ends.map((end) => (/^(|start|end)$/i.test(end) ? undefined : parseMoment(end)));
  if (typeof fromMs === 'string') return fromMs;
  if (typeof toMs === 'string') return toMs;
  return toMs !== undefined && toMs <= fromMs ? `"${text}" ends before it begins.` : { fromMs, toMs };
}

const stretch = textField.transform((text, context): CastRange => {
  const result = parseCastRange(text);
  if (typeof result !== 'string') return result;
  context.addIssue({ code: 'custom', message: result });
  return z.NEVER;
});

const whole = (min: number, max: number): z.ZodType<number, number | string> =>
  numberField(min, max).refine(Number.isInteger, 'It must be a whole number.');

const { at, style, label, hold } = STEP_SCHEMAS.highlight.shape;
const common = { at, hidden: flagField.optional().describe('Done off camera, without clearing the screen') };
const timeout = durationField(1, 3_600_000).optional();
const repeat = whole(1, 1000).optional();

/** Each kind of step, under the key that names it. */
export const TERMINAL_STEPS = {
  run: z.strictObject({
    run: filled.transform((command) => command.replace(/\n+$/, '')),
    exit: z
      .union([choiceField(['nonzero', 'any']), whole(0, 255)])
      .optional()
      .describe('The status that the command should end with; 0'),
    speed,
    timeout,
    ...common,
  }),
  type: z.strictObject({ type: textField.refine((text) => text !== '', 'It cannot be empty.'), speed, ...common }),
  press: z.strictObject({ press: filled, repeat, speed, ...common }),
  wait: z.strictObject({
    wait: z
      .union([z.string().trim().toLowerCase().pipe(z.literal('prompt')), target])
      .refine(
        (written) => written === 'prompt' || !/^[\d.,]+\s*m?s$/i.test(written.text),
        '`wait` takes text or `prompt`. To let time pass, use `watch`.',
      )
      .describe('`prompt`, some text, or a /pattern/'),
    in: choiceField(['output', 'screen', 'line']).optional().describe("Where to look; the last `run`'s output"),
    state: choiceField(['visible', 'hidden']).optional(),
    timeout,
    ...common,
  }),
  watch: z.strictObject({ watch: durationField(1, LIMITS.pauseMs), ...common }),
  scroll: z.strictObject({ scroll: whole(-1000, 1000).describe('Rows; back if negative'), speed, ...common }),
  highlight: z.strictObject({ highlight: target, style, label, hold, timeout, at }),
  zoom: z.strictObject({ zoom: target, scale: STEP_SCHEMAS.zoom.shape.scale, hold, timeout, at }),
  screenshot: z.strictObject({
    screenshot: STEP_SCHEMAS.screenshot.shape.screenshot,
    crop: target.optional(),
    mark: target.optional(),
    label,
    timeout,
    at,
  }),
  play: z.strictObject({ play: stretch.describe('`all`, or a stretch of the cast such as 5s-20s'), at }),
};

export type TerminalVerb = keyof typeof TERMINAL_STEPS;
export type TerminalStep = { [V in TerminalVerb]: { verb: V } & z.output<(typeof TERMINAL_STEPS)[V]> }[TerminalVerb];

const MARKING: TerminalVerb[] = ['highlight', 'zoom', 'screenshot'];
export const SHELL_VERBS: TerminalVerb[] = ['run', 'type', 'press', 'wait', 'watch', 'scroll', ...MARKING];
export const CAST_VERBS: TerminalVerb[] = ['play', 'watch', ...MARKING];

const options = z.strictObject({
  ...terminalLook,
  ...terminalShell,
  speed,
  env: z.record(z.string(), textField).optional(),
  new: flagField.optional().describe("Start a new shell, in place of carrying on in the previous scene's"),
  keepRunning: flagField.optional().describe('Later scenes need what this one starts or makes'),
});
export type TerminalOptions = z.output<typeof options>;

const stepList = (step: z.ZodType): z.ZodOptional<z.ZodArray> =>
  z.array(step).max(LIMITS.stepsPerScene, `A scene can have at most ${LIMITS.stepsPerScene} steps.`).optional();

const shorthand = z
  .union([z.literal(true), z.literal('new')])
  .transform((word): TerminalOptions => (word === 'new' ? { new: true } : {}));

/** A scene, with its steps left to be checked one by one. */
export const terminalScene = z.strictObject({
  terminal: z.union([options, shorthand]).default({}),
  require: listField(filled).default([]).describe('Programs that must be installed'),
  cast: filled.optional().describe('An asciicast to play, in place of a shell'),
  idle: durationField(50, LIMITS.pauseMs).optional().describe('The longest pause kept in a cast; its own limit, or 2s'),
  setup: stepList(z.unknown()),
  steps: stepList(z.unknown()),
});

const anySteps = stepList(z.union(Object.values(TERMINAL_STEPS)));
export const wholeTerminalScene = terminalScene.extend({
  terminal: z.union([options, shorthand]).nullish(),
  setup: anySteps,
  steps: anySteps,
});
