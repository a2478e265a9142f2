import type { TakeScene, TakeStep } from './format.js';
import { verbRow } from './verbs.js';

export interface Marker {
  action: string;
  target: string;
  ms: number;
}

/** timing.json: the scenes' takes end to end, on one clock. */
export interface Timing {
  version: 1;
  totalDuration: number;
  scenes: { sceneId: string; startMs: number; endMs: number; markers: Marker[] }[];
}

/** The marker at which a step takes effect. */
export function markerName({ action }: TakeStep): string {
  return verbRow(action)?.marker ?? action;
}

function stepMarkers(step: TakeStep): Marker[] {
  const mark = (action: string, ms: number): Marker => ({ action, target: step.target, ms });
  const waits = (step.waits ?? []).filter(({ startMs }) => step.action !== 'wait' || startMs >= step.hitMs);
  return [
    ...(step.action === 'wait' && !step.added ? [mark('wait-start', step.startMs)] : []),
    ...(step.action === 'wait' && step.added ? [] : [mark(markerName(step), step.hitMs)]),
    ...(markerName(step) === 'type-start' ? [mark('type-end', step.doneMs)] : []),
    ...waits.flatMap(({ startMs, endMs }) => [mark('wait-start', startMs), mark('wait-end', endMs)]),
  ];
}

export function buildTiming(scenes: Pick<TakeScene, 'sceneId' | 'durationMs' | 'steps'>[]): Timing {
  let totalDuration = 0;
  const timed = scenes.map(({ sceneId, durationMs, steps }) => {
    const startMs = totalDuration;
    totalDuration += durationMs;
    const markers = steps.flatMap(stepMarkers).map((marker) => ({ ...marker, ms: startMs + marker.ms }));
    return { sceneId, startMs, endMs: totalDuration, markers };
  });
  return { version: 1, totalDuration, scenes: timed };
}
