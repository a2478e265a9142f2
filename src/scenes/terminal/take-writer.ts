import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeAtomic } from '../../util/files.js';
import { union, type Size } from '../../util/geometry.js';
import { hashOf } from '../../util/hash.js';
import { leakError, type Privacy } from '../../record/privacy.js';
import type { TakeScene, TakeStep } from '../../take/format.js';
import { formatCast, repaint } from './asciicast.js';
import { ScreenMask } from './mask.js';
import { usedArea, characterBoxes, screenText, type Row, type Screen } from '../../take/screen.js';

/** The least time between two frames. */
export const FRAME_MS = 30;

const screenKey = ({ rows, cursor }: Screen): string => JSON.stringify([rows, cursor]);

/**
 * Collects a terminal's takes. The asciicast is written from the screens that were on camera, not from the program's
 * output, so it holds nothing that was hidden, masked, or that scrolled by unseen.
 */
export class TakeWriter {
  /** The clock of the scene under way. */
  nowMs = 0;
  steps: TakeStep[] = [];
  private frames: { ms: number; screen: Screen }[] = [];
  private sceneId = '';
  private lastKey = '';
  private readonly mask: ScreenMask;
  /** Most rows last for many frames. */
  private readonly rows = new Map<string, Row>();

  constructor(
    private readonly size: Size,
    readonly privacy: Privacy,
  ) {
    this.mask = new ScreenMask(privacy);
  }

  begin(sceneId: string): void {
    [this.sceneId, this.nowMs, this.steps, this.frames, this.lastKey] = [sceneId, 0, [], [], ''];
  }

  get isEmpty(): boolean {
    return this.frames.length === 0;
  }

  /** Makes this the picture from now on, unless it shows a secret. */
  add(shown: Screen): void {
    // A recording may be smaller than its window for a while.
    const seen = { ...shown, rows: Array.from({ length: this.size.height }, (_, y) => shown.rows[y] ?? []) };
    const key = screenKey(seen);
    if (key === this.lastKey) return;
    this.lastKey = key;
    const screen = this.mask.whole(seen);
    const text = screenText(screen);
    const kind = this.privacy.secretIn(text);
    if (kind) {
      const lines = text.split('\n');
      const index = Math.max(
        0,
        lines.findIndex((line) => this.privacy.secretIn(line)),
      );
      const row = characterBoxes(screen)[lines.slice(0, index).join('\n').length + Math.sign(index)]?.y ?? 0;
      throw leakError({ kind, element: `row ${row + 1} of the terminal` }, this.sceneId);
    }
    const rows = screen.rows.map((row) => {
      const name = JSON.stringify(row);
      return this.rows.get(name) ?? this.rows.set(name, row).get(name)!;
    });
    if (this.frames.at(-1)?.ms === this.nowMs) this.frames.pop();
    this.frames.push({ ms: this.nowMs, screen: { ...screen, rows } });
  }

  /** The screen as text that is fit for an error or a log. */
  describe(screen: Screen): string {
    return this.privacy.scrub(screenText(this.mask.pieces(this.mask.whole(screen)))).trimEnd();
  }

  /** Writes the scene's asciicast and its `<sceneId>.json`. */
  save(dir: string, continues: boolean): void {
    const screens = this.frames.map(({ screen }) => this.mask.pieces(screen));
    const events = this.frames.map(({ ms }, i) => ({ ms, code: 'o', data: repaint(screens[i - 1], screens[i]!) }));
    const { width, height } = screens.map(usedArea).reduce(union);
    const cast = `${this.sceneId}.cast`;
    const scene: TakeScene & { scale: number } = {
      sceneId: this.sceneId,
      scale: 1,
      viewport: this.size,
      chrome: 'terminal',
      terminal: { cast, used: { width, height } },
      continues,
      durationMs: this.nowMs,
      frames: this.frames.map(({ ms }, i) => ({ ms, base: hashOf(screenKey(screens[i]!)) })),
      steps: this.steps,
      pointer: [],
      loops: [],
      unmatchedMasks: this.privacy.unmatchedMasks(),
    };
    mkdirSync(dir, { recursive: true });
    writeAtomic(join(dir, cast), formatCast({ size: this.size, events }));
    writeAtomic(join(dir, `${this.sceneId}.json`), JSON.stringify(scene));
  }
}
