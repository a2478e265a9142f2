import type { Step } from './schema.js';
import { describeTarget, type Target } from './targets.js';
import { namesTarget, valueTypes, verbRow } from '../take/verbs.js';
import { oneLine } from '../util/text.js';

/** An argument that names elements, as opposed to plain data. */
export class TargetArgument {
  constructor(readonly target: Target) {}
}

/** A step as a call on the `demo` fixture. A spec prints it; a dry run or a login applies it. */
export interface DemoCall {
  method: Step['verb'];
  args: unknown[];
  options: Record<string, unknown>;
}

export function stepToCall(step: Step): DemoCall {
  const { verb: method, ...fields } = step;
  const wrapped = Object.entries(fields).map(([key, value]): [string, unknown] => {
    const isTarget = Array.isArray(value) && namesTarget(valueTypes(method)[key]);
    if (key === 'file' && Array.isArray(value) && value.length === 1) return [key, value[0]];
    return [key, isTarget ? new TargetArgument(value as Target) : value];
  });
  const values = Object.fromEntries(wrapped);
  const positional = [method, verbRow(method).second?.key].filter(
    (key): key is string => key !== undefined && values[key] !== undefined,
  );
  return {
    method,
    args: positional.map((key) => values[key]),
    options: Object.fromEntries(wrapped.filter(([key, value]) => !positional.includes(key) && value !== undefined)),
  };
}

/** The start of a text, on one line. */
export function describeText(text: string): string {
  const letters = Array.from(oneLine(text));
  return letters.length > 60 ? `${letters.slice(0, 59).join('')}…` : letters.join('');
}

/** What a step acts on, in a few words. */
export function describeSubject(step: Step): string {
  const [first] = stepToCall(step).args;
  if (first instanceof TargetArgument) return describeTarget(first.target);
  if (step.verb === 'write') return describeText(step.write);
  return String(first) + (typeof first === 'number' ? (step.verb === 'watch' ? 'ms' : 'px') : '');
}
