import { setTimeout as sleep } from 'node:timers/promises';
import type { Page, Request } from '@playwright/test';
import { DemoflyError } from '../../../util/errors.js';
import type { Report } from '../in-page/types.js';
import { Network } from './network.js';
import { Tab, type Display } from './tab.js';

/** Real time that a new document gets for each thing, before it is filmed as it is. */
const PATIENCE_MS = { window: 8000, document: 45_000, load: 5000, fonts: 5000, requests: 1000, content: 1500 };

/** The open tabs. The video follows the newest, and goes back when it closes. */
export class Tabs {
  readonly network: Network;
  /** Whether what servers send is held until it is due on the page's clock. */
  paced = false;
  /** How far the demo's `date` has run on. */
  private dateMs?: number;
  private tabs: Tab[] = [];
  private attaching = 0;
  private fontsNeverCome = false;
  private clock = { realtime: false, stream: false };

  private constructor(
    first: Page,
    private readonly screen: Display,
  ) {
    this.network = new Network(first.context());
  }

  static async follow(first: Page, screen: Display): Promise<Tabs> {
    const tabs = new Tabs(first, screen);
    await tabs.add(first);
    // A pop-up may close before it is attached.
    first.context().on('page', (page) => void tabs.add(page).catch(() => undefined));
    return tabs;
  }

  private async add(page: Page): Promise<void> {
    this.attaching++;
    try {
      for (const tab of this.tabs) tab.openedWindowAt = undefined;
      // A tab with no address never loaded: its answer was a download.
      if (/^:?$/.test(page.url())) return await page.close();
      const tab = await Tab.attach(page, this.screen);
      await tab.setClock(this.clock.realtime, this.clock.stream);
      const isOurs = (request: Request): boolean =>
        !request.serviceWorker() && !request.isNavigationRequest() && request.frame().page() === page;
      page.on('close', () => this.network.forget(isOurs));
      page.on(
        'request',
        (request) =>
          request.isNavigationRequest() && request.frame() === page.mainFrame() && this.network.forget(isOurs),
      );
      this.tabs.push(tab);
    } finally {
      this.attaching--;
    }
  }

  /** Newest first. */
  get all(): Tab[] {
    this.tabs = this.tabs.filter(({ page }) => !page.isClosed());
    return this.tabs.toReversed();
  }

  get active(): Tab {
    const [tab] = this.all;
    if (tab && !tab.crashed) return tab;
    throw new DemoflyError(tab ? 'The page crashed.' : 'The browser closed or crashed.', {
      fix: 'Run again; finished scenes are kept.',
    });
  }

  bringToFront(tab: Tab): void {
    this.tabs = [...this.tabs.filter((each) => each !== tab), tab];
  }

  async setClock(realtime: boolean, stream: boolean): Promise<void> {
    this.clock = { realtime, stream };
    await Promise.all(this.all.map((tab) => tab.setClock(realtime, stream)));
  }

  /** Moves every tab's clock on, and reports on the one in front. */
  async advance(ms: number, waitForFrame: boolean, loopMs?: number): Promise<Report> {
    const front = this.active;
    const request = { ms: this.clock.realtime ? 0 : ms, paced: this.paced, dateMs: this.dateMs, loopMs };
    const [report] = await Promise.all(
      this.all.map((tab) => tab.advance({ ...request, waitForFrame: waitForFrame && tab === front })),
    );
    this.dateMs = report!.dateMs ?? this.dateMs;
    return report!;
  }

  /** Something is about to replace the picture: a navigation, or a new tab. */
  get inTransit(): boolean {
    const { leaving, openedWindowAt } = this.active;
    return (
      leaving ||
      this.attaching > 0 ||
      (openedWindowAt !== undefined && Date.now() - openedWindowAt < PATIENCE_MS.window)
    );
  }

  /**
   * Waits, off the take's clock, until the front tab is fit to film, so that no white page, redirect or fallback font is
   * seen. Returns whether it had to.
   */
  async arrive(): Promise<boolean> {
    let since = Date.now();
    let documentId: number | undefined;
    for (let waited = false; ; waited = true) {
      const tab = this.active;
      const state = this.inTransit ? undefined : await tab.readiness();
      if (state && state.documentId !== documentId) [documentId, since] = [state.documentId, Date.now()];
      const elapsed = Date.now() - since;
      if (state && !this.inTransit && tab === this.active) {
        const fresh = state.documentId !== tab.shownDocument && tab.page.url() !== 'about:blank';
        const loading =
          (state.fontsLoading && !this.fontsNeverCome && elapsed < PATIENCE_MS.fonts) ||
          (fresh && !state.loaded && elapsed < PATIENCE_MS.load) ||
          (fresh && this.network.busy && elapsed < (state.blank ? PATIENCE_MS.load : PATIENCE_MS.requests)) ||
          (fresh && state.blank && elapsed < PATIENCE_MS.content);
        if (!loading) {
          this.fontsNeverCome = state.fontsLoading;
          const replaced = state.documentId !== tab.shownDocument;
          tab.shownDocument = state.documentId;
          return waited || replaced;
        }
        // An app may need its timers to start up; one that has content keeps its opening animation for the take.
        if (fresh && state.blank) await this.advance(1000 / 60, true);
      } else if (elapsed > PATIENCE_MS.document) {
        throw new DemoflyError(`The page did not answer for ${PATIENCE_MS.document / 1000}s.`, {
          fix: 'Check that the app is up and its script is not stuck.',
        });
      }
      await sleep(10);
    }
  }
}
