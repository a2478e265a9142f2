import * as z from 'zod';
import type { Query } from '../../actions/targets.js';
import { InputError } from '../../util/errors.js';
import { parseDuration } from '../../util/units.js';
import { isDestructive } from '../explore/guard.js';
import { toStep, type DraftStep } from '../drafted-demo.js';
import { namesTarget, verbRow, verbsWith } from '../../take/verbs.js';

const LONGEST_WATCH_MS = 10_000;
const text = z.string().nullable();

const targetSchema = z.strictObject({
  role: text,
  name: text,
  label: text,
  text,
  placeholder: text,
  testId: text,
  nth: z.number().nullable(),
});

/** All that a model can ask for. There is no way to name a file, a selector, a variable or a command. */
export const stepSchema = z.strictObject({
  verb: z.enum(verbsWith('drafted')),
  target: targetSchema.nullable(),
  to: targetSchema.nullable().describe('Where a drag ends'),
  value: text.describe('The text, option, number, key, path or duration that the verb needs'),
  at: text.describe("Words copied from this scene's narration"),
});

function toQuery(target: z.infer<typeof targetSchema> | null): Query | undefined {
  const given = Object.entries(target ?? {}).filter(([, value]) => value !== null && value !== '');
  return given.length > 0 ? Object.fromEntries(given) : undefined;
}

/** A path that cannot lead out of the app or read a variable. */
export function checkedPath(path: string): string {
  if (/^(?:\/(?!\/)|[#?])[^\s\\\p{Cc}]*$/u.test(path) && !path.includes('${') && !isDestructive(path)) return path;
  throw new InputError(
    `"${path}" is not allowed: give a path in the app that starts with /, and neither logs out nor deletes.`,
  );
}

/** Turns a model's step into one of ours, or throws what is wrong with it. */
export function toDraftStep({ verb, target, to, value, at }: z.infer<typeof stepSchema>): DraftStep {
  const { kind, takes, second } = verbRow(verb);
  const byValue = !namesTarget(takes);
  const on = byValue ? (value ?? undefined) : toQuery(target);
  if (on === undefined) throw new InputError(`${verb} needs a ${byValue ? 'value' : 'target'}.`);
  if (verb === 'goto') checkedPath(value!);
  if (verb === 'watch' && Number(parseDuration(value!)) > LONGEST_WATCH_MS)
    throw new InputError('watch may last 10s at most.');
  const presses = kind === 'click' || verb === 'check';
  if (presses && isDestructive(Object.values(on).join(' '))) throw new InputError('A draft may not log out or delete.');
  const step: DraftStep = {
    verb,
    on,
    ...(second && { [second.key]: namesTarget(second.type) ? toQuery(to) : (value ?? undefined) }),
    at: at || undefined,
  };
  toStep(step);
  return step;
}
