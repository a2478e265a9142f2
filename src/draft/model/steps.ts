import * as z from 'zod';
import { STEP_SCHEMAS } from '../../actions/schema.js';
import { formatTarget, type Query } from '../../actions/targets.js';
import { namesTarget, verbRow, verbsWith } from '../../take/verbs.js';
import { DemoflyError, InputError } from '../../util/errors.js';
import { parseDuration } from '../../util/units.js';
import { parseYaml } from '../../util/yaml.js';
import { toStep, type DraftStep } from '../drafted-demo.js';
import { isDestructive, isLoggingOut } from '../explore/guard.js';

const LONGEST_WATCH_MS = 10_000;
const text = z.string().nullable();
const point = z.strictObject({ x: z.number(), y: z.number() }).nullable();

/** All that a model can ask for. There is no way to name a file, a variable or a command. */
export const stepSchema = z.strictObject({
  verb: z.enum(verbsWith('drafted')),
  target: text.describe('As listed for the page, without its # note'),
  value: text.describe(
    'The text, option, number, key, path or duration that the verb needs, or the target where a drag ends',
  ),
  position: point.describe("Only on a canvas: where to point, from the target's top left corner"),
  by: point.describe('How far a drag or the wheel goes'),
  at: text.describe("Words copied from this scene's narration"),
});

export type ModelStep = z.infer<typeof stepSchema>;

/** What a draft has met so far, which decides what its steps may name. */
export interface Seen {
  /** The target lines that the model was shown. */
  targets: Set<string>;
  /** What earlier steps typed. */
  typed: string[];
}

/** A path that cannot lead out of the app or read a variable. */
export function checkedPath(path: string): string {
  if (/^(?:\/(?!\/)|[#?])[^\s\\\p{Cc}]*$/u.test(path) && !path.includes('${') && !isDestructive(path)) return path;
  throw new InputError(
    `"${path}" is not allowed: give a path in the app that starts with /, and neither logs out nor deletes.`,
  );
}

function selectorsIn({ css, frame = [], within }: Query): string[] {
  return [...(css ? [css] : []), ...frame, ...(typeof within === 'object' ? selectorsIn(within) : [])];
}

function toTarget(written: string, { targets }: Seen): Query | string {
  if (!written.trim().startsWith('{')) return written.trim();
  const target = STEP_SCHEMAS.click.safeParse({ click: parseYaml(written, 'target').value });
  if (!target.success) throw new InputError(`${written} is not a target: ${target.error.issues[0]!.message}`);
  const query = target.data.click[0] as Query;
  const listed = [...targets].join('\n');
  const invented = selectorsIn(query).find(
    (selector) =>
      ![
        `css: ${formatTarget(selector)}`,
        `[${formatTarget(selector)}`,
        `, ${formatTarget(selector)}`,
        `frame: ${formatTarget(selector)}`,
      ].some((form) => listed.includes(form)),
  );
  if (invented)
    throw new InputError(`The selector ${invented} is not among the page's targets. Use a role, name or text.`);
  return query;
}

function refuseDeleting(on: Query | string, { typed }: Seen): void {
  const { within = '', ...own } = typeof on === 'string' ? { name: on } : on;
  const name = Object.values(own).join(' ');
  const madeHere = typed.some((text) => text.length > 3 && `${name} ${formatTarget(within)}`.includes(text));
  if (isLoggingOut(name) || (isDestructive(name) && !madeHere))
    throw new InputError('A draft may not log out or delete, apart from what it typed itself, named in `within`.');
}

/** Turns a model's step into one of ours, or throws what is wrong with it. */
function toDraftStep({ verb, target, value, position, by, at }: ModelStep, seen: Seen): DraftStep {
  const { kind, takes, second, options = {} } = verbRow(verb);
  const byValue = !namesTarget(takes) || (!target && (verb === 'scroll' || verb === 'zoom'));
  const on = byValue ? value : target && toTarget(target, seen);
  if (!on) throw new InputError(`${verb} needs a ${byValue ? 'value' : 'target'}.`);
  if (verb === 'goto') checkedPath(value!);
  if (verb === 'watch' && Number(parseDuration(value!)) > LONGEST_WATCH_MS)
    throw new InputError('watch may last 10s at most.');
  if (kind === 'click' || verb === 'check') refuseDeleting(on, seen);
  const step: DraftStep = {
    verb,
    on: verb === 'scroll' && /^-?\d+$/.test(value ?? '') && byValue ? `${value}px` : on,
    ...(second && value !== null && { [second.key]: namesTarget(second.type) ? toTarget(value, seen) : value }),
    ...(verb === 'selectText' && target && { within: toTarget(target, seen) }),
    ...(position && 'position' in options && { position }),
    ...(by && (verb === 'drag' || verb === 'wheel') && { by }),
    at: at || undefined,
  };
  toStep(step);
  if (kind === 'typing' && value) seen.typed.push(value);
  return step;
}

/** Runs a check, and gives what it objects to. */
export function objections(place: string, check: () => void): string[] {
  try {
    check();
    return [];
  } catch (error) {
    if (!(error instanceof DemoflyError)) throw error;
    return [`${place}: ${error.message} ${error.fix ?? ''}`.trim()];
  }
}

/** The steps that can be read. What is wrong with the others is added to `problems`. */
export function readModelSteps(written: ModelStep[], key: string, seen: Seen, problems: string[]): DraftStep[] {
  const steps: DraftStep[] = [];
  for (const [n, step] of written.entries())
    problems.push(...objections(`${key} ${n + 1}`, () => void steps.push(toDraftStep(step, seen))));
  return steps;
}
