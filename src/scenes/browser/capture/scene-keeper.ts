import { join } from 'node:path';
import type { KeptScene } from '../../../record/recorder.js';
import { linkFile } from '../../../util/files.js';
import { readTake, scenePictures } from '../../../take/files.js';
import type { TakeScene } from '../../../take/format.js';
import { listPacks, namesInRuns } from '../../../take/pack.js';
import { PictureReader } from '../../../take/pictures.js';
import { endsAtRest, listSettled, looksTheSame, type Settled } from '../../../take/settled.js';
import { hashOf } from '../../../util/hash.js';
import type { FrameCapture } from './frame-capture.js';
import { readPageOutline } from './page-outline.js';
import type { SceneLog } from './scene-log.js';

const LONGEST_STRIDE_MS = 250;

interface Stored extends KeptScene {
  take: TakeScene;
  settled: Settled[];
}

/**
 * Lets a session keep scenes of an earlier take, in place of filming them. A scene with nothing changed before it is
 * replayed off camera. One that follows a change is replayed at the take's pace, and its settled pictures are compared.
 * Either way it must open on the stored picture, and leave the page as the next scene will find it.
 */
export class SceneKeeper {
  /** A scene that was not filmed has turned out to differ, so nothing more is worth filming in this page. */
  gaveUp = false;
  /** The stored scene that is being replayed. */
  private stored?: Stored;
  /** The scene before, as it is in the new take. */
  private previous?: { take: TakeScene; kept?: KeptScene };
  private trace: NonNullable<TakeScene['trace']> = { pageMs: [], texts: [] };
  private startMs = 0;
  private readonly reader: PictureReader;

  constructor(
    private readonly capture: FrameCapture,
    private readonly dir: string,
    private readonly candidates: Record<string, KeptScene>,
    private readonly onGiveUp: (kept: KeptScene) => void,
    ffmpeg?: string,
  ) {
    this.reader = new PictureReader(ffmpeg);
  }

  /** Opens a scene, on camera or not. `newLog` may be asked twice. */
  async roll(newLog: () => SceneLog, before?: SceneLog): Promise<void> {
    const { capture } = this;
    const previous = before && this.previous;
    const stored = this.gaveUp ? undefined : this.readStored(newLog().scene.sceneId);
    [this.stored, this.trace, this.startMs] = [undefined, { pageMs: [], texts: [] }, capture.pageMs.now];
    if (stored && stored.take.continues === (previous !== undefined)) {
      const atRest = !previous || endsAtRest(previous.take);
      const opening = previous ? this.settledIn(previous.take, this.dir).at(-1) : await this.look(newLog());
      if (atRest && (await this.match(stored.settled[0], opening))) this.stored = stored;
    }
    // What was not filmed must lead, with no jump, to the page as it is now. Only the last such scene has to.
    const joins = previous?.kept?.trusted && !this.gaveUp && !this.stored?.trusted;
    if (joins && !(await this.match(this.settledIn(previous.take, this.dir).at(-1), await this.look(newLog()))))
      this.giveUp(previous.kept!);
    capture.pictures = this.gaveUp || this.stored?.trusted ? 'none' : this.stored ? 'stills' : 'all';
    capture.store!.heldStills = new Map();
    if (previous && !this.gaveUp) before.scene.frames = previous.take.frames;
    await capture.roll(newLog(), before);
    if (previous?.kept && capture.keepsFrames) await capture.resume();
  }

  /** Notes the page's clock before a step. Off camera steps are quicker, so the clock is moved on to the take's. */
  async keepTime(): Promise<void> {
    const { capture, stored, trace } = this;
    const dueMs = this.startMs + (stored?.take.trace?.pageMs[trace.pageMs.length] ?? -Infinity);
    while (stored?.trusted && !capture.realtime && dueMs - capture.pageMs.now > 1)
      await capture.tick({ ms: Math.min(LONGEST_STRIDE_MS, dueMs - capture.pageMs.now) });
    trace.pageMs.push(Math.round(capture.pageMs.now - this.startMs));
  }

  /** Notes what the page says as a wait begins, which no settled picture shows. */
  async noteText(): Promise<void> {
    const { filming, tabs, privacy } = this.capture;
    const outline = filming ? await readPageOutline(tabs.active, privacy) : undefined;
    this.trace.texts.push(hashOf(outline?.words.map(({ text }) => text)));
  }

  /** The scene for the new take, whose files are then in its folder; undefined after giving up. */
  async finish(played: TakeScene): Promise<TakeScene | undefined> {
    const { stored, trace } = this;
    if (stored && !stored.trusted && !(await this.playedAsStored(played, stored))) this.giveUp(stored);
    if (this.gaveUp) return undefined;
    const take = stored ? await this.copy(stored, played) : { ...played, trace };
    this.previous = { take, kept: stored };
    return take;
  }

  private giveUp(kept: KeptScene): void {
    [this.gaveUp, this.stored] = [true, undefined];
    this.onGiveUp(kept);
  }

  private readStored(sceneId: string): Stored | undefined {
    const candidate = this.candidates[sceneId];
    const stored = candidate && readTake(candidate.dir);
    const take = stored?.scale === this.capture.screen.scale ? stored.scenes[candidate!.index] : undefined;
    return take && { ...candidate!, take, settled: this.settledIn(take, candidate!.dir) };
  }

  private settledIn(scene: TakeScene, dir: string): Settled[] {
    const held = this.capture.store!.heldStills;
    return listSettled(scene, dir, async (name) => held?.get(name) ?? this.reader.read(join(dir, name)));
  }

  private match(a: Settled | undefined, b: Settled | undefined): Promise<boolean> {
    return a && b ? looksTheSame(a, b, this.capture.screen.viewport.width) : Promise.resolve(false);
  }

  /** The page as it is now. */
  private async look(log: SceneLog): Promise<Settled | undefined> {
    const { capture } = this;
    [capture.pictures, capture.log, capture.store!.heldStills] = ['stills', log, new Map()];
    await capture.refine(true);
    await capture.flush();
    return this.settledIn({ ...log.scene, outlines: capture.outlines.save(this.dir) }, this.dir)[0];
  }

  /** Every stored picture came up, in order, and no other did. */
  private async playedAsStored(played: TakeScene, { settled, take }: Stored): Promise<boolean> {
    if (hashOf(take.trace?.texts) !== hashOf(this.trace.texts)) return false;
    let at = 0;
    for (const seen of this.settledIn(played, this.dir).slice(1)) {
      const from = at;
      while (await this.match(settled[at + 1], seen)) at++;
      if (at === from && !(await this.match(settled[at], seen))) return false;
    }
    return at === settled.length - 1;
  }

  private async copy({ take, dir }: Stored, { sceneId, unmatchedMasks }: TakeScene): Promise<TakeScene> {
    const { pack } = this.capture.store!;
    const { base, patch } = (take.continues && this.previous?.take.frames.at(-1)) || take.frames[0]!;
    const scene = {
      ...take,
      sceneId,
      unmatchedMasks,
      frames: take.frames.with(0, { ...take.frames[0]!, base, patch }),
    };
    const needed = new Set(scenePictures(scene));
    // A file that is linked keeps its name, and so adds nothing to the history of a repository.
    for (const [name, runs] of listPacks(dir)) {
      const names = namesInRuns(runs);
      if (2 * names.filter((each) => needed.has(each)).length > names.length) linkFile(dir, this.dir, name);
    }
    for (const name of namesInRuns([...listPacks(this.dir).values()].flat())) needed.delete(name);
    for (const name of needed) {
      const picture = await this.reader.read(join(dir, name));
      if (Buffer.isBuffer(picture)) pack.addFile(name, picture);
      else await pack.addSettled(name, picture);
    }
    await pack.finish();
    linkFile(dir, this.dir, take.outlines!);
    return scene;
  }
}
