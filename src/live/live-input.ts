import { within } from '../scenes/browser/capture/within.js';
import { isWrite } from '../scenes/browser/writes.js';
import { clamp, type Point } from '../util/geometry.js';
import { Gestures } from './gestures/index.js';
import type { InputQueue, Message } from './input-queue.js';
import type { LiveApp } from './live-app.js';
import { Prompts } from './prompts.js';
import type { Input, State, Timed, Tool } from './protocol.js';
import type { Secrets } from './secrets.js';
import type { StepList } from './step-list.js';

/** A new page gets this long to load before input that was sent earlier reaches it. */
const LOADING_MS = 5000;

/** Sends the person's input where it belongs: to the app and the list, to the app alone, or to a tool. */
export class LiveInput {
  readonly prompts: Prompts;
  readonly gestures: Gestures;
  isSigningIn = false;
  tool?: Tool;
  private isPointing = false;
  private hasActed = false;
  private pointer?: Point;
  private cursor = 'default';

  constructor(
    private readonly app: LiveApp,
    queue: InputQueue,
    private readonly steps: StepList,
    secrets: Secrets,
    private readonly hooks: { onChange: () => void; onCopied: (text: string) => void; onWrite: () => void },
  ) {
    this.prompts = new Prompts(app, queue, hooks.onChange);
    this.gestures = new Gestures(app, steps, secrets);
    app.page.context().on('request', (request) => {
      if (!this.isSigningIn && steps.atMs > 0 && isWrite(request)) hooks.onWrite();
    });
  }

  get isGone(): boolean {
    return this.app.context.capture.tabs.all.every(({ crashed }) => crashed);
  }

  get state(): Partial<State> {
    const { app, tool, cursor, prompts } = this;
    return {
      ...prompts.state,
      tool,
      cursor,
      ...(!this.isGone && { address: app.context.capture.privacy.scrub(app.address) }),
    };
  }

  /** From shares of the picture to the page's pixels, which a phone may have shrunk. */
  private async toPage({ x, y }: Point): Promise<Point> {
    const { viewport, mobile } = this.app.context.capture.screen;
    const zoom = mobile ? await this.app.page.evaluate(() => visualViewport?.scale ?? 1) : 1;
    const along = (share: number, side: number): number => Math.round(clamp(share * side, 0, side - 1) / zoom);
    return { x: along(x, viewport.width), y: along(y, viewport.height) };
  }

  async handle(message: Message, isSkipped: boolean): Promise<void> {
    const { app, prompts, gestures } = this;
    const { tabs } = app.context.capture;
    let input = message as Timed<Input>;
    if (input.kind !== 'up' && tabs.inTransit) await within(LOADING_MS, tabs.arrive());
    if ('point' in input && input.point) input = { ...input, point: (this.pointer = await this.toPage(input.point)) };
    if (input.kind === 'paste') input = { ...input, text: prompts.toPaste(input.text) };
    const { chooser } = prompts;
    if (/^(down|key|files)$/.test(input.kind)) prompts.chooser = undefined;
    this.hasActed ||= input.kind === 'up' || (input.kind === 'key' && input.modifiers.length > 0);

    if (this.isSigningIn) return isSkipped ? undefined : gestures.passOn(input);
    if (this.tool || this.isPointing) return this.point(input);
    await gestures.record(input, isSkipped, chooser);
    this.noteAnswer();
  }

  /** A tool takes one click, which the app never hears of. */
  private async point(input: Timed<Input>): Promise<void> {
    const { tool } = this;
    if (input.kind === 'up') this.isPointing = false;
    else if (input.kind === 'key' && input.key === 'Escape') this.tool = undefined;
    else if (input.kind === 'down' && tool) {
      [this.tool, this.isPointing] = [undefined, true];
      await this.gestures.pointAt(tool, input.point, input.atMs);
    } else if (!this.isPointing) await this.gestures.record(input, false);
  }

  private noteAnswer(): void {
    const { steps } = this;
    const dialog = this.prompts.takeAnswer();
    const entry = steps.before.findLast(({ recorded }) => recorded?.verb !== 'wait');
    if (dialog && entry?.recorded && !this.isSigningIn) steps.replace(entry, { ...entry.recorded, dialog });
  }

  /** Called while there is no input. */
  async watch(): Promise<void> {
    const { app, pointer, prompts } = this;
    await app.keepUp();
    if (app.context.capture.tabs.inTransit) return;
    this.noteAnswer();
    if (!this.isSigningIn && !this.tool) await this.gestures.watch();
    if (pointer) this.cursor = await app.page.evaluate((at) => demoflyInPage.shapeAt(at), pointer);
    const copied = this.hasActed ? await prompts.takeCopied() : undefined;
    this.hasActed = false;
    if (copied) this.hooks.onCopied(copied);
  }
}
