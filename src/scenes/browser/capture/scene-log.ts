import type { Size } from '../../../util/geometry.js';
import type { PointerEntry, TakeFrame, TakeScene, TakeStep } from '../../../take/format.js';

export type StepFacts = Omit<TakeStep, 'startMs' | 'hitMs' | 'doneMs' | 'endMs'>;

const endWaits = ({ waits = [], endMs }: TakeStep): TakeStep['waits'] =>
  waits.map((wait) => ({ ...wait, endMs: Math.min(wait.endMs, endMs) })).filter((wait) => wait.endMs > wait.startMs);

/** One scene as it is written down. Its clock drops the time in which nothing happened. */
export class SceneLog {
  readonly scene: TakeScene;
  nowMs = 0;
  private open?: TakeStep;

  constructor(sceneId: string, viewport: Size, touch: boolean, continues: boolean) {
    this.scene = { sceneId, viewport, touch, continues, durationMs: 0, frames: [], steps: [], pointer: [], loops: [] };
  }

  get step(): TakeStep | undefined {
    return this.open;
  }

  get lastFrame(): TakeFrame | undefined {
    return this.scene.frames.at(-1);
  }

  /** A frame for this moment, whose image is yet to be filled in. */
  addFrame(url?: string): TakeFrame {
    const frame = { ms: Math.round(this.nowMs * 100) / 100, base: '', url };
    this.scene.frames.push(frame);
    return frame;
  }

  begin(facts: StepFacts): TakeStep {
    this.close();
    this.open = { ...facts, startMs: this.nowMs, hitMs: this.nowMs, doneMs: this.nowMs, endMs: this.nowMs };
    this.scene.steps.push(this.open);
    return this.open;
  }

  /** The open step takes effect in the frame `aheadMs` from now. */
  hit(aheadMs: number): void {
    if (this.open) this.open.hitMs = this.open.doneMs = Math.round(this.nowMs + aheadMs);
  }

  done(): void {
    if (this.open) this.open.doneMs = Math.max(this.open.hitMs, Math.round(this.nowMs));
  }

  point(entry: Omit<PointerEntry, 'ms'>, aheadMs = 0): void {
    this.scene.pointer.push({
      ...entry,
      ms: Math.round(this.nowMs + aheadMs),
      x: Math.round(entry.x * 10) / 10,
      y: Math.round(entry.y * 10) / 10,
    });
  }

  /** The time since `fromMs` went on waiting for the app, whose answer began to stream in at `streamMs`. */
  waited(fromMs: number, streamMs = this.nowMs): void {
    const [startMs, middleMs, endMs] = [fromMs, streamMs, this.nowMs].map(Math.round) as [number, number, number];
    if (this.open && middleMs > startMs) (this.open.waits ??= []).push({ startMs, endMs: middleMs });
    if (this.open && endMs > middleMs) (this.open.waits ??= []).push({ startMs: middleMs, endMs, streamed: true });
  }

  /**
   * What the open step waits for was there by `ms`, while the step before was still being filmed. The wait takes over
   * from that frame, so that it is the one to land on a word. What came with that step's own input cannot be moved.
   */
  foundEarlier(ms: number): void {
    const [before, step] = [this.scene.steps.at(-2), this.open];
    if (!step) return;
    step.waits = undefined;
    const frame = this.scene.frames.find((each) => each.ms >= ms - 0.5);
    const hitMs = Math.ceil(frame?.ms ?? 0);
    if (!before || hitMs <= before.doneMs + 1 || hitMs > before.endMs) return;
    before.endMs = step.startMs = hitMs - 1;
    before.waits &&= endWaits(before);
    step.hitMs = hitMs;
    step.waits = [{ startMs: step.startMs, endMs: hitMs }];
  }

  /** Ends the open step at its last change, and takes the clock back to there. */
  close(): void {
    const step = this.open;
    const { loops, pointer, steps } = this.scene;
    const floor = Math.max(
      step?.doneMs ?? 0,
      steps.at(-1)?.endMs ?? 0,
      loops.at(-1)?.endMs ?? 0,
      pointer.at(-1)?.ms ?? 0,
    );
    this.nowMs = this.scene.durationMs = Math.ceil(Math.max(floor, this.lastFrame?.ms ?? 0));
    this.open = undefined;
    if (!step) return;
    step.endMs = this.nowMs;
    step.waits &&= endWaits(step);
  }
}
