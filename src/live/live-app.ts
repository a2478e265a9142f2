import type { Page } from '@playwright/test';
import type { Step } from '../actions/schema.js';
import type { Demo } from '../project/demo.js';
import type { Tab } from '../scenes/browser/capture/tab.js';
import { within } from '../scenes/browser/capture/within.js';
import { withSessions } from '../scenes/browser/in-process.js';
import type { Session } from '../scenes/browser/session.js';
import type { SessionContext } from '../scenes/browser/steps/context.js';
import { performStep } from '../scenes/browser/steps/perform.js';
import type { Reporter } from '../util/reporter.js';
import { expandVariables, variablesIn } from '../util/secrets.js';
import { LIVE_SCRIPT } from './in-page/index.js';
import { Screencast } from './screencast.js';

/** A scene to replay, as far as it goes. */
export interface ReplayedScene {
  id: string;
  start?: string;
  capture?: 'stepped' | 'realtime';
  /** It begins in a browser of its own. */
  isFresh: boolean;
  steps: { key: number; step: Step }[];
}

export interface OpenOptions {
  reporter: Reporter;
  onFrame: (jpeg: Buffer) => void;
  /** The app answers, and the browser is up. */
  onStarted: () => void;
  onStep: (key: number) => void;
}

/** The app in demofly's own browser, on the real clock, for someone to use. */
export class LiveApp {
  /** Where the replay stopped short. With no key, the scene did not open. */
  failure?: { sceneId: string; key?: number; error: unknown };
  private session!: Session;
  private readonly screencast: Screencast;
  private release = (): void => undefined;
  private running?: Promise<void>;

  private constructor(private readonly options: OpenOptions) {
    this.screencast = new Screencast(options.onFrame);
  }

  /** Starts the app as a recording would, plays the scenes with the step runner, and then lets go of the clock. */
  static open(demo: Demo, scenes: ReplayedScene[], options: OpenOptions): Promise<LiveApp> {
    const app = new LiveApp(options);
    // One that is not set fails at its own step, and the steps before it are still played.
    const variables = variablesIn(scenes).filter((name) => name in process.env);
    return new Promise((resolve, reject) => {
      app.running = withSessions(demo, options.reporter, variables, async (openSession) => {
        options.onStarted();
        await app.replay(scenes, openSession);
        await app.runFreely();
        await new Promise<void>((release) => {
          app.release = release;
          resolve(app);
        });
      }).catch(reject);
    });
  }

  private async replay(scenes: ReplayedScene[], openSession: () => Promise<Session>): Promise<void> {
    for (const [i, { id, start, capture, isFresh, steps }] of scenes.entries()) {
      if (isFresh || i === 0) {
        if (i > 0) await this.session.abandon();
        this.session = await openSession();
        await this.page.context().addInitScript(LIVE_SCRIPT);
      }
      let key: number | undefined;
      try {
        await this.session.demo.scene(id, { start: start && expandVariables(start), capture });
        for (const each of steps) {
          await this.screencast.follow(this.page);
          this.options.onStep((key = each.key));
          await performStep(this.session.demo, each.step);
        }
      } catch (error) {
        this.failure = { sceneId: id, key, error };
        return;
      }
    }
  }

  private async runFreely(): Promise<void> {
    const { capture } = this.context;
    await this.session.abandon();
    capture.log = undefined;
    await capture.setRealtime(true);
    // From here on, dialogs are the person's to answer.
    this.page.context().removeAllListeners('dialog');
    await this.page.context().addInitScript('demoflyInPage.setRealtime(true)');
    await this.keepUp();
  }

  get context(): SessionContext {
    return this.session.context;
  }

  get tab(): Tab {
    return this.context.capture.tabs.active;
  }

  get page(): Page {
    return this.tab.page;
  }

  /** The page's address as a step would give it: from the app's root, if it is the app's. */
  get address(): string {
    const [url, { origin }] = [this.page.url(), new URL(this.context.job.url)];
    return url.startsWith(`${origin}/`) ? url.slice(origin.length) : url;
  }

  /** Follows the tab in front, and starts the clocks of new workers. Called a few times a second. */
  async keepUp(): Promise<void> {
    await this.screencast.follow(this.page);
    if (!this.context.capture.tabs.inTransit) await within(1000, this.context.capture.tabs.advance(0, false));
  }

  /** Lets the page draw what it made of the last input. */
  async nextFrame(): Promise<void> {
    await within(
      1000,
      this.page.evaluate(() => demoflyInPage.realFrame()),
    );
  }

  /** Stops the browser, and the app if demofly started it. */
  async close(): Promise<void> {
    this.release();
    await this.running;
  }
}
