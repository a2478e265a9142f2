import * as z from 'zod';
import type { PointerEntry, TakeStep } from '../../take/format.js';
import { InputError } from '../../util/errors.js';
import { readText } from '../../util/text.js';

const LOG_BYTES = 50_000_000;
/** After a rest this long, the pointer set off only just before its next position. */
const SAMPLE_MS = 40;

const logSchema = z.object({
  version: z.literal(1),
  events: z.array(
    z.object({
      ms: z.number().min(0),
      kind: z.enum(['move', 'down', 'up']),
      x: z.number(),
      y: z.number(),
      button: z.literal('right').optional(),
    }),
  ),
});

/** Where the pointer went, on a recording's clock and in its pixels. */
export type PointerEvent = z.output<typeof logSchema>['events'][number];

export function formatPointerLog(events: PointerEvent[]): string {
  return `{"version":1,"events":[\n${events.map((event) => JSON.stringify(event)).join(',\n')}\n]}\n`;
}

export function readPointerLog(file: string): PointerEvent[] {
  const text = readText(file, LOG_BYTES);
  try {
    return logSchema.parse(JSON.parse(text)).events.sort((a, b) => a.ms - b.ms);
  } catch {
    throw new InputError('This is not a log of the pointer.', {
      at: { file },
      fix: 'Use the file that `demofly record --screen` wrote, or remove `pointer` from the scene.',
    });
  }
}

/** The events of a stretch, led by the last one before it, which says where the pointer is as it opens. */
export function eventsBetween(events: PointerEvent[], fromMs: number, toMs = Infinity): PointerEvent[] {
  return events.filter(({ ms }, i) => ms <= toMs && (events[i + 1]?.ms ?? Infinity) > fromMs);
}

/**
 * While a step plays, the cursor is where the pointer really was. Between steps the picture is still, so the cut is
 * free to move it. `events` are on the scene's clock.
 */
export function followPointer(events: PointerEvent[], steps: TakeStep[]): PointerEntry[] {
  const entries: PointerEntry[] = [];
  let isDown = false;
  for (const { startMs, hitMs, doneMs, endMs } of steps) {
    const from = events.findLast(({ ms }) => ms <= startMs) ?? events[0];
    if (!from) break;
    entries.push({ kind: 'arrive', ms: startMs, x: from.x, y: from.y, shape: 'arrow' });
    for (const event of events.filter(({ ms }) => ms > startMs && ms <= Math.max(endMs, doneMs, hitMs))) {
      const last = entries.at(-1)!;
      if (event.kind === 'up' && !isDown) continue;
      if (event.kind !== 'move') isDown = event.kind === 'down';
      else if (event.ms - last.ms > 2 * SAMPLE_MS)
        entries.push({ kind: 'move', ms: event.ms - SAMPLE_MS, x: last.x, y: last.y, shape: 'arrow' });
      entries.push({ ...event, shape: 'arrow' });
    }
  }
  return entries;
}
