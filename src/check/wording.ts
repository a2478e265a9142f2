import type { LastFailure } from '../pipeline/workspace.js';
import { isFinding, type DemoCheck, type StepCheck, type TextChange } from './types.js';

export function stepTitle({ variant, sceneId, action, target }: StepCheck): string {
  const what = action === 'open' && !target ? 'opening picture' : `${action} ${target}`.trim();
  return `${variant ? `[${variant}] ` : ''}${sceneId}: ${what}`;
}

export function sourcePlace({ file, line }: Pick<LastFailure, 'file' | 'line'>): string {
  return file ? `${file}${line ? `:${line}` : ''}` : '';
}

export function failureText(failure: LastFailure): string {
  return [sourcePlace(failure), failure.message].filter(Boolean).join(': ');
}

const MOST_TEXT_CHANGES = 5;

function describeChange({ before, after }: TextChange): string {
  if (!before || !after) return before ? `"${before}" is gone.` : `"${after}" is new.`;
  return `"${before}" is now "${after}".`;
}

/** A step's status, or `text` for one that is reported only for its words. */
export const findingLabel = (step: StepCheck): string => (isFinding(step) ? step.status : 'text');

export function stepDetail({ status, percent, ignoredPercent, message, textChanges = [] }: StepCheck): string {
  if (status === 'new') return 'It has not been recorded, so there is nothing to compare it with.';
  if (status === 'ran') return 'It works. Its picture was not compared.';
  const ignored = ignoredPercent ? `; ${ignoredPercent}% was left out` : '';
  const more = textChanges.length - MOST_TEXT_CHANGES;
  const words = [
    ...textChanges.slice(0, MOST_TEXT_CHANGES).map(describeChange),
    ...(more > 0 ? [`${more} more.`] : []),
  ];
  return message ?? [...words, `${percent}% of the picture differs${ignored}.`].join(' ');
}

/** Such as "2 changed, 9 same". */
export function tally(items: { status: string }[]): string {
  const order = ['broken', 'failed', 'changed', 'new', 'updated', 'built', 'reused', 'true', 'same', 'ran'];
  const counts = [...new Set([...order, ...items.map(({ status }) => status)])].map(
    (status) => [items.filter((item) => item.status === status).length, status] as const,
  );
  return counts.flatMap(([count, status]) => (count > 0 ? `${count} ${status}` : [])).join(', ');
}

export function headline(demos: DemoCheck[]): string {
  return demos.length > 0 ? `Demos: ${tally(demos)}` : 'No demos to check';
}
