import type { Modifier } from '../../actions/keys.js';
import { copyToClipboard } from '../../scenes/browser/in-page/caret.js';
import type { Point } from '../../util/geometry.js';
import type { LiveApp } from '../live-app.js';
import type { PointerInput } from '../protocol.js';

/** Passes the person's pointer and keys on to the app. On a touch screen, the pointer is a finger. */
export class RemoteInput {
  private held: Modifier[] = [];
  private touching = false;
  private position?: Point;

  constructor(private readonly app: LiveApp) {}

  /** Input that closes its own tab has done its job. */
  private send(act: () => Promise<void>): Promise<void> {
    return this.app.context.input.send(act);
  }

  /** Each event says which keys are down, so one that was let go elsewhere is never stuck. */
  private async hold(wanted: Modifier[]): Promise<void> {
    const { keyboard } = this.app.page;
    const held = this.held;
    this.held = wanted;
    for (const key of held) if (!wanted.includes(key)) await keyboard.up(key);
    for (const key of wanted) if (!held.includes(key)) await keyboard.down(key);
  }

  async move(point: Point, modifiers: Modifier[]): Promise<void> {
    const { tab, page, context } = this.app;
    await this.hold(modifiers);
    if (point.x === this.position?.x && point.y === this.position.y) return;
    this.position = point;
    if (this.touching) await this.send(() => tab.touch('touchMove', point));
    else if (!context.capture.screen.touch) await this.send(() => page.mouse.move(point.x, point.y));
  }

  async pointer({ kind, point, modifiers, button, clicks }: PointerInput): Promise<void> {
    const { tab, page, context } = this.app;
    // A new tab has a pointer of its own.
    if (kind === 'down') this.position = undefined;
    await this.move(point, modifiers);
    if (kind === 'move') return;
    if (context.capture.screen.touch && button === 'left') {
      if (kind === 'up' && !this.touching) return;
      this.touching = kind === 'down';
      return this.send(() => (kind === 'down' ? tab.touch('touchStart', point) : tab.touch('touchEnd')));
    }
    if (context.capture.screen.touch) await page.mouse.move(point.x, point.y);
    await this.send(() => page.mouse[kind]({ button, clickCount: clicks }));
  }

  async wheel(point: Point, by: Point, modifiers: Modifier[]): Promise<void> {
    const { mouse } = this.app.page;
    await this.move(point, modifiers);
    if (this.app.context.capture.screen.touch) await mouse.move(point.x, point.y);
    await this.send(() => mouse.wheel(by.x, by.y));
  }

  async press(keys: string): Promise<void> {
    await this.hold([]);
    await this.send(() => this.app.page.keyboard.press(keys));
  }

  async type(text: string): Promise<void> {
    const { keyboard } = this.app.page;
    await this.hold([]);
    await this.send(() => (text.length > 1 ? keyboard.insertText(text) : keyboard.type(text)));
  }

  /** With no text, it pastes what the app itself copied. */
  async paste(text: string): Promise<void> {
    if (text) await this.app.page.evaluate(copyToClipboard, text);
    await this.press('ControlOrMeta+v');
  }
}
