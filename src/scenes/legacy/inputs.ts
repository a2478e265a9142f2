import type { ClipEvent, Stretch } from '../media/clip.js';
import type { Input } from './events.js';
import { isKind } from '../../take/verbs.js';

type TimedInput = Input & { ms: number };

/** The input with which a mark's step begins. */
function firstInput(mark: ClipEvent): Input['type'] | undefined {
  if (isKind(mark, 'click', 'stroke')) return 'down';
  if (isKind(mark, 'typing', 'key')) return 'key';
  return mark.action === 'hover' ? 'move' : undefined;
}

/** A press this soon after another is the second half of a double click. */
const DOUBLE_MS = 120;

/**
 * A spec logs a marker and then asks Playwright to act, which takes a while. This moves each mark to the input that
 * followed it, with its place on the page, and adds the clicks that had no marker.
 */
export function withInputs(stretch: Stretch, inputs: TimedInput[]): Stretch {
  const { fromMs, toMs = Infinity } = stretch;
  const marks = stretch.marks.map((mark, i): ClipEvent => {
    const nextMs = mark.untilMs ?? stretch.marks[i + 1]?.ms ?? toMs;
    const input = inputs.find(({ type, ms }) => type === firstInput(mark) && ms >= mark.ms - 2 && ms < nextMs);
    return input ? { ...mark, ms: input.ms, position: input.position, box: input.box } : mark;
  });
  const unmarked = inputs
    .filter(({ type, ms }) => type === 'down' && ms >= fromMs && ms < toMs)
    .filter(({ ms }) => !marks.some((mark) => mark.position && ms >= mark.ms && ms - mark.ms < DOUBLE_MS))
    .map(({ ms, position, box }): ClipEvent => ({ action: 'click', target: '', ms, position, box, added: true }));
  return { ...stretch, marks: [...marks, ...unmarked].sort((a, b) => a.ms - b.ms) };
}
