import { within } from '../../scenes/browser/capture/within.js';
import type { Entry } from '../journal.js';
import type { LiveApp } from '../live-app.js';
import type { StepList } from '../step-list.js';

/** What comes sooner than this after an action is its plain reaction, which every step waits for. */
const SLOW_MS = 800;
/** What comes later than this has another cause: after the action, or after a result that it already had. */
const LATEST_MS = { first: 300_000, further: 10_000 };
/** A result has to stay this long, unless the person acts on it first. */
const STEADY_MS = 300;

/** Adds a `wait` when the app takes its time to answer an action. */
export class Results {
  /** The `wait` that followed the last action. */
  entry?: Entry;
  private action?: { entry: Entry; at: number; atMs: number; answeredAt?: number };

  constructor(
    private readonly app: LiveApp,
    private readonly steps: StepList,
  ) {}

  /** The last step has just been done. */
  expect(): void {
    const { last, atMs } = this.steps;
    this.action = last && { entry: last, at: performance.now(), atMs };
    this.entry = undefined;
  }

  forget(): void {
    this.action = this.entry = undefined;
  }

  /** `isLast` says that the person is about to do something else. */
  async look(isLast = false): Promise<void> {
    const { action, app, steps } = this;
    const sinceMs = performance.now() - (action?.at ?? Infinity);
    if (!action || sinceMs < SLOW_MS || steps.last !== (this.entry ?? action.entry)) return;
    const { privacy, tabs } = app.context.capture;
    if (tabs.inTransit) return;
    const search = app.tab.inFrames((frame) => frame.evaluate((ms) => demoflyLive.findResult(ms), sinceMs - SLOW_MS));
    const [result] = ((await within(2000, search)) ?? [])
      .filter((each) => each !== undefined)
      .sort((a, b) => a.ageMs - b.ageMs);
    if (!result || (result.ageMs < STEADY_MS && !isLast) || privacy.scrub(result.text) !== result.text) return;
    const tookMs = sinceMs - result.ageMs;
    const { answeredAt } = action;
    const isInTime =
      answeredAt === undefined
        ? tookMs < LATEST_MS.first
        : tookMs > answeredAt + 200 && tookMs < answeredAt + LATEST_MS.further;
    if (!isInTime) return;
    action.answeredAt = tookMs;
    const timeout = tookMs > app.context.job.settings.timeout * 1.5 ? `${Math.ceil(tookMs / 500)}s` : undefined;
    const step = { verb: 'wait' as const, target: [{ text: result.text }], timeout };
    if (this.entry) steps.replace(this.entry, step);
    else this.entry = steps.add(step, { takesWord: false, atMs: Math.round(action.atMs + tookMs) });
  }
}
