import { setTimeout as sleep } from 'node:timers/promises';
import type { RawInput } from '../in-page/types.js';
import { untraced } from '../untraced.js';
import type { SessionContext } from './context.js';

/** Stillness longer than this is left out of the take. */
const GAP_MS = 300;

/**
 * Keeps the page's clock running while a spec does things of its own, such as `page.click` or `expect`, and writes
 * down what it sees as steps.
 */
export class FreeRun {
  private running?: Promise<void>;
  private stopping = new AbortController();
  private quietMs = 0;
  /** Whether it has ticked since the last step. */
  private ran = false;

  /** `onTick` lets the director open a scene that the spec did not name. */
  constructor(
    private readonly context: SessionContext,
    private readonly onTick: () => Promise<void>,
  ) {}

  start(): void {
    this.stopping = new AbortController();
    this.running = this.run(this.stopping.signal);
    // A failure is met when it is stopped.
    this.running.catch(() => undefined);
  }

  async halt(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    this.stopping.abort();
    await running;
  }

  /** Halts, and lets whatever the spec did come to rest. */
  async stop(): Promise<void> {
    const { context } = this;
    await this.halt();
    const inputs = await context.capture.tabs.active.peekInputs();
    if (!this.ran && !inputs) return;
    this.ran = false;
    await this.tick();
    await context.settling.settle();
  }

  private async run(signal: AbortSignal): Promise<void> {
    const pause = (ms: number): Promise<unknown> =>
      sleep(Math.max(0, ms), undefined, { signal }).catch(() => undefined);
    this.quietMs = 0;
    // Between two steps there is nothing to do.
    await pause(15);
    while (!signal.aborted) {
      const began = performance.now();
      this.ran = true;
      await untraced(this.context.capture.tabs.active.page, () => this.onTick().then(() => this.tick()));
      await pause(this.context.capture.frameMs - (performance.now() - began));
    }
  }

  private async tick(): Promise<void> {
    const { capture, settling } = this.context;
    settling.disturb();
    const tick = await capture.tick({
      before: ({ inputs, dirty }) => {
        if (inputs.length > 0) this.note(inputs);
        else if (dirty && (this.quietMs > GAP_MS || !capture.log?.step))
          capture.log?.begin({ action: 'wait', target: 'the page', added: true });
        return inputs.length > 0 || undefined;
      },
    });
    this.quietMs = tick.changed || tick.inputs.length > 0 ? 0 : this.quietMs + tick.ms;
    if (tick.inputs.length > 0) capture.log?.done();
  }

  private note(inputs: RawInput[]): void {
    const { capture, input } = this.context;
    const { log } = capture;
    const pointer = inputs.findLast(({ kind }) => kind === 'down') ?? inputs.findLast(({ kind }) => kind === 'move');
    const action = pointer ? (pointer.kind === 'down' ? 'click' : 'hover') : 'type';
    if (!log || (action === 'type' && log.step?.action === 'type' && log.step.call === undefined)) return;
    log.begin({ action, target: 'the page' });
    log.hit(capture.frameMs);
    if (pointer) input.noteArrival({ point: { x: pointer.x, y: pointer.y }, shape: pointer.shape });
    if (action === 'click') input.notePress();
  }
}
