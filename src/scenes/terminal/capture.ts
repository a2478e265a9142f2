import { setTimeout as sleep } from 'node:timers/promises';
import { FRAME_MS, type TakeWriter } from './take-writer.js';
import type { Shell } from './shell.js';

const POLL_MS = 3;
/** Output that pauses for this long is whole enough to show. */
const BREATH_MS = 6;

/** Films a shell. The take's clock runs only when it is told to, so a busy machine does not show in the take. */
export class ScreenCapture {
  /** While this is off, the shell goes on and nothing is kept. */
  rolling = false;
  private seenAt = -1;

  constructor(
    readonly shell: Shell,
    readonly writer: TakeWriter,
  ) {}

  advance(ms: number): void {
    if (this.rolling) this.writer.nowMs += ms;
  }

  shoot(): void {
    if (!this.rolling) return;
    this.seenAt = this.shell.heardAt;
    this.writer.add(this.shell.emulator.screen());
  }

  /** Since anything was sent or received. */
  get quietMs(): number {
    return performance.now() - Math.max(this.shell.heardAt, this.shell.sentAt);
  }

  /** The shell has answered the last input. */
  get answered(): boolean {
    return this.shell.heardAt > this.shell.sentAt;
  }

  /** Waits with the clock stopped. Says whether the condition came true. */
  async until(done: () => boolean, limitMs: number): Promise<boolean> {
    const deadline = performance.now() + limitMs;
    do {
      await sleep(POLL_MS);
      if (done()) return true;
    } while (performance.now() < deadline);
    return false;
  }

  /** Waits while filming in real time. The clock stops at the last thing that was seen, unless `whole`. */
  async film(done: () => boolean, limitMs: number, whole = false): Promise<boolean> {
    const [began, fromMs] = [performance.now(), this.writer.nowMs];
    let shotAt = began;
    const shoot = (): void => {
      shotAt = performance.now();
      this.advance(Math.max(1, fromMs + Math.round(Math.min(shotAt - began, limitMs)) - this.writer.nowMs));
      this.shoot();
    };
    const met = await this.until(() => {
      const sinceMs = performance.now() - shotAt;
      const drawn = this.quietMs >= BREATH_MS && !this.shell.emulator.terminal.modes.synchronizedOutputMode;
      if (this.shell.heardAt > this.seenAt && sinceMs >= FRAME_MS * (drawn ? 1 : 2)) shoot();
      return done();
    }, limitMs);
    if (whole || this.shell.heardAt > this.seenAt) shoot();
    return met;
  }

  /** Sends a key, and shows its echo at once however long that took. The key takes `keyMs` of the take. */
  async key(keys: string, keyMs: number): Promise<void> {
    const { shell } = this;
    // At the prompt an echo is certain. A program may show nothing, as for a password.
    const limitMs = shell.atPrompt && /^(\r|\P{Cc}+)$/u.test(keys) ? 2000 : 120;
    shell.send(keys);
    await this.until(() => this.answered || shell.exited, limitMs);
    await this.until(() => this.quietMs >= POLL_MS, FRAME_MS);
    // Sooner than this, programs take Escape and the next key for Alt and that key.
    if (keys === '\x1b') await sleep(110);
    this.advance(1);
    this.shoot();
    this.advance(Math.max(0, keyMs - 1));
  }

  /** Films until the screen has stopped changing, or for a moment if it never does. */
  async settle(quietMs = 80, limitMs = 600): Promise<void> {
    await this.film(() => this.quietMs >= quietMs, limitMs);
  }

  /** Waits for the prompt to be drawn whole, after the shell has announced it. */
  async prompt(limitMs: number): Promise<boolean> {
    const { shell } = this;
    if (!(await this.film(() => shell.atPrompt, limitMs, true))) return false;
    const { terminal } = shell.emulator;
    await this.until(() => shell.exited || terminal.buffer.active.cursorX > 0, 500);
    await this.settle(40, 400);
    return true;
  }
}
