import type { Page } from '@playwright/test';
import { centreOf, clamp, distance, easeInOut, type Box, type Point } from '../../../util/geometry.js';
import type { Aim } from '../in-page/types.js';
import type { FrameCapture } from '../capture/frame-capture.js';
import { KEY_MS } from '../../../take/quality.js';
import type { CursorShape } from '../../../take/format.js';

/** A hover effect is filmed for this long at most before the press; what is left of it plays on afterwards. */
const HOVER_MS = 130;
const DOUBLE_CLICK_MS = 700;
const NEARBY_PX = 30;

/** The pointer and the keyboard, on the take's clock. */
export class Input {
  position: Point;
  private pressed = false;
  private shape: CursorShape = 'arrow';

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

  async type(text: string): Promise<void> {
    const { capture, page } = this;
    if (!capture.filming) return page.keyboard.type(text);
    const strides = Math.max(1, Math.round(KEY_MS / capture.frameMs));
    for (const { segment } of new Intl.Segmenter().segment(text)) {
      // An emoji of several code points must arrive whole.
      await (segment.length > 1 ? page.keyboard.insertText(segment) : page.keyboard.type(segment));
      for (let i = 0; i < strides; i++) await capture.tick({ ms: KEY_MS / strides, force: i === 0 });
    }
  }

  /** Carries what is under the pointer to a point. `ghost` is the box of an HTML5 draggable. */
  async drag(to: () => Promise<Point>, ghost?: Box): Promise<void> {
    const { capture, page } = this;
    const { log, frameMs, screen } = capture;
    const tab = capture.tabs.active;
    const from = this.position;
    const picture = ghost && capture.filming && !screen.touch ? await tab.crop(ghost) : undefined;
    const touch = async (type: 'touchStart' | 'touchMove', point: Point): Promise<void> => {
      const [x, y] = await this.inPage(point);
      await tab.touch(type, { x, y });
    };
    const shape = this.shape === 'crosshair' || this.shape === 'text' ? this.shape : 'grabbing';
    log?.point({ kind: 'down', ...from, shape }, frameMs);
    await (screen.touch ? touch('touchStart', from) : page.mouse.down());
    await capture.tick({ force: true });
    const end = await to();
    if (picture)
      await page.evaluate(([png, box]) => demoflyInPage.showGhost(png, box), [[...picture], ghost!] as const as [
        number[],
        Box,
      ]);

    const frames = Math.round(clamp(450 + distance(from, end) * 0.8, 500, 1300) / frameMs);
    // The last position is sent twice: a drop target hears `dragover` only on the move after `dragenter`.
    for (let i = 1; i <= frames + 1; i++) {
      const t = Math.min(1, i / frames);
      const eased = 0.15 * t + 0.85 * easeInOut(t);
      const offset = { x: (end.x - from.x) * eased, y: (end.y - from.y) * eased };
      this.position = { x: from.x + offset.x, y: from.y + offset.y };
      log?.point({ kind: 'move', ...this.position, shape }, frameMs);
      await (screen.touch ? touch('touchMove', this.position) : page.mouse.move(...(await this.inPage(this.position))));
      if (picture) await page.evaluate((by) => demoflyInPage.moveGhost(by), offset);
      await capture.tick({ force: true });
    }
    if (picture) await page.evaluate(() => demoflyInPage.moveGhost(undefined));
    log?.point({ kind: 'up', ...this.position, shape: this.shape }, frameMs);
    await (screen.touch ? tab.touch('touchEnd') : page.mouse.up());
    await capture.tick({ force: true });
  }

  /** For pages that scroll by script, such as maps and canvases. */
  async wheel(pixels: number, durationMs: number): Promise<void> {
    const frames = Math.round(durationMs / this.capture.frameMs);
    await this.page.mouse.move(this.position.x, this.position.y);
    for (let i = 0; i < frames; i++) {
      await this.page.mouse.wheel(0, pixels * (easeInOut((i + 1) / frames) - easeInOut(i / frames)));
      await this.capture.tick({ force: true });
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
