import { setTimeout as sleep } from 'node:timers/promises';
import { DemoflyError } from '../../../util/errors.js';
import { redact } from '../../../util/secrets.js';
import type { Report } from '../in-page/types.js';
import type { Job } from '../job.js';
import { leakError, type Privacy } from '../../../record/privacy.js';
import { detailFactor } from '../../../take/quality.js';
import { asImageFile } from '../../../take/pictures.js';
import type { Box } from '../../../util/geometry.js';
import type { Change, FrameStore } from './frame-store.js';
import { PartialPictures } from './partial-pictures.js';
import { OutlineLog } from './outline-log.js';
import { readPageOutline } from './page-outline.js';
import { mergeReports, untrueWarning } from './reports.js';
import type { SceneLog } from './scene-log.js';
import { SpinnerLog } from './spinner-log.js';
import type { Display, Tab } from './tab.js';
import type { Tabs } from './tabs.js';

export interface Tick extends Report {
  /** The picture changed. Without pictures, that it may have. */
  changed: boolean;
  /** How far the page's clock moved. */
  ms: number;
}

export interface TickOptions {
  ms?: number;
  /** Take a picture even if the page reports no change, as after input. */
  force?: boolean;
  /** Find out whether the picture changed, also in a run that keeps no moving frames. */
  compare?: (report: Report) => boolean;
  /** Move nothing but endless animations, as part of a loop of this length. */
  loopMs?: number;
  /** Runs between moving the clock and taking the picture; true forces one, false skips it. */
  before?: (report: Report) => Promise<boolean | undefined> | boolean | undefined;
}

/**
 * Moves the page's time on one frame at a go, and takes a picture when something changed. However long that takes, the
 * page sees an even frame rate.
 */
export class FrameCapture {
  readonly frameMs: number;
  /** Undefined off camera. */
  log?: SceneLog;
  realtime = false;
  /** The job's, unless a scene is being kept from an earlier take. */
  pictures: Job['pictures'];
  /** A native dialog being acted out; the page is blocked meanwhile. */
  interruption: Promise<void> = Promise.resolve();
  warn: (message: string) => void = () => undefined;
  onTick: () => void = () => undefined;
  /** What the page said at the last tick. */
  report: Report = mergeReports([]);
  /** How far the page's clock has been moved, and how far it had been when the newest frame was taken. */
  readonly pageMs = { now: 0, atLastFrame: 0 };
  readonly spinners = new SpinnerLog();
  readonly outlines = new OutlineLog();
  private readonly warned = new Set<string>();
  private readonly partial?: PartialPictures;
  /** The newest frame, at the capture scale: an image file, or else it is the store's. */
  private lastPicture?: Buffer | 'stored';
  private refined = false;
  private owed = false;
  private lastTab?: Tab;
  private lastUrl?: string;
  private lastTickAt = 0;

  constructor(
    readonly tabs: Tabs,
    readonly screen: Display,
    readonly privacy: Privacy,
    private readonly job: Job,
    readonly store?: FrameStore,
  ) {
    this.pictures = job.pictures;
    this.frameMs = 1000 / job.settings.video.fps;
    this.partial = store && new PartialPictures(store, screen, (part) => this.picture(1, part));
  }

  /** Whether everything takes the time that it does in a take. A check keeps that pace too, or the app would differ. */
  get filming(): boolean {
    return this.log !== undefined && this.pictures !== 'none';
  }

  get keepsFrames(): boolean {
    return this.filming && this.pictures === 'all';
  }

  warnOnce(message: string): void {
    if (!this.warned.has(message)) this.warn(message);
    this.warned.add(message);
  }

  /** The host that viewers see in the address bar. */
  get host(): string {
    return /^https?:\/\/([^/]+)/.exec(this.lastUrl ?? '')?.[1] ?? '';
  }

  async setRealtime(realtime: boolean): Promise<void> {
    if (realtime !== this.realtime) await this.tabs.setClock(realtime, this.job.pictures === 'all');
    this.realtime = realtime;
  }

  /** Opens a scene on the picture that the page shows now. */
  async roll(log: SceneLog, previous?: SceneLog): Promise<void> {
    await this.flush();
    this.log = log;
    this.spinners.clear();
    const last = previous?.lastFrame;
    if (last) {
      Object.assign(log.addFrame(this.newAddress()), { base: last.base, patch: last.patch });
      this.outlines.repeat(log.lastFrame!);
      return;
    }
    this.lastPicture = undefined;
    this.partial?.interrupt();
    await this.tabs.arrive();
    await this.check(this.tabs.active);
    if (this.filming) await this.shoot();
    await this.refine(true);
  }

  /** Makes ready to film a scene that carries on from one that was not filmed. */
  async resume(): Promise<void> {
    this.lastPicture = await this.picture(1);
    this.partial?.interrupt();
    await this.store?.resume(this.log!.lastFrame!, this.lastPicture);
  }

  async tick({ ms = this.frameMs, force = false, compare, loopMs, before }: TickOptions = {}): Promise<Tick> {
    if (this.realtime) await sleep(Math.max(0, this.lastTickAt + ms - performance.now()));
    // Real time that passed between steps is not the scene's.
    const sinceLast = performance.now() - this.lastTickAt;
    const elapsed = this.realtime && sinceLast < 400 ? sinceLast : ms;
    this.lastTickAt = performance.now();
    this.onTick();

    await this.interruption;
    const arrived = this.tabs.inTransit && (await this.tabs.arrive());
    this.tabs.paced = this.filming && !this.realtime;
    const report = (this.report = await this.tabs.advance(ms, !force && !this.realtime, loopMs));
    this.pageMs.now += elapsed;
    if (this.tabs.paced) for (const kind of report.untrue) this.warnOnce(untrueWarning(kind));
    await this.interruption;
    const wanted = await before?.(report);
    if (this.log) this.log.nowMs += elapsed;
    if (this.log && report.leak) throw leakError(report.leak, this.log.scene.sceneId);
    if (this.log && this.keepsFrames) this.spinners.note(this.log.nowMs, report);

    this.owed ||= force || arrived || report.dirty || wanted === true || this.tabs.active !== this.lastTab;
    if (wanted === false) return { ...report, ms: elapsed, changed: false };
    const due = this.owed;
    this.owed = false;
    const shoots = this.keepsFrames || (this.tabs.paced && compare?.(report));
    const changed = shoots ? (due || this.realtime) && (await this.shoot()) : due && (await this.pass());
    return { ...report, ms: elapsed, changed };
  }

  /** A change that is not filmed. */
  private async pass(): Promise<boolean> {
    await this.tabs.arrive();
    this.lastTab = this.tabs.active;
    this.refined = false;
    if (this.log) this.address();
    return true;
  }

  /** Takes a picture of a document that is ready, and that is still there and free of secrets afterwards. */
  private async picture(detail: number, part?: Box): Promise<Buffer> {
    for (let attempt = 0; attempt < 8; attempt++) {
      const tab = this.tabs.active;
      const png = this.tabs.inTransit ? undefined : await tab.screenshot(detail, attempt === 0 ? part : undefined);
      await this.interruption;
      const [replaced] = await Promise.all([this.tabs.arrive(), this.check(tab, detail === 1)]);
      if (png && !replaced && tab === this.tabs.active) return png;
    }
    throw new DemoflyError('The page kept navigating, or the browser gave no picture of it.', {
      fix: 'Check the app for a redirect loop, and run again.',
    });
  }

  private async check(tab: Tab, ifChanged = false): Promise<void> {
    const leak = await tab.findLeak(ifChanged);
    if (leak && this.log) throw leakError(leak, this.log.scene.sceneId);
    this.lastTab = tab;
  }

  private async shoot(): Promise<boolean> {
    const tab = this.tabs.active;
    if (this.keepsFrames && !this.realtime) return this.addFrame(await this.partial!.take(tab));
    if (!this.realtime || !this.lastPicture) return this.show(await this.picture(1));
    const jpeg = tab.takeLiveFrame();
    if (tab !== this.lastTab || (jpeg && (await this.tabs.arrive()))) return this.show(await this.picture(1));
    if (!jpeg || this.shows(jpeg)) return false;
    await this.check(tab);
    [this.lastPicture, this.refined] = [jpeg, false];
    this.partial?.interrupt();
    this.pageMs.atLastFrame = this.pageMs.now;
    await this.store?.addLive(this.log!.addFrame(this.newAddress()), jpeg);
    return true;
  }

  /** Puts a picture into the take at this moment. Returns whether it differs from the one before. */
  show(png: Buffer): Promise<boolean> {
    this.partial?.interrupt();
    return this.addFrame(png);
  }

  private shows(picture: Buffer | Change): boolean {
    const { lastPicture } = this;
    if (!Buffer.isBuffer(picture)) return lastPicture !== undefined && !picture.box;
    return Buffer.isBuffer(lastPicture) && lastPicture.equals(picture);
  }

  /** With no picture given, the page looks as it did. */
  private async addFrame(given?: Buffer | Change): Promise<boolean> {
    const { log, store } = this;
    const url = this.newAddress();
    if (!log || (!given && url === undefined)) return false;
    given ??= await this.picture(1);
    const picture = (this.lastPicture === 'stored' && Buffer.isBuffer(given) && (await store?.compare(given))) || given;
    if (url === undefined && this.shows(picture)) return false;
    this.lastPicture = Buffer.isBuffer(given) ? given : 'stored';
    this.refined = false;
    this.pageMs.atLastFrame = this.pageMs.now;
    if (!this.keepsFrames) return true;
    const frame = log.addFrame(url);
    await (Buffer.isBuffer(picture) ? store?.add(frame, picture) : store?.addChange(frame, picture));
    return true;
  }

  /** The newest frame as an image file, if there is one. */
  async shownImage(): Promise<Buffer | undefined> {
    await this.flush();
    const picture = this.lastPicture === 'stored' ? this.store?.previous : this.lastPicture;
    return picture && asImageFile(picture);
  }

  /** Replaces the newest frame with a finer picture: it is the one that will be held, and zoomed into. */
  async refine(always = false): Promise<void> {
    const { log, store, screen } = this;
    if (log && this.keepsFrames && this.partial?.unchecked)
      await this.addFrame(await this.partial.take(this.tabs.active, true));
    if (!log || !store || !this.filming || (this.refined && !always)) return;
    const png = await this.picture(detailFactor(screen.viewport, screen.scale));
    await (this.keepsFrames ? store.refine(log.lastFrame!, png) : store.addStill(log.addFrame(this.newAddress()), png));
    this.outlines.add(log.lastFrame!, await readPageOutline(this.tabs.active, this.privacy));
    this.refined = true;
  }

  async flush(): Promise<void> {
    await this.store?.flush();
  }

  /** The page's address as viewers may see it. */
  private address(): string {
    const { href, origin } = new URL(this.tabs.active.page.url());
    if (!/^https?:/.test(href)) return '';
    const ours = this.job.served && origin === new URL(this.job.url).origin;
    const shown = (ours ? href.replace(origin, 'http://localhost') : href).replace(/(?<=\/\/)[^/]*@/, '');
    const readable = shown.replace(/(%[0-9a-f]{2})+/gi, (bytes) =>
      Buffer.from(bytes.replaceAll('%', ''), 'hex').toString(),
    );
    const sceneId = this.log?.scene.sceneId ?? '';
    this.privacy.vet(readable.replaceAll('+', ' '), sceneId, "the page's URL");
    const vetted = this.privacy.vet(readable, sceneId, "the page's URL");
    if (redact(vetted) === vetted) return vetted;
    // The address came from a variable, which no artifact may hold: only what follows it is kept.
    return redact(vetted)
      .replace(/^.*\}/, '')
      .replace(/^(?!\/)/, '/');
  }

  private newAddress(): string | undefined {
    const url = this.address();
    const changed = url !== this.lastUrl || !this.log?.lastFrame;
    this.lastUrl = url;
    return changed ? url : undefined;
  }
}
