import { rmSync } from 'node:fs';
import { describeFailure } from '../pipeline/workspace.js';
import type { Demo } from '../project/demo.js';
import { DemoflyError, messageOf } from '../util/errors.js';
import type { Reporter } from '../util/reporter.js';
import { variablesIn } from '../util/secrets.js';
import { applyEdit, findScene } from './edits.js';
import { InputQueue, type Message } from './input-queue.js';
import { journalFile, writeJournal, type Journal } from './journal.js';
import { LiveApp } from './live-app.js';
import { LiveInput } from './live-input.js';
import type { Edit, Order, ServerMessage, State } from './protocol.js';
import { Secrets } from './secrets.js';
import {
  SIGNED_OUT,
  STILL_SIGNED_OUT,
  asksForPassword,
  keepSignedIn,
  landingAddress,
  withoutMissingSession,
} from './sign-in.js';
import { demoWith } from './sources/read.js';
import { ClashError, writeSources } from './sources/write.js';
import { StepList, readEntry, routeToPlace } from './step-list.js';
import { describeStop, viewScenes } from './view.js';

/** How the session reaches the person's page. */
export interface Screen {
  tell(message: ServerMessage): void;
  show(jpeg: Buffer): void;
}

const ORDERS = new Set<string>(['edit', 'tool', 'replay', 'answer', 'undo', 'sign-in', 'finish']);

/** One sitting at the recorder: the app, the list of steps, and what the page is told of them. */
export class RecordSession {
  readonly secrets: Secrets;
  state: State;
  private readonly queue = new InputQueue();
  private readonly steps: StepList;
  private app?: LiveApp;
  private input?: LiveInput;
  /** The journal before each edit since the last recorded step. */
  private undo: Journal[] = [];
  private isChanged = false;
  private told = '';
  private finished?: { files: string[] } | { error: unknown };

  constructor(
    private demo: Demo,
    private readonly journal: Journal,
    private readonly screen: Screen,
    private readonly reporter: Reporter,
  ) {
    this.secrets = new Secrets(() =>
      journal.scenes.flatMap(({ start, entries }) => [start, ...entries.map(readEntry)].flatMap(variablesIn)),
    );
    this.steps = new StepList(journal, () => {
      [this.isChanged, this.undo] = [true, []];
    });
    const scenes = viewScenes(demo, journal);
    this.state = {
      name: demo.name,
      phase: 'opening',
      address: '',
      cursor: 'default',
      canUndo: false,
      scenes,
      variables: [],
    };
  }

  /** Saves the journal if it has changed, and tells the page what has. */
  update(change: Partial<State> = {}): void {
    const { journal, demo } = this;
    if (this.isChanged) {
      this.isChanged = false;
      writeJournal(demo.dir, journal);
      change = { scenes: viewScenes(demo, journal, this.app?.failure?.key), variables: this.secrets.names, ...change };
    }
    this.state = { ...this.state, ...this.input?.state, canUndo: this.undo.length > 0, ...change };
    if (this.told !== (this.told = JSON.stringify(this.state))) this.screen.tell({ kind: 'state', state: this.state });
  }

  receive(message: Message): void {
    const prompts = this.input?.prompts;
    if (message.kind === 'answer') return prompts?.answer(message.accept, message.text);
    this.queue.push(message);
    prompts?.readQueue();
  }

  /** Opens the app, and records until Finish. Gives the files that it wrote. */
  async run(onStarted: () => void): Promise<string[]> {
    try {
      await this.open(onStarted);
      await this.queue.run({
        handle: (message, isSkipped) =>
          this.attempt(() =>
            ORDERS.has(message.kind) ? this.obey(message as Order) : this.input?.handle(message, isSkipped),
          ),
        idle: () => this.attempt(() => this.input?.watch()),
      });
    } finally {
      await this.closeApp();
    }
    if ('error' in this.finished!) throw this.finished.error;
    return this.finished!.files;
  }

  private async attempt(work: () => Promise<void> | undefined): Promise<void> {
    try {
      await work();
      // A burst of keys is saved and shown once.
      if (!this.queue.isTyping) this.update();
    } catch (error) {
      const problem = describeFailure(this.demo, error);
      if (this.input?.isGone) {
        await this.closeApp();
        this.update({
          problem: { message: 'The app’s page closed or crashed.', fix: 'The steps are kept. Replay to go on.' },
        });
      } else if (
        error instanceof DemoflyError ||
        !/context was destroyed|detached|navigat|closed/i.test(messageOf(error))
      )
        this.screen.tell({ kind: 'reply', reply: { ok: false, ...problem } });
    }
  }

  private async closeApp(): Promise<void> {
    const { app } = this;
    this.app = this.input = undefined;
    await app?.close();
  }

  /** Opens a fresh copy of the app, and replays up to the place. Where a step fails, the place moves to before it. */
  private async open(onStarted: () => void = () => undefined): Promise<void> {
    const { journal, reporter, screen } = this;
    await this.closeApp();
    this.update({
      phase: 'opening',
      activity: 'Opening…',
      problem: undefined,
      tool: undefined,
      dialog: undefined,
      chooser: undefined,
    });
    const { settings } = (this.demo = demoWith(this.demo.project, this.demo.dir, journal.settings));
    const demo = withoutMissingSession(this.demo);
    const route = routeToPlace(journal, Boolean(settings.before ?? settings.server));
    const keys = route.flatMap(({ steps }) => steps.map(({ key }) => key));
    const app = (this.app = await LiveApp.open(demo, route, {
      reporter,
      onStarted,
      onFrame: (jpeg) => screen.show(jpeg),
      onStep: (key) => this.update({ activity: `Replaying step ${keys.indexOf(key) + 1} of ${keys.length}…` }),
    }));
    const { failure } = app;
    if (failure) {
      const { entries } = findScene(journal, ({ id }) => id === failure.sceneId);
      journal.place = {
        sceneId: failure.sceneId,
        index: Math.max(
          0,
          entries.findIndex(({ key }) => key === failure.key),
        ),
      };
    }
    this.input = new LiveInput(app, this.queue, this.steps, this.secrets, {
      onChange: () => this.update(),
      onCopied: (text) => screen.tell({ kind: 'copied', text }),
      onWrite: () => this.update({ repeatsWrites: !settings.before && !settings.mocks && !settings.har }),
    });
    this.update({
      phase: 'recording',
      activity: undefined,
      problem: demo === this.demo ? failure && describeStop(demo, failure.error) : SIGNED_OUT,
      scenes: viewScenes(demo, journal, failure?.key),
    });
  }

  private async reopen(): Promise<void> {
    await this.open().catch((error: unknown) =>
      this.update({ phase: 'recording', activity: undefined, problem: describeFailure(this.demo, error) }),
    );
  }

  private async obey(order: Order): Promise<void> {
    const { journal, input } = this;
    await input?.gestures.end(order.kind === 'edit' && order.edit.kind === 'word');
    if (order.kind === 'edit') await this.edit(order.edit);
    else if (order.kind === 'tool' && input) input.tool = order.tool;
    else if (order.kind === 'undo' && this.undo.length > 0) {
      Object.assign(journal, { nextWord: undefined }, this.undo.pop());
      this.isChanged = true;
    } else if (order.kind === 'replay') {
      const { id, entries } = findScene(journal, (scene) => scene.id === order.sceneId && !scene.fixed);
      journal.place = { sceneId: id, index: entries.findIndex(({ key }) => key === order.key) + 1 };
      [journal.nextWord, this.undo] = [undefined, []];
      await this.reopen();
    } else if (order.kind === 'sign-in' && input) {
      if (input.isSigningIn) return this.endSignIn();
      input.isSigningIn = true;
      this.update({ phase: 'signing-in', problem: undefined });
    } else if (order.kind === 'finish') await this.finish();
  }

  private async edit(edit: Edit): Promise<void> {
    const before = structuredClone(this.journal);
    const { message, needsReplay } = applyEdit(this.demo, this.journal, edit);
    this.undo = needsReplay ? [] : [...this.undo, before];
    this.isChanged = true;
    this.screen.tell({ kind: 'reply', reply: { ok: true, message } });
    if (edit.kind === 'delete' && edit.key === this.app?.failure?.key) this.update({ problem: undefined });
    if (needsReplay) await this.reopen();
  }

  private async saveSession(): Promise<void> {
    const { journal, app } = this;
    await app!.context.capture.tabs.arrive();
    journal.settings.storageState = await keepSignedIn(this.demo, app!);
    const address = landingAddress(app!);
    if (address) this.steps.startAt(address);
    this.isChanged = true;
  }

  /** Opens the app again with the saved session alone, which is all that the replay will have. */
  private async endSignIn(): Promise<void> {
    await this.saveSession();
    await this.reopen();
    if (!this.app || !(await asksForPassword(this.app)))
      return this.screen.tell({
        kind: 'reply',
        reply: { ok: true, message: 'The session is saved, and recording is on.' },
      });
    this.update({ problem: STILL_SIGNED_OUT });
  }

  private async finish(): Promise<void> {
    if (this.input?.isSigningIn) await this.saveSession();
    this.update();
    try {
      this.finished = { files: writeSources(this.demo, this.journal) };
    } catch (error) {
      // Any other refusal leaves the recording open, to be put right.
      if (!(error instanceof ClashError)) throw error;
      this.finished = { error };
    }
    rmSync(journalFile(this.demo.dir), { force: true });
    this.undo = [];
    this.queue.stop();
  }
}
