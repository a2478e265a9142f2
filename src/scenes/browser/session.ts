import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { basePhrase } from '../../actions/anchors.js';
import type { WrittenStep } from '../../actions/written-step.js';
import { LeakError, Privacy } from '../../record/privacy.js';
import type { StepAction } from '../../take/format.js';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { writeAtomic } from '../../util/files.js';
import { parseSceneId } from '../../util/names.js';
import { mapStrings, readVariable, redact, variablesIn } from '../../util/secrets.js';
import { Downloads } from './capture/downloads.js';
import { FrameCapture } from './capture/frame-capture.js';
import { SceneKeeper } from './capture/scene-keeper.js';
import type { KeptScene } from '../../record/recorder.js';
import { FrameStore } from './capture/frame-store.js';
import { listenToPages } from './capture/page-messages.js';
import { SceneLog, type StepFacts } from './capture/scene-log.js';
import { Settling } from './capture/settling.js';
import { Tabs } from './capture/tabs.js';
import { chooseDisplay, type Devices } from './context.js';
import { saveEvidence } from './evidence.js';
import type { DemoFixture, SceneOptions, StepOptions } from './fixture.js';
import type { GroupJob, Job, SessionEvent } from './job.js';
import { LoginError, openSignedIn } from './login.js';
import type { SessionContext, StepContext } from './steps/context.js';
import { Finder } from './steps/finder.js';
import { FreeRun } from './steps/free-run.js';
import { fixtureFor } from './steps/index.js';
import { Input } from './steps/input.js';
import { NativeUi } from './steps/native.js';
import { untraced } from './untraced.js';
import { isKind } from '../../take/verbs.js';

export interface SessionOptions extends Partial<GroupJob> {
  job: Job;
  devices: Devices;
  /** Which of the group's written steps is being called. */
  findCall?: () => number | undefined;
  emit?: (event: SessionEvent) => void;
  /** Gives a promise if other groups' scenes come before this one. */
  awaitTurn?: (sceneId: string) => Promise<void> | undefined;
}

export type StepRequest = StepOptions & Pick<WrittenStep, 'style' | 'label' | 'hold' | 'scale'>;

/** One page being directed: its scenes in order, and who has the clock between steps. */
export class Session {
  readonly demo: DemoFixture = this.reportingUploads(fixtureFor(this));
  /** Rises while a step is making progress. */
  stepTicks = 0;
  private readonly freeRun: FreeRun;
  private readonly keeper?: SceneKeeper;
  private depth = 0;
  private sceneId?: string;
  private reply: StepOptions['dialog'];
  private failed = false;

  private constructor(
    readonly context: SessionContext,
    private readonly firstPage: Page,
    private readonly options: SessionOptions,
  ) {
    const { job, outDir, keep = {}, emit } = options;
    const onGiveUp = ({ trusted }: KeptScene): void => emit?.({ type: 'differs', trusted });
    if (outDir && job.pictures === 'all')
      this.keeper = new SceneKeeper(context.capture, outDir, keep, onGiveUp, job.settings.ffmpeg);
    this.freeRun = new FreeRun(context, async () => {
      if (this.demo.page.url() !== 'about:blank') await this.openUnnamedScene();
    });
  }

  static async start(page: Page, options: SessionOptions): Promise<Session> {
    const { job, outDir, emit } = options;
    // The address may be seen on the page, but like any variable it is kept out of files and logs.
    for (const name of variablesIn(job.settings.url)) if (process.env[name] !== undefined) readVariable(name);
    const screen = chooseDisplay(job, options.devices);
    const store =
      outDir && job.pictures !== 'none' ? new FrameStore(outDir, screen.scale, job.settings.ffmpeg) : undefined;
    const capture = new FrameCapture(
      await Tabs.follow(page, screen),
      screen,
      new Privacy(job.settings, job.secrets, job.credentials),
      job,
      store,
    );
    capture.warn = (message) => emit?.({ type: 'warning', message: capture.privacy.scrub(message) });
    const downloads = new Downloads(capture, page);
    await listenToPages(page.context(), capture, downloads);
    const settling = new Settling(capture);
    const input = new Input(capture);
    const native = new NativeUi(capture, input, job.settings.colorScheme === 'dark');
    const session = new Session(
      { job, capture, settling, input, native, downloads, finder: new Finder(capture, settling) },
      page,
      options,
    );
    page.context().on('dialog', (dialog) => {
      capture.interruption = native.answer(
        dialog,
        session.reply ?? (dialog.type() === 'beforeunload' ? undefined : job.settings.dialog),
      );
      capture.interruption.catch(() => undefined);
    });
    capture.onTick = () => void (session.stepTicks += session.depth);
    await capture.setRealtime(job.settings.capture === 'realtime');
    session.freeRun.start();
    return session;
  }

  /** A take depends on the files that it uploads, and a spec may work out their paths as it runs. */
  private reportingUploads(demo: DemoFixture): DemoFixture {
    const upload = demo.upload.bind(demo);
    demo.upload = (target, file, options) => {
      this.options.emit?.({ type: 'upload', paths: [file].flat() });
      return upload(target, file, options);
    };
    return demo;
  }

  /** Takes the clock from the free run for as long as `work` lasts. */
  async exclusive(work: () => Promise<void>, call?: number): Promise<void> {
    const outermost = this.depth++ === 0;
    try {
      await untraced(this.firstPage, async () => {
        if (outermost) await this.freeRun.stop();
        await work();
      });
      if (outermost) this.freeRun.start();
    } catch (error) {
      throw outermost ? await this.fail(error, call) : error;
    } finally {
      this.depth--;
    }
  }

  async scene(written: string, { start, setup, capture: mode }: SceneOptions = {}): Promise<void> {
    const { capture, settling, job } = this.context;
    const sceneId = parseSceneId(written);
    const turn = sceneId && this.options.awaitTurn?.(sceneId);
    if (turn) {
      await this.exclusive(() => this.endScene());
      // The page's clock runs meanwhile, so that it hears of what the other scenes do.
      await turn;
    }
    const previous = capture.log;
    await this.exclusive(async () => {
      if (!sceneId) throw new InputError(`"${written}" is not a scene.`, { fix: "Name it like 'scene-1'." });
      await this.endScene();
      this.sceneId = sceneId;
      await capture.setRealtime((mode ?? job.settings.capture) === 'realtime');
      if (start !== undefined || this.demo.page.url() === 'about:blank')
        await openSignedIn(this.context, this.demo, start);
    });
    await setup?.();
    await this.exclusive(async () => {
      const continues = previous !== undefined && start === undefined && !setup;
      if (!continues) await settling.rest();
      await this.roll(sceneId!, continues ? previous : undefined);
    });
  }

  private async roll(sceneId: string, previous?: SceneLog): Promise<void> {
    const { capture, settling } = this.context;
    const { viewport, touch } = capture.screen;
    const newLog = (): SceneLog => new SceneLog(sceneId, viewport, touch, previous !== undefined);
    const wasFilming = capture.pictures === 'all';
    await (this.keeper ? this.keeper.roll(newLog, previous) : capture.roll(newLog(), previous));
    // A spinner's loop is filmed at the next rest.
    if (!previous || (!wasFilming && capture.keepsFrames)) settling.disturb();
  }

  private async openUnnamedScene(): Promise<void> {
    const { onlyScene } = this.options;
    if (!onlyScene || this.sceneId) return;
    this.sceneId = onlyScene;
    if (this.demo.page.url() === 'about:blank') await openSignedIn(this.context, this.demo, undefined);
    await this.context.settling.settle();
    await this.roll(onlyScene);
  }

  private async endScene(): Promise<void> {
    const { capture, settling } = this.context;
    const { log } = capture;
    if (!log) return;
    await settling.rest(true);
    await this.keeper?.keepTime();
    await this.context.downloads.refuseBlankPdf();
    await capture.store?.endScene(capture.onTick);
    log.scene.unmatchedMasks = capture.privacy.unmatchedMasks();
    capture.log = undefined;
    const { outDir, emit } = this.options;
    const { sceneId, steps } = log.scene;
    const played = {
      ...log.scene,
      steps: mapStrings(steps, redact),
      outlines: outDir && capture.outlines.save(outDir),
    };
    const scene = this.keeper ? await this.keeper.finish(played) : played;
    if (!scene) return;
    if (outDir) writeAtomic(join(outDir, `${sceneId}.json`), JSON.stringify({ ...scene, scale: capture.screen.scale }));
    emit?.({ type: 'scene', sceneId, kept: this.keeper !== undefined && capture.pictures !== 'all' });
  }

  /** The means to play one step, which `begin` opens in the take with these facts. */
  stepContext(facts: StepFacts, timeoutMs: number): StepContext {
    const { capture } = this.context;
    return {
      ...this.context,
      timeoutMs,
      begin: (box, crop) => void capture.log?.begin({ ...facts, box, crop }),
      hit: () => capture.log?.hit(capture.frameMs),
    };
  }

  step(
    action: StepAction,
    target: string,
    request: StepRequest,
    act: (context: StepContext) => Promise<void>,
  ): Promise<void> {
    const { capture, settling, input, job } = this.context;
    const { at, style, label, hold: holdMs, scale, timeout, dialog } = request;
    const call = this.depth === 0 ? this.options.findCall?.() : undefined;
    const look = [style, label, holdMs, scale].some((value) => value !== undefined)
      ? { style, label: label && basePhrase(label), holdMs, scale }
      : undefined;
    const timeoutMs = timeout ?? job.settings.timeout * (action === 'wait' ? 3 : 1);
    return this.exclusive(async () => {
      await this.openUnnamedScene();
      if (isKind({ action }, 'observe')) await settling.glance();
      else await settling.rest();
      await this.context.downloads.refuseBlankPdf();
      if (capture.log && !isKind({ action }, 'mark')) await this.keeper?.keepTime();
      if (capture.log && isKind({ action }, 'observe')) await this.keeper?.noteText();
      this.reply = dialog;
      await act(this.stepContext({ action, target, call, at: at && basePhrase(at), look }, timeoutMs));
      capture.log?.done();
      if (!isKind({ action }, 'mark')) {
        await settling.settle();
        await input.refreshShape();
      }
      this.reply = undefined;
      this.options.emit?.({ type: 'step', call });
    }, call);
  }

  /** Reports a failure with its evidence, and gives an error that is safe to print. */
  async fail(error: unknown, call?: number): Promise<Error> {
    if (this.failed) return error as Error;
    this.failed = true;
    const leaked = error instanceof LeakError || (error as Error | undefined)?.cause instanceof LeakError;
    const { note, scrub } = await saveEvidence(this.context, this.sceneId ?? 'setup', !leaked);
    const known = error instanceof DemoflyError ? error : undefined;
    const gone = this.context.capture.tabs.all.every((tab) => tab.crashed);
    const message = gone ? 'The browser closed or crashed.' : scrub(messageOf(error).split('\nCall log:')[0]!.trim());
    const fix = gone
      ? 'Run again; finished scenes are kept.'
      : [known?.fix && scrub(known.fix), note].filter(Boolean).join('\n');
    const loginStep = error instanceof LoginError ? error.index : undefined;
    this.options.emit?.({
      type: 'failure',
      message,
      fix,
      exitCode: known?.exitCode,
      call,
      loginStep,
      sceneId: this.sceneId,
    });
    return new Error(`${message}\n${fix}`);
  }

  /** Ends the last scene. */
  async finish(): Promise<void> {
    await this.exclusive(async () => {
      await this.openUnnamedScene();
      await this.endScene();
    });
    await this.abandon();
  }

  async abandon(): Promise<void> {
    await this.freeRun.halt().catch(() => undefined);
    await this.context.native.close().catch(() => undefined);
  }
}
