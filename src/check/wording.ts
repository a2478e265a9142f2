import type { LastFailure } from '../pipeline/workspace.js';
import type { DemoCheck, StepCheck } from './types.js';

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

export function stepDetail({ status, percent, ignoredPercent, message }: StepCheck): string {
  if (status === 'new') return 'It has not been recorded, so there is nothing to compare it with.';
  if (status === 'ran') return 'It works. Its picture was not compared.';
  const ignored = ignoredPercent ? `; ${ignoredPercent}% was left out` : '';
  return message ?? `${percent}% of the picture differs${ignored}.`;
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
