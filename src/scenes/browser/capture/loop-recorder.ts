import type { Loop, TakeFrame } from '../../../take/format.js';
import type { FrameCapture } from './frame-capture.js';
import { findRepeats, sampleFrame } from './repeats.js';
import type { SceneLog } from './scene-log.js';
import { commonPeriod, LONGEST_LOOP_MS } from './spinner-log.js';

/** How long a page is filmed whose motion has no known period. */
const SAMPLE_MS = 1500;

/** Films what the cut shows while it holds a page that never comes to rest. */
export class LoopRecorder {
  /** What was filmed at the last rest: a loop of the whole page, or time in which the page ran on. */
  private last?: { loop: Loop; frames: TakeFrame[] } | 'ran on';
  /** The step after which that was, or the scene if it had none yet. */
  private after?: object;

  constructor(private readonly capture: FrameCapture) {}

  /** `restless` is a page that script keeps moving. */
  async record(restless: boolean): Promise<void> {
    const { log, filming, keepsFrames, realtime, report } = this.capture;
    const periodsMs = report.periodsMs.filter(Boolean);
    [this.last, this.after] = [undefined, log?.scene.steps.at(-1) ?? log];
    if (!log || !filming || (!restless && periodsMs.length === 0)) return;
    const longest = Math.max(...periodsMs);
    if (restless || realtime || longest > LONGEST_LOOP_MS) await this.runOn(log);
    else if (keepsFrames) await this.goRound(log, commonPeriod(periodsMs) ?? longest);
    log.close();
  }

  /** Nothing has touched the page since its loop was filmed, so a loop of the whole page serves again. */
  async repeat(): Promise<void> {
    const { capture, last } = this;
    const { log } = capture;
    log?.close();
    const after = log?.scene.steps.at(-1) ?? log;
    if (!log || !last || after === this.after) return;
    this.after = after;
    if (last === 'ran on') await this.runOn(log);
    else {
      await capture.flush();
      const { loop, frames } = last;
      const shift = log.nowMs - loop.startMs;
      log.scene.frames.push(...frames.map((frame) => ({ ...frame, ms: Math.round((frame.ms + shift) * 100) / 100 })));
      log.scene.loops.push({ ...loop, startMs: log.nowMs, endMs: loop.endMs + shift });
    }
    log.close();
  }

  /** The page's clock stands still and only its endless animations move, so there is nothing else to be repeated. */
  private async goRound(log: SceneLog, loopMs: number): Promise<void> {
    const [startMs, first] = [log.nowMs, log.scene.frames.length];
    // A whole number of frames to the period, so that its end meets its start.
    const count = Math.max(1, Math.round(loopMs / this.capture.frameMs));
    let scripted = false;
    for (let i = 0; i < count; i++)
      scripted = (await this.capture.tick({ ms: loopMs / count, loopMs })).scripted || scripted;
    const frames = log.scene.frames.slice(first);
    if (frames.length === 0) return;
    const loop = { startMs, endMs: Math.ceil(log.nowMs - 0.01), seamless: true };
    // Something that does not wait for the clock, such as a worker's result, may have come in between.
    await (scripted ? this.addLoop(log, loop) : log.scene.loops.push(loop));
    this.last = scripted ? 'ran on' : { loop, frames };
  }

  /** Lets the page run. What is seen to come round again is repeated by the cut; the rest is played once. */
  private async runOn(log: SceneLog): Promise<void> {
    const { capture } = this;
    const { store, frameMs, screen } = capture;
    const [startMs, first] = [log.nowMs, log.scene.frames.length];
    const samples = new Map<TakeFrame, Uint8Array>();
    const shown: TakeFrame[] = [];
    await capture.flush();
    if (store?.previous) samples.set(log.lastFrame!, sampleFrame(store.previous, screen.viewport));
    if (store) store.onPixels = (frame, pixels) => samples.set(frame, sampleFrame(pixels, screen.viewport));
    while (log.nowMs < startMs + SAMPLE_MS - 1) {
      await capture.tick();
      shown.push(log.lastFrame!);
    }
    await capture.flush();
    if (store) store.onPixels = undefined;
    this.last = 'ran on';
    if (log.scene.frames.length === first) return;
    const frames = shown.flatMap((frame) => (samples.has(frame) ? [samples.get(frame)!] : []));
    const found = findRepeats(frames, screen.viewport);
    const span = { startMs, endMs: Math.ceil(log.nowMs - 0.01) };
    if (found)
      log.scene.loops.push({ ...span, seamless: true, regions: found.regions, periodMs: found.period * frameMs });
    else await this.addLoop(log, span);
  }

  /** A loop in which only spinners repeat, and only those that were left alone all through it. */
  private async addLoop(log: SceneLog, { startMs, endMs }: Pick<Loop, 'startMs' | 'endMs'>): Promise<void> {
    await this.capture.flush();
    const [spinning] = this.capture.spinners.loopsBetween(startMs, endMs, log.scene.frames);
    const throughout = spinning && spinning.endMs - spinning.startMs > endMs - startMs - 3;
    log.scene.loops.push({ seamless: false, regions: [], ...(throughout && spinning), startMs, endMs });
  }
}
