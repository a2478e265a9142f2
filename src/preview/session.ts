import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { loadBuild } from '../pipeline/build.js';
import { generate } from '../pipeline/generate.js';
import { describeFailure } from '../pipeline/workspace.js';
import { openDemo, type Demo, type DemoOptions } from '../project/demo.js';
import { InputError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { mapStrings, redact } from '../util/secrets.js';
import type { VoiceChoice } from '../voice/save-voice.js';
import { planEdit, planVoice, type Plan } from './edits/plan.js';
import { ConflictError, sourceRevision, save, takeBack, type Saved } from './edits/source-file.js';
import type { Note, PageRequest, Problem, State, View } from './protocol.js';
import { ServedFiles, buildView, voiceGroups } from './view.js';
import { Watcher } from './watch.js';

const PROGRESS_EVERY_MS = 150;

function parseVoiceChoice(id: string): VoiceChoice {
  const [provider = '', name] = id.split(':');
  return { provider, name };
}

/** One demo, kept cut while its files change, and the edits that the page asks for. */
export class PreviewSession {
  state: State;
  /** The last cut that worked. It stays while a source is broken. */
  view?: View;
  private demo: Demo;
  private shelves: ServedFiles[] = [];
  private readonly outputs = new ServedFiles();
  private readonly history: Saved[][] = [];
  private readonly scratch: string;
  private readonly watcher: Watcher;
  private readonly wanted = new Set<'build' | 'render'>();
  private working?: Promise<void>;

  constructor(
    name: string,
    private options: DemoOptions,
    private readonly log: Reporter,
    private readonly onState: (state: State) => void,
  ) {
    this.demo = openDemo(name, options);
    this.state = { name: this.demo.name, canUndo: false };
    this.scratch = mkdtempSync(join(tmpdir(), 'demofly-preview-'));
    process.on('exit', this.clear);
    this.watcher = new Watcher(
      () => this.demo,
      () => this.working !== undefined,
      () => this.want('build'),
    );
  }

  /** The file behind an address of the current view, of the one before it, or of a rendered output. */
  fileAt(url: string): string | undefined {
    return [...this.shelves, this.outputs].find((served) => served.has(url))?.get(url);
  }

  toProblem(error: unknown): Problem {
    return describeFailure(this.demo, error);
  }

  /** Queues work. One thing runs at a time, and a build goes before a render. */
  want(work: 'build' | 'render'): void {
    this.wanted.add(work);
    this.working ??= this.work();
  }

  /** Does what the page asks, and says what was done. Throws, having changed nothing, if it cannot. */
  handle(request: PageRequest): string | undefined {
    switch (request.kind) {
      case 'reword':
      case 'move':
        return this.apply(planEdit(loadBuild(this.unchangedSince(request.revision)), request));
      case 'keep-voice': {
        if (!this.state.trying) throw new InputError('No other voice is being tried.');
        const plan = planVoice(this.unchangedSince(request.revision), parseVoiceChoice(this.state.trying));
        // A voice from the command line would hide the one that is now saved.
        const { voice, ...settings } = this.options.settings ?? {};
        this.options = { ...this.options, settings: { ...settings, voice: { speed: voice?.speed } } };
        this.set({ trying: undefined });
        return this.apply(plan);
      }
      case 'try-voice':
        if (request.voice && !voiceGroups().some(({ voices }) => voices.some(({ id }) => id === request.voice)))
          throw new InputError(`There is no voice "${request.voice}".`);
        this.set({ trying: request.voice });
        break;
      case 'undo':
        if (this.history.length === 0) throw new InputError('There is nothing to undo.');
        takeBack(this.history.at(-1)!);
        this.history.pop();
        this.set({ canUndo: this.history.length > 0 });
        break;
    }
    this.want(request.kind === 'render' ? 'render' : 'build');
    return request.kind === 'undo' ? 'Undone.' : undefined;
  }

  async close(): Promise<void> {
    this.watcher.stop();
    this.wanted.clear();
    await this.working;
    process.off('exit', this.clear);
    this.clear();
  }

  private readonly clear = (): void => rmSync(this.scratch, { recursive: true, force: true });

  private set(change: Partial<State>): void {
    this.state = mapStrings({ ...this.state, ...change }, redact);
    this.onState(this.state);
  }

  private unchangedSince(revision: string): Demo {
    if (revision === sourceRevision(this.demo)) return openDemo(this.demo.name, this.options);
    throw new ConflictError("The demo's files have changed since this was shown, so nothing was saved.", {
      fix: 'Check the new version, then make the change again.',
    });
  }

  private apply({ changes, message }: Plan): string {
    const saved = save(changes);
    if (saved.length > 0) this.history.push(saved);
    this.set({ canUndo: this.history.length > 0 });
    this.want('build');
    return saved.length > 0 ? message : 'Nothing changed.';
  }

  private optionsNow(): DemoOptions {
    const { settings } = this.options;
    const { trying } = this.state;
    if (!trying) return this.options;
    return {
      ...this.options,
      settings: { ...settings, voice: { ...parseVoiceChoice(trying), speed: settings?.voice?.speed } },
    };
  }

  /** Shows progress on the page, and keeps warnings as notes. */
  private reporterFor(kind: 'build' | 'render', notes: Note[] = []): Reporter {
    let shown = 0;
    return {
      ...silentReporter,
      warn: (message, at) => {
        const file = at && portablePath(this.demo.project.root, at.file);
        // Pauses in the voice are found in the cut itself, also when it is reused.
        if (!message.startsWith('The voice pauses') && !notes.some((note) => note.message === redact(message)))
          notes.push({ kind: 'build', message: redact(message), file, line: at?.line });
      },
      progress: (label) => ({
        update: (fraction) => {
          if (Date.now() - shown < PROGRESS_EVERY_MS) return;
          shown = Date.now();
          this.set({ activity: { kind, label, fraction } });
        },
        done: () => undefined,
      }),
    };
  }

  private async work(): Promise<void> {
    while (this.wanted.size > 0) {
      const kind = this.wanted.has('build') ? 'build' : 'render';
      this.wanted.delete(kind);
      this.set({ activity: { kind, label: kind === 'build' ? 'Updating' : 'Rendering' } });
      // Lets the page hear of it before a build that may not pause.
      await setImmediate();
      const attempt = (): Promise<void> =>
        (kind === 'build' ? this.build() : this.render()).catch((error: unknown) => {
          const problem = this.toProblem(error);
          this.log.info(`error: ${[problem.file, problem.line].filter(Boolean).join(':')} ${problem.message}`);
          this.set({ problem });
        });
      await (kind === 'build' ? this.watcher.during(attempt) : attempt());
    }
    this.working = undefined;
    this.set({ activity: undefined });
  }

  private async build(): Promise<void> {
    const { name } = this.demo;
    const options = this.optionsNow();
    const revision = sourceRevision(this.demo);
    const notes: Note[] = [];
    const reporter = this.reporterFor('build', notes);
    this.demo = openDemo(name, options);
    await generate(name, { ...options, until: 'align', reporter });
    // Saved again meanwhile: the built files no longer match the sources.
    if (revision !== sourceRevision(this.demo)) return void this.wanted.add('build');

    const served = new ServedFiles();
    const made = await buildView(loadBuild(this.demo, {}, reporter), served, this.scratch);
    const content = { ...made, notes: [...notes, ...made.notes], revision };
    const id = hashOf(content);
    if (id !== this.view?.id) {
      this.view = { ...content, id };
      this.shelves = [served, ...this.shelves.slice(0, 1)];
      const kept = new Set(this.shelves.flatMap((each) => [...each.values()]));
      for (const file of readdirSync(this.scratch).map((each) => join(this.scratch, each)))
        if (!kept.has(file)) rmSync(file, { force: true });
      this.set({ rendered: undefined });
    }
    this.set({ viewId: id, problem: undefined });
  }

  private async render(): Promise<void> {
    const { outputs = [] } = await generate(this.demo.name, {
      ...this.optionsNow(),
      reporter: this.reporterFor('render'),
    });
    this.outputs.clear();
    const rendered = outputs.map((file) => ({
      name: basename(file),
      path: portablePath(this.demo.project.root, file),
      url: this.outputs.put(file),
    }));
    this.log.info(`Rendered ${rendered.map(({ path }) => path).join(', ')}`);
    this.set({ rendered, problem: undefined });
  }
}
