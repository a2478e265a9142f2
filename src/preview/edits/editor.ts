import type { Cut } from '../../edit/cut.js';
import { loadBuild } from '../../pipeline/build.js';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import type { VoiceChoice } from '../../voice/save-voice.js';
import type { Edit, MarkEdit, ReadingEdit, SceneEdit, SettingEdit } from '../protocol.js';
import type { Uploads } from '../uploads.js';
import { planAspect } from './aspect.js';
import { readAsset } from './assets.js';
import { planMark } from './marks.js';
import { planEdit } from './plan.js';
import { planReading, storeReading } from './readings.js';
import { planScene } from './scenes.js';
import { planSetting, planVoice } from './settings.js';
import { ConflictError, save, sourceRevision, takeBack, type Plan, type Saved } from './source-file.js';

export type EditRequest =
  Edit | SettingEdit | SceneEdit | ReadingEdit | MarkEdit | { kind: 'keep-voice'; revision: string } | { kind: 'undo' };

/** What the page is showing. `trying` is a voice that is heard in place of the saved one. */
interface Shown {
  cut?: Cut;
  trying?: VoiceChoice;
}

/** Saves what the page asks for to a demo's sources, and remembers how to take it back. */
export class Editor {
  private readonly history: Saved[][] = [];
  /** The revision that the last edit left, and those from which only edits made here lead to it. */
  private own = { latest: '', earlier: new Set<string>() };

  constructor(private readonly uploads: Uploads) {}

  get canUndo(): boolean {
    return this.history.length > 0;
  }

  /** Says what was done. `open` reads the demo as it is now. */
  async apply(request: EditRequest, open: () => Demo, shown: Shown = {}): Promise<string> {
    // What takes time comes first, so that nothing can change between reading a file and saving it.
    if (request.kind === 'add-reading') {
      const name = await this.uploads.use(request.upload, (file) => storeReading(open(), request, file));
      return this.commit(open(), (demo) => planReading(demo, request.sceneId, name));
    }
    if (request.kind === 'set-file') {
      const asset = await this.uploads.use(request.upload, (file) => readAsset(open(), request, file));
      return this.commit(this.unchangedSince(request.revision, open(), true), (demo) =>
        planSetting(demo, request.key, asset.name, asset),
      );
    }
    if (request.kind === 'undo') return this.undo();
    return this.commit(open(), (demo) => this.plan(request, demo, shown));
  }

  private plan(
    request: Exclude<EditRequest, { kind: 'add-reading' | 'set-file' | 'undo' }>,
    demo: Demo,
    { cut, trying }: Shown,
  ): Plan {
    if (request.kind === 'use-reading') return planReading(demo, request.sceneId, request.name);
    const byPlace = ['reword', 'move', 'add-mark', 'remove-mark'].includes(request.kind);
    this.unchangedSince(request.revision, demo, !byPlace);
    switch (request.kind) {
      case 'reword':
      case 'move':
        return planEdit(loadBuild(demo), request);
      case 'add-mark':
      case 'remove-mark':
        return planMark(loadBuild(demo), cut, request);
      case 'set':
        return planSetting(demo, request.key, request.value);
      case 'aspect':
        return planAspect(demo, request.aspect);
      case 'keep-voice':
        if (!trying) throw new InputError('No other voice is being tried.');
        return planVoice(demo, trying);
      default:
        return planScene(loadBuild(demo), request);
    }
  }

  private unchangedSince(revision: string, demo: Demo, butForOwnEdits: boolean): Demo {
    const now = sourceRevision(demo);
    if (revision === now || (butForOwnEdits && now === this.own.latest && this.own.earlier.has(revision))) return demo;
    throw new ConflictError("The demo's files have changed since this was shown, so nothing was saved.", {
      fix: 'Check the new version, then make the change again.',
    });
  }

  private commit(demo: Demo, plan: (demo: Demo) => Plan): string {
    const before = sourceRevision(demo);
    const { changes, message } = plan(demo);
    const saved = save(changes);
    if (saved.length === 0) return 'Nothing changed.';
    this.history.push(saved);
    const earlier = before === this.own.latest ? this.own.earlier : new Set<string>();
    this.own = { latest: sourceRevision(demo), earlier: earlier.add(before) };
    return message;
  }

  private undo(): string {
    if (!this.canUndo) throw new InputError('There is nothing to undo.');
    takeBack(this.history.at(-1)!);
    this.history.pop();
    return 'Undone.';
  }
}
