import { setTimeout as sleep } from 'node:timers/promises';
import type { FrameCapture } from './frame-capture.js';
import { NEVER } from './reports.js';
import type { Settling } from './settling.js';

/** How long a result is waited for: when nothing is heard, when it is known to be coming, and while it is growing. */
const PATIENCE_MS = { silent: 4000, coming: 12_000, growing: 60_000 };
/** Characters by which a page grows when an answer adds to it. A feed that never ends only changes it. */
const GROWTH = 20;

/** What is still to come of a step, with no `wait` for it: a debounced search, a slow request, a stream, a socket's reply. */
export class Results {
  private readonly fromMs: number;
  /** When there was last reason to go on waiting. */
  private mark: { realMs: number; pageMs: number; textLength?: number };
  private overdue = false;

  constructor(
    private readonly capture: FrameCapture,
    private readonly settling: Pick<Settling, 'waitFor' | 'settle'>,
  ) {
    this.fromMs = capture.pageMs.now;
    this.mark = { realMs: performance.now(), pageMs: this.fromMs };
  }

  /** A server is at work. */
  private get asking(): boolean {
    const { tabs, report } = this.capture;
    return tabs.network.loading || report.receiving || report.unanswered.length > 0;
  }

  /** Something will come as the page's clock moves on. */
  private get due(): boolean {
    return this.capture.report.dueMs < NEVER || this.capture.report.streaming;
  }

  async film(): Promise<void> {
    const { capture, settling } = this;
    const isOver = async (): Promise<boolean> => !(this.asking || this.due) || (await this.checkOverdue());
    const mayHurry = (): boolean => !this.asking && capture.report.dueMs < NEVER;
    while (!this.overdue) {
      const heard = await this.listen();
      if (this.asking || this.due) {
        if (!(await settling.waitFor(isOver, 2 * PATIENCE_MS.growing, mayHurry))) this.overdue = true;
      } else if (!heard && !this.overdue) return;
      if (this.overdue) await this.giveUp();
      await settling.settle();
    }
  }

  /** Gives a socket time to reply, with the page's clock standing still. Returns whether the page changed meanwhile. */
  private async listen(): Promise<boolean> {
    const { capture } = this;
    const deadline = performance.now() + PATIENCE_MS.silent;
    while (capture.report.listening && !this.asking && !this.due && !this.overdue) {
      this.overdue = performance.now() > deadline;
      await sleep(30);
      if ((await capture.tick({ ms: 0.01, loopMs: 1000, before: () => false })).scripted) return true;
    }
    return false;
  }

  private async checkOverdue(): Promise<boolean> {
    const { report, tabs } = this.capture;
    const { streaming, ending, receiving, dueMs } = report;
    const now = { realMs: performance.now(), pageMs: this.capture.pageMs.now };
    const spentMs = now.pageMs - this.fromMs;
    if (streaming) this.mark.textLength ??= await tabs.active.textLength();
    else if (dueMs < NEVER && spentMs < PATIENCE_MS.coming) this.mark = now;
    const { realMs, pageMs, textLength: before = Infinity } = this.mark;
    if (now.realMs - realMs < PATIENCE_MS.silent || (this.due && now.pageMs - pageMs < PATIENCE_MS.silent))
      return false;
    const textLength = streaming ? await tabs.active.textLength() : 0;
    const growing = ending || textLength > before + GROWTH;
    this.mark = { ...now, textLength };
    this.overdue = spentMs >= (growing ? PATIENCE_MS.growing : streaming && receiving ? PATIENCE_MS.coming : 0);
    return this.overdue;
  }

  private async giveUp(): Promise<void> {
    const { capture } = this;
    const { unanswered, receiving } = capture.report;
    const what = unanswered[0] ? `${unanswered[0]} had no answer` : receiving && 'An answer was still coming in';
    if (what && capture.log?.step)
      capture.warnOnce(
        `${what} when filming went on. If the video should show its result, add a \`wait\` step for that.`,
      );
    capture.tabs.network.giveUp();
    await capture.tabs.active.giveUp();
  }
}
