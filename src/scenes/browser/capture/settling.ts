import { setTimeout as sleep } from 'node:timers/promises';
import type { Loop } from '../../../take/format.js';
import type { FrameCapture, Tick } from './frame-capture.js';

/** Page time without a change, after which it counts as still. */
const QUIET_MS = 90;
/** A timer due within this long is probably part of the reaction: a debounce, or a staggered entrance. */
const TIMER_HORIZON_MS = 650;
/** The longest that a reaction is followed, by what drives it. */
const FOLLOW_MS = { animation: 8000, script: 4000, restless: 700 };
/** Real time given to requests that no `wait` step asked for. */
const ANSWER_MS = 4000;
const LOOP_MS = { longest: 4000, unknownPeriod: 1500 };
/** A wait is filmed in full for this long; later it is sampled, since the cut will shorten it. */
const FULL_WAIT_MS = 2500;

/** The shortest time in which every endless animation comes round. */
function commonPeriod(periodsMs: number[]): number | undefined {
  const longest = Math.max(...periodsMs);
  for (let total = longest; total > 0 && total <= LOOP_MS.longest; total += longest) {
    if (periodsMs.every((period) => Math.abs(total / period - Math.round(total / period)) < 0.02)) return total;
  }
  return undefined;
}

/** Decides how long to keep filming: until the page is still, but never for ever. */
export class Settling {
  /** Script kept the page moving to the end of the last settle. */
  private restless = false;
  private periodsMs: number[] = [];
  /** The loop recorded at the last rest, while the page has not been touched since. */
  private lastLoop?: { loop: Loop; frames: { ms: number; base: string }[] };
  private rested = false;

  constructor(private readonly capture: FrameCapture) {}

  /** Films the page's reaction to what was just done. Endless animations and open requests do not count. */
  async settle(): Promise<void> {
    const { capture } = this;
    const { network } = capture.tabs;
    let { answers } = network;
    this.rested = false;
    for (let quietMs = 0, elapsedMs = 0; ;) {
      const tick = await capture.tick();
      elapsedMs += tick.ms;
      this.periodsMs = tick.periodsMs.filter(Boolean);
      const moving = tick.animating || (tick.changed && (tick.scripted || tick.periodsMs.length === 0));
      const answered = network.answers !== answers && elapsedMs < 1500;
      answers = network.answers;
      quietMs = moving || answered ? 0 : quietMs + tick.ms;
      const still =
        quietMs >= (capture.realtime ? 3 * QUIET_MS : QUIET_MS) && quietMs + tick.nextTimerMs > TIMER_HORIZON_MS;
      if (still || elapsedMs >= FOLLOW_MS[tick.animating ? 'animation' : this.restless ? 'restless' : 'script']) {
        this.restless = !still && (this.restless || elapsedMs > 2 * quietMs);
        return;
      }
    }
  }

  /** Ticks no faster than real time until `ready` is true; false if `timeoutMs` passes first, on both clocks. */
  async waitFor(ready: () => Promise<boolean> | boolean, timeoutMs: number): Promise<boolean> {
    const { capture } = this;
    const began = performance.now();
    const fromMs = capture.log?.nowMs ?? 0;
    let [found, pageMs, shotAtMs] = [false, 0, 0];
    let tick: Tick | undefined;
    this.rested = false;
    while (
      !found &&
      (pageMs < timeoutMs || performance.now() - began < timeoutMs) &&
      performance.now() - began < 3 * timeoutMs
    ) {
      const behindMs = performance.now() - began - pageMs;
      if (behindMs < 0) await sleep(-behindMs);
      const sampling = pageMs > FULL_WAIT_MS;
      tick = await capture.tick({
        ms: sampling || !capture.filming ? Math.min(250, Math.max(capture.frameMs, behindMs)) : capture.frameMs,
        before: async () => {
          found = await ready();
          if (found || !sampling) return found || undefined;
          // Ever further apart, so that a wait of minutes stays small.
          if (pageMs - shotAtMs < pageMs / 12) return false;
          shotAtMs = pageMs;
          return undefined;
        },
      });
      pageMs += tick.ms;
      if (!found) this.periodsMs = tick.periodsMs.filter(Boolean);
    }
    capture.log?.waited(fromMs);
    return found;
  }

  /** Lets the cut lengthen the wait just filmed by repeating its spinner, instead of stopping it. */
  loopWait(fromMs: number): void {
    const { log, frameMs } = this.capture;
    const span = Math.min((log?.nowMs ?? 0) - frameMs - fromMs, FULL_WAIT_MS);
    if (!log || this.periodsMs.length === 0 || span < 300) return;
    const period = commonPeriod(this.periodsMs) ?? Infinity;
    log.scene.loops.push({
      startMs: fromMs,
      endMs: Math.round(fromMs + Math.min(period, span)),
      seamless: period <= span,
    });
  }

  /** Brings the page to where it can be held for any time: answered, sharp, and with a loop if it never stops. */
  async rest(): Promise<void> {
    const { capture } = this;
    const { network } = capture.tabs;
    if (this.rested) return this.repeatLoop();
    for (const deadline = Date.now() + ANSWER_MS; network.busy;) {
      const overdue = (): boolean => Date.now() > deadline && !capture.tabs.latency.holding;
      const answered = await this.waitFor(() => !network.busy || overdue(), ANSWER_MS);
      if (!answered || overdue()) network.giveUp();
      await this.settle();
    }
    await capture.refine();
    capture.log?.close();
    await this.recordLoop();
    this.rested = true;
  }

  /** In place of a rest, before a step that films what is going on: the cut may hold the picture here too. */
  async glance(): Promise<void> {
    const { capture } = this;
    if (this.rested) return this.repeatLoop();
    if (!capture.tabs.network.busy && !this.restless && this.periodsMs.length === 0) await capture.refine();
    capture.log?.close();
  }

  /** Something other than a step may have changed the page. */
  disturb(): void {
    this.rested = false;
  }

  private async recordLoop(): Promise<void> {
    const { capture, periodsMs } = this;
    const { log } = capture;
    this.lastLoop = undefined;
    if (!log || !capture.filming || (!this.restless && periodsMs.length === 0)) return;
    const period = this.restless || capture.realtime ? undefined : commonPeriod(periodsMs);
    const lengthMs = period ?? LOOP_MS.unknownPeriod;
    const [startMs, first] = [log.nowMs, log.scene.frames.length];
    // A whole number of frames to the period, so that its end meets its start.
    const ms = lengthMs / Math.max(1, Math.round(lengthMs / capture.frameMs));
    let seamless = period !== undefined;
    while (log.nowMs < startMs + lengthMs - 1) if ((await capture.tick({ ms })).scripted) seamless = false;
    const frames = log.scene.frames.slice(first);
    if (frames.length > 0) {
      this.lastLoop = { loop: { startMs, endMs: Math.ceil(log.nowMs - 0.01), seamless }, frames };
      log.scene.loops.push(this.lastLoop.loop);
    }
    log.close();
  }

  /** Nothing has touched the page since its loop was filmed, so the same frames serve again. */
  private async repeatLoop(): Promise<void> {
    const { log } = this.capture;
    log?.close();
    if (!log || !this.lastLoop || log.scene.loops.at(-1)?.endMs === log.nowMs) return;
    await this.capture.flush();
    const { loop, frames } = this.lastLoop;
    const shift = log.nowMs - loop.startMs;
    log.scene.frames.push(...frames.map((frame) => ({ ...frame, ms: Math.round((frame.ms + shift) * 100) / 100 })));
    log.scene.loops.push({ ...loop, startMs: log.nowMs, endMs: loop.endMs + shift });
    log.close();
  }
}
