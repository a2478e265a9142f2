import type { CastRange } from './schema.js';
import type { PlacedTerminalStep, TerminalScene } from './groups.js';
import { InputError } from '../../util/errors.js';
import type { Size } from '../../util/geometry.js';
import { readText } from '../../util/text.js';
import { seconds } from '../../util/units.js';
import type { Privacy } from '../../record/privacy.js';
import type { TakeStep } from '../../take/format.js';
import { CAST_BYTES, parseCast, readResize, type Cast } from './asciicast.js';
import { Emulator } from './emulator.js';
import { isMark, locateMark, notOnScreen } from './marks.js';
import { FRAME_MS, TakeWriter } from './take-writer.js';

const IDLE_MS = 2000;

/** Makes a take from stretches of someone's recording. */
export class Playback {
  readonly writer: TakeWriter;
  emulator: Emulator;
  private readonly cast: Cast;
  private readonly idleMs: number;
  /** The next event to play. */
  private position = 0;

  constructor({ id, cast, steps }: TerminalScene, privacy: Privacy) {
    const { file, idleMs } = cast!;
    const parsed = parseCast(readText(file, CAST_BYTES), file);
    this.cast = { ...parsed, events: parsed.events.filter(({ code }) => code === 'o' || code === 'r') };
    this.idleMs = idleMs ?? parsed.idleMs ?? IDLE_MS;
    // The window is as large as the recording's ever was.
    const size = this.cast.events
      .flatMap((event) => (event.code === 'r' ? [readResize(event)!] : []))
      .reduce(
        (a, b): Size => ({ width: Math.max(a.width, b.width), height: Math.max(a.height, b.height) }),
        parsed.size,
      );
    this.emulator = new Emulator(parsed.size);
    this.writer = new TakeWriter(size, privacy);
    this.writer.begin(id);
    const first = steps.map(({ step }) => step).find((step) => step.verb === 'play');
    this.seek(first?.play.fromMs ?? 0);
    this.writer.add(this.emulator.screen());
  }

  private apply(): void {
    const event = this.cast.events[this.position++]!;
    const size = event.code === 'r' && readResize(event);
    if (size) this.emulator.terminal.resize(size.width, size.height);
    else this.emulator.write(event.data);
  }

  private seek(ms: number): void {
    const { events, size } = this.cast;
    if (this.position > 0 && events[this.position - 1]!.ms > ms)
      [this.emulator, this.position] = [new Emulator(size), 0];
    while ((events[this.position]?.ms ?? Infinity) < ms) this.apply();
  }

  private play({ fromMs, toMs = Infinity }: CastRange): void {
    const { writer, cast } = this;
    const lengthMs = cast.events.at(-1)?.ms ?? 0;
    if (fromMs > lengthMs)
      throw new InputError(`The recording ends at ${seconds(lengthMs)}.`, { fix: 'Choose an earlier stretch.' });
    this.seek(fromMs);
    let [clockMs, playedMs] = [++writer.nowMs, fromMs];
    writer.add(this.emulator.screen());
    for (let event; (event = cast.events[this.position]) && event.ms <= toMs;) {
      clockMs += Math.min(event.ms - playedMs, this.idleMs);
      playedMs = event.ms;
      this.apply();
      const next = cast.events[this.position];
      // Output that comes in a burst makes one frame.
      const waitMs = next && next.ms <= toMs ? next.ms - event.ms : Infinity;
      if (waitMs < FRAME_MS && clockMs - writer.nowMs < FRAME_MS * (waitMs < 5 ? 2 : 1)) continue;
      writer.nowMs = Math.round(clockMs);
      writer.add(this.emulator.screen());
    }
    if (toMs < lengthMs) writer.nowMs += Math.round(Math.min(toMs - playedMs, this.idleMs));
  }

  perform({ step, written }: PlacedTerminalStep, call: number): void {
    const { writer } = this;
    const startMs = writer.nowMs;
    const entry: Omit<TakeStep, 'doneMs' | 'endMs'> = {
      action: 'watch',
      target: written.subject,
      call,
      startMs,
      hitMs: startMs,
    };
    if (step.verb === 'play') this.play(step.play);
    else if (step.verb === 'watch') writer.nowMs += step.watch;
    else if (isMark(step)) {
      const screen = this.emulator.screen();
      const { missing, ...boxes } = locateMark(screen, step);
      if (missing) throw notOnScreen(missing, writer.describe(screen));
      if (step.verb === 'zoom') return;
      Object.assign(entry, boxes, { action: step.verb, target: writer.privacy.scrub(written.subject) });
    }
    const doneMs = writer.nowMs;
    writer.nowMs += FRAME_MS;
    writer.steps.push({ ...entry, doneMs, endMs: writer.nowMs });
  }
}
