import { setTimeout as sleep } from 'node:timers/promises';
import type { Report } from '../in-page/types.js';
import type { FrameCapture } from './frame-capture.js';
import { LoopRecorder } from './loop-recorder.js';
import { Redraws } from './redraws.js';
import { NEVER } from './reports.js';
import { Results } from './results.js';
import { LONGEST_LOOP_MS, commonPeriod } from './spinner-log.js';

/** Page time without a change, after which it counts as still. */
const QUIET_MS = 90;
/** A timer due within this long is probably part of the reaction, such as a staggered entrance. */
const TIMER_HORIZON_MS = 650;
/** The longest that a reaction is followed, by what drives it. */
const FOLLOW_MS = { animation: 8000, script: 4000, restless: 700 };
/** How much of a wait is filmed in full: its start, the progress after that, and until when new spinners. The rest is sampled. */
const FULL_WAIT_MS = { start: 2500, progress: 5000, spinners: 12_000 };
const LONGEST_STRIDE_MS = 250;
/** Real time that a wait may spend on taking pictures, beyond its timeout. */
const SLOW_MACHINE_MS = 60_000;

/** Decides how long to keep filming: until the page is still, but never for ever. */
export class Settling {
  /** Script kept the page moving to the end of the last settle. */
  private restless = false;
  private rested = false;
  /** The last step said how long to film, so an answer that is still streaming is left as it is for the next. */
  private watched = false;
  private readonly loops: LoopRecorder;

  constructor(private readonly capture: FrameCapture) {
    this.loops = new LoopRecorder(capture);
  }

  /** Films the page's reaction to what was just done. Endless animations, open requests and streams do not count. */
  async settle(): Promise<void> {
    const { capture } = this;
    const { network } = capture.tabs;
    let { answers } = network;
    this.rested = false;
    // A check takes pictures only where they decide something, and must decide as the take did: so the first picture
    // after an input or an animation always counts as a change.
    let comparable = false;
    const redraws = new Redraws(capture);
    const decides = ({ animating, scripted, periodsMs }: Report): boolean =>
      !animating && (scripted || periodsMs.length === 0);
    for (let quietMs = 0, elapsedMs = 0; ;) {
      const tick = await capture.tick({ compare: decides });
      elapsedMs += tick.ms;
      const changed = (tick.changed || (tick.dirty && !comparable)) && !(await redraws.showNothingNew(tick));
      const moving = tick.animating || (changed && decides(tick));
      if (tick.dirty) comparable = decides(tick);
      const answered = network.answers !== answers && elapsedMs < 1500;
      answers = network.answers;
      quietMs = moving || answered ? 0 : quietMs + tick.ms;
      const still =
        (tick.streaming && moving) ||
        (quietMs >= (capture.realtime ? 3 * QUIET_MS : QUIET_MS) && quietMs + tick.nextTimerMs > TIMER_HORIZON_MS);
      if (still || elapsedMs >= FOLLOW_MS[tick.animating ? 'animation' : this.restless ? 'restless' : 'script']) {
        this.restless = !still && (this.restless || elapsedMs > 2 * quietMs);
        return;
      }
    }
  }

  /**
   * Ticks until `ready` is true; false if `timeoutMs` passes first, on both clocks. It goes no faster than real time,
   * unless `mayHurry` says that nothing is awaited but the page's own clock.
   */
  async waitFor(
    ready: () => Promise<boolean> | boolean,
    timeoutMs: number,
    mayHurry = (): boolean => false,
  ): Promise<boolean> {
    const { capture } = this;
    const { frameMs, log } = capture;
    const began = performance.now();
    const fromMs = log?.nowMs ?? 0;
    let [found, pageMs, shotAtMs, progressMs, hurriedMs] = [false, 0, 0, 0, 0];
    let streamMs: number | undefined;
    const isProgress = ({ streaming, scripted, animating }: Report): boolean =>
      streaming || ((scripted || animating) && progressMs < FULL_WAIT_MS.progress);
    this.rested = false;
    for (let realMs = 0; !found && Math.min(pageMs, realMs) < timeoutMs; realMs = performance.now() - began) {
      const { report } = capture;
      if (realMs > 3 * timeoutMs + SLOW_MACHINE_MS && !report.streaming) break;
      const hurry = mayHurry();
      const behindMs = realMs + hurriedMs - pageMs;
      if (behindMs < 0 && hurry) hurriedMs -= behindMs;
      else if (behindMs < 0) await sleep(-behindMs);
      // The cut needs one whole turn of a spinner to keep it turning through the rest.
      const turnMs = Math.min(LONGEST_LOOP_MS, commonPeriod(report.periodsMs) ?? FULL_WAIT_MS.start);
      const turning = report.spinners.length > 0 && capture.spinners.steadyMs <= turnMs + frameMs;
      const sampling = pageMs > FULL_WAIT_MS.start && (!turning || pageMs > FULL_WAIT_MS.spinners);
      const strides = !capture.filming || (sampling ? !isProgress(report) : !report.dirty);
      const nextChangeMs = sampling && progressMs >= FULL_WAIT_MS.progress ? NEVER : report.nextTimerMs;
      const strideMs = Math.min(LONGEST_STRIDE_MS, hurry ? NEVER : behindMs, report.dueMs, nextChangeMs);
      const tick = await capture.tick({
        ms: frameMs * (strides ? Math.max(1, Math.floor(strideMs / frameMs)) : 1),
        before: async (now) => {
          found = await ready();
          if (found || !sampling || isProgress(now)) return found || undefined;
          // Ever further apart, so that a wait of minutes stays small.
          if (pageMs - shotAtMs < pageMs / 12) return false;
          shotAtMs = pageMs;
          return undefined;
        },
      });
      if (sampling && !tick.streaming && isProgress(tick)) progressMs += frameMs;
      if (report.streaming && log) streamMs ??= log.nowMs - tick.ms;
      pageMs += tick.ms;
    }
    log?.waited(fromMs, streamMs);
    return found;
  }

  /** Films for a given time, whatever the page does. */
  async watch(durationMs: number): Promise<void> {
    const { capture } = this;
    const began = performance.now();
    for (let ms = 0; ms < durationMs - 1;) {
      ms += (await capture.tick()).ms;
      // The server keeps real time, so the page must not run ahead of it.
      if (capture.tabs.network.busy) await sleep(Math.max(0, began + ms - performance.now()));
    }
    this.watched = true;
  }

  /** Brings the page to where it can be held for any time: answered, sharp, and with a loop if it never stops. */
  async rest(endsScene = false): Promise<void> {
    const { capture } = this;
    const interrupts = this.watched && !endsScene && capture.report.streaming;
    this.watched = false;
    if (this.rested && (interrupts || !capture.report.streaming)) return this.loops.repeat();
    if (!interrupts) await new Results(capture, this).film();
    await capture.refine();
    capture.log?.close();
    await this.loops.record(this.restless);
    this.rested = true;
  }

  /** In place of a rest, before a step that films what is going on: the cut may hold the picture here too. */
  async glance(): Promise<void> {
    const { capture } = this;
    const { streaming, periodsMs } = capture.report;
    this.watched = false;
    if (this.rested) return this.loops.repeat();
    if (!capture.tabs.network.busy && !streaming && !this.restless && !periodsMs.some(Boolean)) await capture.refine();
    capture.log?.close();
    // A scene's opening is always held. A loop of known period takes none of the page's time, so the step misses nothing.
    if (capture.log?.scene.steps.length === 0 && !capture.realtime && commonPeriod(periodsMs.filter(Boolean)))
      await this.loops.record(false);
  }

  /** Something other than a step may have changed the page. */
  disturb(): void {
    this.rested = false;
  }
}
