import type { CDPSession, Frame, Page, Request } from '@playwright/test';
import type { Leak } from '../../../record/privacy-config.js';
import { DemoflyError } from '../../../util/errors.js';
import type { Box, Size } from '../../../util/geometry.js';
import type { TickRequest } from '../in-page/time/types.js';
import type { Readiness, Report } from '../in-page/types.js';
import { mergeReports } from './reports.js';
import { TabTime } from './tab-time.js';
import type { Damage } from '../in-page/damage.js';
import { within } from './within.js';

export interface Display {
  viewport: Size;
  scale: number;
  mobile: boolean;
  touch: boolean;
}

const SCREENSHOT_MS = { again: 5000, longest: 45_000 };
/** One browser tab: its clock and its pixels. */
export class Tab {
  /** The document that has been given time to load, and may be filmed. */
  shownDocument?: number;
  /** When the page asked for a new window that has not appeared yet. */
  openedWindowAt?: number;
  crashed = false;
  private navigation?: Request | 'requested';
  private navigationAt = 0;
  private liveFrame?: Buffer;
  private readonly stuck = new Set<Frame>();
  private readonly time: TabTime;

  private constructor(
    readonly page: Page,
    readonly cdp: CDPSession,
    private readonly screen: Display,
  ) {
    this.time = new TabTime(page, cdp);
  }

  static async attach(page: Page, screen: Display): Promise<Tab> {
    const tab = new Tab(page, await page.context().newCDPSession(page), screen);
    const { cdp } = tab;
    const { viewport, scale, mobile } = screen;
    tab.listen();
    // A pop-up asks for its own size, and a screenshot would undo emulation that another session had set.
    if (page.viewportSize()?.width !== viewport.width || page.viewportSize()?.height !== viewport.height)
      await page.setViewportSize(viewport);
    await Promise.all([
      cdp.send('Page.enable'),
      tab.time.start(),
      cdp.send('Emulation.setDeviceMetricsOverride', { ...viewport, deviceScaleFactor: scale, mobile }),
    ]);
    return tab;
  }

  private listen(): void {
    const { page, cdp } = this;
    const isMain = (request: Request): boolean => request.isNavigationRequest() && request.frame() === page.mainFrame();
    const ended = (request: Request): void => {
      if (request === this.navigation && !request.redirectedTo()) this.navigation = undefined;
    };
    page.on('crash', () => (this.crashed = true));
    page.on('request', (request) => isMain(request) && (this.navigation = request));
    page.on('requestfinished', ended).on('requestfailed', ended);
    page.on('domcontentloaded', () => (this.navigation = undefined));
    // This comes before the request does, and before the click that caused it returns.
    cdp.on('Page.frameRequestedNavigation', ({ disposition }) => {
      if (disposition === 'currentTab' && !this.navigation)
        [this.navigation, this.navigationAt] = ['requested', Date.now()];
    });
    cdp.on('Page.windowOpen', () => (this.openedWindowAt = Date.now()));
    cdp.on('Page.screencastFrame', ({ data, sessionId }) => {
      this.liveFrame = Buffer.from(data, 'base64');
      cdp.send('Page.screencastFrameAck', { sessionId }).catch(() => undefined);
    });
  }

  /** On its way to another document. */
  get leaving(): boolean {
    return this.navigation === 'requested' ? Date.now() - this.navigationAt < 250 : this.navigation !== undefined;
  }

  /** Stops the browser's animation clock, or lets it run and streams what it draws. */
  async setClock(realtime: boolean, stream: boolean): Promise<void> {
    await this.cdp.send('Animation.setPlaybackRate', { playbackRate: realtime ? 1 : 0 });
    await (realtime && stream
      ? this.cdp.send('Page.startScreencast', { format: 'jpeg', quality: 92 })
      : this.cdp.send('Page.stopScreencast'));
  }

  /** Runs a function in every frame that answers. A lazy or busy iframe must not hold up the page. */
  async inFrames<T>(run: (frame: Frame) => Promise<T>): Promise<T[]> {
    const answers = this.page.frames().map((frame) => {
      if (frame === this.page.mainFrame()) return within(60_000, run(frame));
      if (frame.url() === '' || this.stuck.has(frame)) return Promise.resolve(undefined);
      this.stuck.add(frame);
      return within(
        2000,
        run(frame).finally(() => this.stuck.delete(frame)),
      );
    });
    return (await Promise.all(answers)).filter((answer) => answer !== undefined);
  }

  /** Moves the clocks of the page, its frames and its workers on. */
  async advance(request: TickRequest): Promise<Report> {
    // Workers go first, so that what they post shows in the same frame.
    const workers = await this.time.prepare(request);
    const reports = await this.inFrames(async (frame) => {
      const waitForFrame = request.waitForFrame && frame === this.page.mainFrame();
      const report = await frame.evaluate((each) => demoflyInPage.tick(each), { ...request, waitForFrame });
      return report.leak && !(await this.isShown(frame)) ? { ...report, leak: undefined } : report;
    });
    return mergeReports([...reports, ...workers]);
  }

  /** Stops waiting for the requests and sockets that are open now. */
  async giveUp(): Promise<void> {
    await Promise.all([this.inFrames((frame) => frame.evaluate(() => demoflyInPage.giveUp())), this.time.giveUp()]);
  }

  async textLength(): Promise<number> {
    const lengths = await this.inFrames((frame) => frame.evaluate(() => demoflyInPage.textLength()));
    return lengths.reduce((sum, length) => sum + length, 0);
  }

  private async isShown(frame: Frame): Promise<boolean> {
    return frame === this.page.mainFrame() || (await frame.frameElement()).isVisible();
  }

  /** With `ifChanged`, only documents that changed since they were last searched are searched again. */
  async findLeak(ifChanged = false): Promise<Leak | undefined> {
    const leaks = await this.inFrames(async (frame) => {
      const leak = await frame.evaluate((quick) => demoflyInPage.findLeak(quick), ifChanged);
      return leak && (await this.isShown(frame)) ? leak : undefined;
    });
    return leaks[0];
  }

  /** Undefined between documents. */
  readiness(): Promise<Readiness | undefined> {
    return within(
      60_000,
      this.page.evaluate((shown) => demoflyInPage.readiness(shown), this.shownDocument),
    );
  }

  /** Where the tab may look different since this was last asked. A change in an iframe counts as all of it. */
  async takeDamage(): Promise<Damage> {
    const { page } = this;
    const workersDraw = page.workers().length > 0;
    const all = await this.inFrames((frame) => frame.evaluate((each) => demoflyInPage.takeDamage(each), workersDraw));
    const answered = all.length === page.frames().filter((frame) => frame.url() !== '').length;
    return answered && all.slice(1).every((damage) => damage === 'none') ? all[0]! : 'all';
  }

  /**
   * A lossless picture of the viewport or a part of it, `detail` times finer than the capture scale. Undefined between
   * documents.
   */
  async screenshot(detail = 1, part?: Box): Promise<Buffer | undefined> {
    const take = async (): Promise<Buffer> => {
      const view = detail === 1 && !part ? undefined : (await this.cdp.send('Page.getLayoutMetrics')).cssVisualViewport;
      const { x, y, width, height } = part ?? { x: 0, y: 0, ...this.screen.viewport };
      const clip = view && {
        x: view.pageX + x,
        y: view.pageY + y,
        width: width / view.scale,
        height: height / view.scale,
        scale: detail * view.scale,
      };
      return Buffer.from(
        (await this.cdp.send('Page.captureScreenshot', { format: 'png', optimizeForSpeed: true, clip })).data,
        'base64',
      );
    };
    // A screenshot asked for as the document is replaced may never come, so a late one is asked for again.
    const asked: Promise<Buffer | false>[] = [];
    for (let waited = 0; waited < SCREENSHOT_MS.longest; waited += 250) {
      if (waited % SCREENSHOT_MS.again === 0) asked.push(take().catch(() => false));
      const png = await within(250, Promise.race(asked));
      if (png !== undefined || this.leaving || this.page.isClosed()) return png || undefined;
    }
    throw new DemoflyError('The browser stopped drawing the page.', { fix: 'Run again; finished scenes are kept.' });
  }

  /** A picture of part of the viewport. */
  async crop(box: Box): Promise<Buffer> {
    const { pageX, pageY } = (await this.cdp.send('Page.getLayoutMetrics')).cssVisualViewport;
    const clip = { ...box, x: box.x + pageX, y: box.y + pageY, scale: 1 };
    return Buffer.from((await this.cdp.send('Page.captureScreenshot', { format: 'png', clip })).data, 'base64');
  }

  async isGliding(): Promise<boolean> {
    return (await this.inFrames((frame) => frame.evaluate(() => demoflyInPage.isGliding()))).includes(true);
  }

  /** Whether the page has had input since the last tick. */
  async peekInputs(): Promise<boolean> {
    return (
      !this.leaving && (await this.inFrames((frame) => frame.evaluate(() => demoflyInPage.hasInputs()))).includes(true)
    );
  }

  /** The newest streamed frame, once. */
  takeLiveFrame(): Buffer | undefined {
    const frame = this.liveFrame;
    this.liveFrame = undefined;
    return frame;
  }

  async touch(type: 'touchStart' | 'touchMove' | 'touchEnd', point?: { x: number; y: number }): Promise<void> {
    await this.cdp.send('Input.dispatchTouchEvent', { type, touchPoints: point ? [point] : [] });
  }
}
