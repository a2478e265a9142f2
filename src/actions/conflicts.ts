import type { Verb } from '../take/verbs.js';

export const DIRECTIONS = ['left', 'right', 'up', 'down'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** The direction of `swipe: left`, which has one in place of a target. */
export function bareDirection(subject: unknown): Direction | undefined {
  const [first] = [subject].flat();
  return DIRECTIONS.find((direction) => typeof first === 'string' && first.trim().toLowerCase() === direction);
}

/** What to do about keys that are each valid but do not go together, in actions.yaml or in a spec. */
export function findConflict(verb: Verb, subject: unknown, keys: Record<string, unknown>): string | undefined {
  const given = (...names: string[]): number => names.filter((name) => keys[name] !== undefined).length;
  if (verb === 'drag') {
    if (given('to', 'toPosition', 'by', 'via') === 0)
      return 'Say where it goes: add `to`, `toPosition`, `by` or `via`.';
    if (given('by') && given('to', 'toPosition')) return '`by` says where it ends, so remove `to` and `toPosition`.';
  }
  if (verb === 'swipe') {
    if (given('direction', 'by') === 2) return 'Give `direction` or `by`, and not both.';
    if (given('direction', 'by') === 0 && !bareDirection(subject)) return 'Add `direction`: left, right, up or down.';
  }
  return verb === 'write' && subject === '' ? 'It cannot be empty.' : undefined;
}
