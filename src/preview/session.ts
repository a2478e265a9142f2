import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { outlineAtFrame } from '../edit/cut-outline.js';
import type { Cut } from '../edit/cut.js';
import { loadBuild } from '../pipeline/build.js';
import { loadCut } from '../pipeline/cut.js';
import { generate } from '../pipeline/generate.js';
import { describeFailure } from '../pipeline/workspace.js';
import { openDemo, type Demo, type DemoOptions } from '../project/demo.js';
import { InputError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { mapStrings, redact } from '../util/secrets.js';
import type { VoiceChoice } from '../voice/save-voice.js';
import { Editor, type EditRequest } from './edits/editor.js';
import { sourceRevision } from './edits/source-file.js';
import { Misreadings } from './notes.js';
import type { Note, PageRequest, Problem, Reply, State, View } from './protocol.js';
import { listThings } from './things.js';
import { Uploads } from './uploads.js';
import { ServedFiles, buildView, voiceGroups } from './view.js';
import { Watcher } from './watch.js';

const PROGRESS_EVERY_MS = 150;

function parseVoiceChoice(id: string): VoiceChoice {
  const [provider = '', name] = id.split(':');
  return { provider, name };
}

/** Scenes that are still to be read are spoken by the built-in voice here, so that there is a cut to read them to. */
function withStandIn({ settings: { voice } }: Demo, options: DemoOptions): DemoOptions {
  if (voice.provider !== 'files' || voice.fallback) return options;
  return { ...options, settings: { ...options.settings, voice: { ...options.settings?.voice, fallback: 'builtin' } } };
}

/** One demo, kept cut while its files change, and the edits that the page asks for. */
export class PreviewSession {
  state: State;
  /** The last cut that worked. It stays while a source is broken. */
  view?: View;
  readonly uploads = new Uploads();
  private demo: Demo;
  /** That of the view, with the outlines that the page is not sent. */
  private cut?: Cut;
  /** The folder of a take that the next build records again. */
  private retake?: string;
  private shelves: ServedFiles[] = [];
  private readonly outputs = new ServedFiles();
  private readonly editor = new Editor(this.uploads);
  private readonly misreadings = new Misreadings();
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
  async handle(request: PageRequest): Promise<Reply> {
    switch (request.kind) {
      case 'things': {
        const scene = this.cut?.scenes.find(({ id }) => id === request.sceneId);
        const outline = scene && outlineAtFrame(scene, request.frame);
        return { ok: true, things: outline && listThings(outline, scene.viewport) };
      }
      case 'retake':
        this.retake = this.cut?.scenes.find(({ id }) => id === request.sceneId)?.imageDir;
        break;
      case 'try-voice':
        if (request.voice && !voiceGroups().some(({ voices }) => voices.some(({ id }) => id === request.voice)))
          throw new InputError(`There is no voice "${request.voice}".`);
        this.set({ trying: request.voice });
        break;
      case 'render':
      case 'retry':
        break;
      default:
        return { ok: true, message: await this.edit(request) };
    }
    this.want(request.kind === 'render' ? 'render' : 'build');
    return { ok: true };
  }

  async close(): Promise<void> {
    this.watcher.stop();
    this.wanted.clear();
    await this.working;
    process.off('exit', this.clear);
    this.clear();
  }

  private readonly clear = (): void => {
    rmSync(this.scratch, { recursive: true, force: true });
    this.uploads.clear();
  };

  private set(change: Partial<State>): void {
    this.state = mapStrings({ ...this.state, ...change }, redact);
    this.onState(this.state);
  }

  private async edit(request: EditRequest): Promise<string> {
    const { trying } = this.state;
    const { voice, ...settings } = this.options.settings ?? {};
    // A voice from the command line would hide the one that is now saved.
    const setsVoice = ['keep-voice', 'add-reading', 'use-reading'].includes(request.kind);
    const options = setsVoice
      ? { ...this.options, settings: { ...settings, voice: { speed: voice?.speed } } }
      : this.options;
    const open = (): Demo => openDemo(this.demo.name, options);
    const message = await this.editor.apply(request, open, {
      cut: this.cut,
      trying: trying ? parseVoiceChoice(trying) : undefined,
    });
    this.options = options;
    this.set({ canUndo: this.editor.canUndo, ...(setsVoice && { trying: undefined }) });
    this.want('build');
    return message;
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
    const retake = this.retake === undefined ? [] : [basename(this.retake)];
    this.retake = undefined;
    await generate(name, { ...withStandIn(this.demo, options), until: 'align', retake, reporter });
    // Saved again meanwhile: the built files no longer match the sources.
    if (revision !== sourceRevision(this.demo)) return void this.wanted.add('build');

    const served = new ServedFiles();
    const build = loadBuild(this.demo, {}, reporter);
    const cut = loadCut(build);
    const made = await buildView(build, cut, served, this.scratch);
    this.cut = cut;
    const content = { ...made, notes: [...this.misreadings.complete(notes, made.scenes), ...made.notes], revision };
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
