import { setTimeout as sleep } from 'node:timers/promises';
import { distance, type Point } from '../util/geometry.js';
import type { Input, Order, Timed } from './protocol.js';

export type Message = Timed<Input | Order>;

const IDLE_MS = 150;
/** When input has piled up, the app still gets most of the time that it had between two actions. */
const PAUSE = { share: 0.8, longestMs: 2500, holdMs: 400 };
/** Moves closer than this to the last one are passed over while more are waiting. As a share of the picture. */
const NEAR = 0.03;

export interface Handlers {
  handle: (message: Message, isSkipped: boolean) => Promise<void>;
  /** Called a few times a second, also while the pointer is moving. */
  idle: () => Promise<void>;
}

/** Handles what the page sends one at a time and in order, however quickly it comes and however long each takes. */
export class InputQueue {
  private readonly waiting: Message[] = [];
  private wake = new AbortController();
  private last = { atMs: 0, doneAt: 0, isKey: false, isDown: false };
  private moved?: Point;
  private isStopped = false;

  push(message: Message): void {
    const last = this.waiting.at(-1);
    if (message.kind === 'wheel' && last?.kind === 'wheel' && distance(last.point, message.point) === 0)
      last.by = { x: last.by.x + message.by.x, y: last.by.y + message.by.y };
    else this.waiting.push(message);
    this.wake.abort();
  }

  /** Takes out the first message that is not just the pointer moving or coming up, if `wanted` says so. */
  takeNext(wanted: (message: Message) => boolean): Message | undefined {
    const index = this.waiting.findIndex(({ kind }) => kind !== 'move' && kind !== 'up');
    return index >= 0 && wanted(this.waiting[index]!) ? this.waiting.splice(index, 1)[0] : undefined;
  }

  has(wanted: (message: Message) => boolean): boolean {
    return this.waiting.some(wanted);
  }

  get isTyping(): boolean {
    return this.last.isKey && this.waiting.length % 8 !== 0 && this.waiting[0]?.kind === 'key';
  }

  stop(): void {
    this.isStopped = true;
    this.wake.abort();
  }

  private async keepPace(message: Message): Promise<void> {
    const { last } = this;
    const gapMs = message.atMs - last.atMs;
    const isTyping = message.kind === 'key' && last.isKey && gapMs < PAUSE.holdMs;
    const isRelease = message.kind === 'up' || (message.kind === 'move' && last.isDown);
    const keptMs = isRelease
      ? gapMs > PAUSE.holdMs && message.kind === 'up'
        ? gapMs
        : 0
      : isTyping
        ? 0
        : gapMs * PAUSE.share;
    const leftMs = Math.min(keptMs, PAUSE.longestMs) - (performance.now() - last.doneAt);
    if (leftMs > 0) await sleep(leftMs);
  }

  /** Runs until it is stopped. The handlers deal with their own errors. */
  async run({ handle, idle }: Handlers): Promise<void> {
    for (let idledAt = 0; !this.isStopped;) {
      const message = this.waiting.shift();
      if (message) {
        const { kind, atMs } = message;
        const isMove = message.kind === 'move';
        const isSkipped =
          isMove && this.waiting[0]?.kind === 'move' && !!this.moved && distance(this.moved, message.point) < NEAR;
        if (isMove && !isSkipped) this.moved = message.point;
        if (!isSkipped) await this.keepPace(message);
        await handle(message, isSkipped);
        if (!isMove || this.last.isDown)
          this.last = { atMs, doneAt: performance.now(), isKey: kind === 'key', isDown: kind === 'down' || isMove };
      } else if (performance.now() - idledAt > IDLE_MS) {
        await idle();
        idledAt = performance.now();
      } else {
        this.wake = new AbortController();
        await sleep(IDLE_MS, undefined, { signal: this.wake.signal }).catch(() => undefined);
      }
    }
  }
}
