import type { Step } from './schema.js';
import { describeTarget, type Target } from './targets.js';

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

const SECOND_ARGUMENT: Partial<Record<Step['verb'], string>> = {
  type: 'text',
  select: 'option',
  drag: 'to',
  upload: 'file',
};
const TARGET_OPTIONS = new Set(['to', 'crop', 'mark']);

export function stepToCall(step: Step): DemoCall {
  const { verb: method, ...fields } = step;
  const wrapped = Object.entries(fields).map(([key, value]): [string, unknown] => {
    const isTarget = Array.isArray(value) && (key === method || TARGET_OPTIONS.has(key));
    if (key === 'file' && Array.isArray(value) && value.length === 1) return [key, value[0]];
    return [key, isTarget ? new TargetArgument(value as Target) : value];
  });
  const positional = [method, SECOND_ARGUMENT[method]].filter((key) => key !== undefined);
  const values = Object.fromEntries(wrapped);
  return {
    method,
    args: positional.map((key) => values[key]),
    options: Object.fromEntries(wrapped.filter(([key, value]) => !positional.includes(key) && value !== undefined)),
  };
}

/** What a step acts on, in a few words. */
export function describeSubject(step: Step): string {
  const [first] = stepToCall(step).args;
  if (first instanceof TargetArgument) return describeTarget(first.target);
  return String(first) + (typeof first === 'number' ? (step.verb === 'watch' ? 'ms' : 'px') : '');
}
