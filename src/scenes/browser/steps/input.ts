import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from '@playwright/test';
import { centreOf, clamp, distance, easeInOut, type Point } from '../../../util/geometry.js';
import type { Aim } from '../in-page/types.js';
import type { FrameCapture } from '../capture/frame-capture.js';
import type { CursorShape } from '../../../take/format.js';
import type { Modifier } from '../../../actions/keys.js';
import { curveThrough } from './path.js';

/** A hover effect is filmed for this long at most before the press; what is left of it plays on afterwards. */
const HOVER_MS = 130;
const DOUBLE_CLICK_MS = 700;
const NEARBY_PX = 30;
const FLICK_MS = 280;
/** A finger that has rested for this long, in real time, lifts without a fling. */
const FINGER_REST_MS = 120;

interface Move {
  /** Points to pass through on the way. */
  via?: Point[];
  /** A small adjustment after a move, which takes no longer than it must. */
  correcting?: boolean;
  /** Runs before each frame, with how far the pointer has come. */
  onFrame?: (offset: Point) => Promise<void>;
}

const between = (a: Point, b: Point, t: number): Point => ({ x: a.x + (b.x - a.x) * t, y: a.y + (b.y - a.y) * t });

/** The pointer and the keyboard, on the take's clock. */
export class Input {
  position: Point;
  private pressed = false;
  private shape: CursorShape = 'arrow';
  private held?: { by: 'mouse' | 'finger'; shape: CursorShape };

  constructor(private readonly capture: FrameCapture) {
    this.position = centreOf({ x: 0, y: 0, ...capture.screen.viewport });
  }

  private get page(): Page {
    return this.capture.tabs.active.page;
  }

  /** Notes that the pointer is now here. The journey is drawn later, so none of it is filmed. */
  noteArrival({ point, shape }: Pick<Aim, 'point' | 'shape'>): void {
    [this.position, this.shape] = [point, shape];
    this.capture.log?.point({ kind: 'arrive', ...point, shape });
  }

  /** Notes a press that shows in the next frame. */
  notePress(button?: 'right'): void {
    const { log, frameMs } = this.capture;
    for (const kind of ['down', 'up'] as const)
      log?.point({ kind, ...this.position, shape: this.shape, button }, frameMs);
  }

  /** Input takes coordinates in the page's own pixels, which a phone may have shrunk. */
  private async inPage({ x, y }: Point): Promise<[number, number]> {
    const zoom = this.capture.screen.mobile ? await this.page.evaluate(() => visualViewport?.scale ?? 1) : 1;
    return [x / zoom, y / zoom];
  }

  async hover(aim: Pick<Aim, 'point' | 'shape'>): Promise<void> {
    this.noteArrival(aim);
    if (!this.capture.screen.touch) await this.page.mouse.move(...(await this.inPage(aim.point)));
    await this.capture.tick({ force: true });
  }

  /** Arrives, and lets the hover effect show. */
  async approach(aim: Pick<Aim, 'point' | 'shape'>): Promise<void> {
    // Still time is not filmed, so two presses on one thing would otherwise come as quickly as a double click.
    if (this.pressed && distance(this.position, aim.point) < NEARBY_PX)
      await this.capture.tabs.advance(DOUBLE_CLICK_MS, false);
    this.pressed = true;
    await this.hover(aim);
    for (let ms = this.capture.frameMs; ms < HOVER_MS && (await this.capture.tick()).animating;)
      ms += this.capture.frameMs;
  }

  /** Presses and releases within one frame, so the page reacts on the very frame of the step's effect. */
  async press(options: { button?: 'right'; clickCount?: number } = {}): Promise<void> {
    const { capture, page } = this;
    const [x, y] = await this.inPage(this.position);
    this.notePress(options.button);
    const tap = capture.screen.touch && !options.button && !options.clickCount;
    await this.send(() => (tap ? page.touchscreen.tap(x, y) : page.mouse.click(x, y, options)));
    await capture.tick({ force: true });
  }

  /** Input that closes its own tab has done its job. */
  async send(act: () => Promise<void>): Promise<void> {
    const { page } = this;
    await act().catch((error: unknown) => {
      if (!page.isClosed() && !/closed/.test(String(error))) throw error;
    });
  }

  /** Holds keys down for as long as `act` takes. */
  async holding(keys: Modifier[], act: () => Promise<void>): Promise<void> {
    const { keyboard } = this.page;
    try {
      for (const key of keys) await keyboard.down(key);
      await act();
    } finally {
      // The tab may have closed.
      for (const key of keys) await keyboard.up(key).catch(() => undefined);
    }
  }

  private async touch(type: 'touchStart' | 'touchMove', point: Point): Promise<void> {
    const [x, y] = await this.inPage(point);
    await this.capture.tabs.active.touch(type, { x, y });
  }

  /** Presses and stays down, until `up`. A pointer that is about to `carry` something closes its hand. */
  async down({ mouse = false, carry = false } = {}): Promise<void> {
    const { capture, page, position } = this;
    const shape = carry && this.shape !== 'crosshair' && this.shape !== 'text' ? 'grabbing' : this.shape;
    this.held = { by: capture.screen.touch && !mouse ? 'finger' : 'mouse', shape };
    capture.log?.point({ kind: 'down', ...position, shape }, capture.frameMs);
    if (capture.screen.touch && mouse) await page.mouse.move(...(await this.inPage(position)));
    await (this.held.by === 'finger' ? this.touch('touchStart', position) : page.mouse.down());
    await capture.tick({ force: true });
  }

  async up(): Promise<void> {
    const { capture, page } = this;
    const tab = capture.tabs.active;
    capture.log?.point({ kind: 'up', ...this.position, shape: this.shape }, capture.frameMs);
    // The browser would fling the page on the real clock, by a distance that depends on how quickly we can film.
    if (this.held?.by === 'finger' && !capture.realtime) await sleep(FINGER_REST_MS);
    await this.send(() => (this.held?.by === 'finger' ? tab.touch('touchEnd') : page.mouse.up()));
    this.held = undefined;
    await capture.tick({ force: true });
  }

  /** Films one frame, in which the pointer passes these points while it is down. */
  private async pass(points: Point[], beforeFrame?: () => Promise<void> | undefined): Promise<void> {
    const { capture, held } = this;
    for (const point of points) {
      this.position = point;
      await (held?.by === 'finger'
        ? this.touch('touchMove', point)
        : this.page.mouse.move(...(await this.inPage(point))));
    }
    capture.log?.point({ kind: 'move', ...this.position, shape: held?.shape ?? this.shape }, capture.frameMs);
    await beforeFrame?.();
    await capture.tick({ force: true });
  }

  /** Moves while down, easing off at both ends. */
  async moveTo(to: Point, { via = [], correcting = false, onFrame }: Move = {}): Promise<void> {
    const from = this.position;
    const curve = via.length > 0 ? curveThrough([from, ...via, to]) : [];
    const length =
      curve.length > 0
        ? curve.reduce((sum, point, i) => sum + distance(curve[i - 1] ?? from, point), 0)
        : distance(from, to);
    const durationMs = correcting
      ? Math.min(length * 6, 400)
      : clamp(450 + length * 0.8, 500, via.length > 0 ? 5000 : 1300);
    const frames = Math.max(1, Math.round(durationMs / this.capture.frameMs));
    // The last position is sent twice: a drop target hears `dragover` only on the move after `dragenter`.
    for (let i = 1, passed = 0; i <= frames + (correcting ? 0 : 1); i++) {
      const t = Math.min(1, i / frames);
      const eased = 0.15 * t + 0.85 * easeInOut(t);
      // A pen gets every point of its curve, however many fall in one frame.
      const points = curve.slice(passed, (passed = Math.round(eased * curve.length)));
      await this.pass(curve.length > 0 && t < 1 ? points : [...points, between(from, to, eased)], () =>
        onFrame?.({ x: this.position.x - from.x, y: this.position.y - from.y }),
      );
    }
  }

  /** Moves quickly while down, and is still at speed when it gets there. */
  async flick(to: Point): Promise<void> {
    const from = this.position;
    const frames = Math.max(3, Math.round(FLICK_MS / this.capture.frameMs));
    for (let i = 1; i <= frames; i++) await this.pass([between(from, to, (i / frames) ** 1.4)]);
  }

  /** Real wheel events, one to a frame, in whole pixels that add up to `by`. */
  async wheel(by: Point, durationMs: number, ease: (t: number) => number = easeInOut): Promise<void> {
    const { capture, page } = this;
    const frames = Math.max(1, Math.round(durationMs / capture.frameMs));
    await page.mouse.move(...(await this.inPage(this.position)));
    for (let i = 0; i < frames; i++) {
      const part = (pixels: number): number =>
        Math.round(pixels * ease((i + 1) / frames)) - Math.round(pixels * ease(i / frames));
      if (part(by.x) !== 0 || part(by.y) !== 0) await page.mouse.wheel(part(by.x), part(by.y));
      await capture.tick({ force: true });
    }
  }

  /** What is under a resting pointer may have changed, and the cursor with it. */
  async refreshShape(): Promise<void> {
    const { log, filming } = this.capture;
    if (!filming || !log?.scene.pointer.length) return;
    const shape = await this.page
      .evaluate((point) => demoflyInPage.shapeAt(point), this.position)
      .catch(() => this.shape);
    const ms = Math.max(
      log.scene.pointer.at(-1)!.ms,
      Math.min(Math.floor(log.lastFrame!.ms), (log.step?.doneMs ?? 0) + 200),
    );
    if (shape !== this.shape) log.scene.pointer.push({ kind: 'move', ...this.position, shape, ms });
    this.shape = shape;
  }
}
