import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Dialog } from '@playwright/test';
import { centreOf, type Box } from '../../../util/geometry.js';
import type { FrameCapture } from '../capture/frame-capture.js';
import { Tab } from '../capture/tab.js';
import type { StepOptions } from '../fixture.js';
import { KEY_MS } from '../../../take/quality.js';
import type { Input } from './input.js';
import { chooserHtml, dialogHtml, listHtml, overPage, type ListOption } from './native-html.js';

/**
 * Acts out what a headless browser does not show: a `select` step's list, dialogs and the file chooser. Each is drawn in a
 * page of our own, over the last picture, so the app never knows. Each ends with the pointer pressing; the caller then
 * gives the app its answer.
 */
export class NativeUi {
  private side?: Tab;

  constructor(
    private readonly capture: FrameCapture,
    private readonly input: Input,
    private readonly dark: boolean,
  ) {}

  private vet(text: string, element: string): string {
    return this.capture.privacy.vet(text, this.capture.log?.scene.sceneId ?? '', element);
  }

  private async open(widget: string): Promise<Tab> {
    const { capture } = this;
    const { viewport, scale } = capture.screen;
    if (!this.side) {
      const context = await capture.tabs.active.page
        .context()
        .browser()!
        .newContext({ viewport, deviceScaleFactor: scale });
      this.side = await Tab.attach(await context.newPage(), { ...capture.screen, mobile: false });
    }
    await this.side.page.mouse.move(0, 0);
    await this.side.page.setContent(overPage((await capture.shownImage())!, widget, this.dark));
    await this.side.page.evaluate(() => document.querySelector('input')?.select());
    await this.film();
    capture.log?.done();
    return this.side;
  }

  private async film(ms: number = this.capture.frameMs): Promise<void> {
    const png = await this.side?.screenshot();
    this.capture.log!.nowMs += ms;
    if (png) await this.capture.show(png);
  }

  private async pressOn(selector: string, words: string): Promise<void> {
    const { capture, input } = this;
    const { page } = this.side!;
    const box = (await page.locator(selector).first().boundingBox())!;
    const point = { ...centreOf(box), x: box.x + Math.min(box.width / 2, 120) };
    capture.log?.begin({ action: 'dialog', target: words, box, added: true });
    input.noteArrival({ point, shape: 'arrow' });
    await page.mouse.move(point.x, point.y);
    await this.film();
    capture.log?.hit(capture.frameMs);
    input.notePress();
  }

  async pick(options: ListOption[], index: number, box: Box, masked: boolean): Promise<void> {
    if (!this.capture.filming) return;
    const shown = options.map((option) => ({
      ...option,
      label: masked ? '••••••' : this.vet(option.label, "a select's list"),
    }));
    await this.open(listHtml(shown, index, box, this.capture.screen.viewport));
    await this.pressOn('#ok', shown[index]!.label);
  }

  async choose(files: string[]): Promise<void> {
    if (!this.capture.filming) return;
    const listed = files.map((file) => ({
      name: this.vet(basename(file), 'the file chooser'),
      bytes: statSync(file).size,
    }));
    const { page } = await this.open(chooserHtml(listed));
    await this.pressOn('.pick', listed[0]!.name);
    await page.locator('.pick').evaluateAll((rows) => rows.forEach((row) => row.classList.add('picked')));
    await this.film();
    await this.pressOn('#ok', 'Open');
  }

  async answer(dialog: Dialog, reply: StepOptions['dialog'] = 'accept'): Promise<void> {
    const text = typeof reply === 'object' ? reply.text : undefined;
    try {
      if (this.capture.filming && this.capture.log?.lastFrame) await this.actOut(dialog, reply === 'dismiss', text);
    } finally {
      // A spec's own handler may have answered first.
      await (reply === 'dismiss' ? dialog.dismiss() : dialog.accept(text ?? dialog.defaultValue())).catch(
        () => undefined,
      );
    }
  }

  private async actOut(dialog: Dialog, dismiss: boolean, text?: string): Promise<void> {
    const { log, host, frameMs } = this.capture;
    const where = `the ${dialog.type()} dialog`;
    const { page } = await this.open(
      dialogHtml(dialog.type(), host, this.vet(dialog.message(), where), this.vet(dialog.defaultValue(), where)),
    );
    if (text !== undefined && dialog.type() === 'prompt') {
      log?.begin({ action: 'type', target: 'prompt', added: true, box: (await page.locator('input').boundingBox())! });
      log?.hit(frameMs);
      for (const { segment } of new Intl.Segmenter().segment(this.vet(text, where))) {
        await page.keyboard.insertText(segment);
        await this.film(KEY_MS);
      }
      log?.done();
    }
    await (dismiss && dialog.type() !== 'alert' ? this.pressOn('#cancel', 'Cancel') : this.pressOn('#ok', 'OK'));
  }

  async close(): Promise<void> {
    await this.side?.page.context().close();
  }
}
