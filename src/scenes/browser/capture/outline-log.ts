import type { TakeFrame } from '../../../take/format.js';
import { writeOutlines } from '../../../take/outline-file.js';
import type { Outline } from '../../../take/outline.js';

/** Collects the outlines of the scene that is being recorded. Equal ones are kept once. */
export class OutlineLog {
  private readonly indexes = new Map<string, number>();
  private newest?: string;

  /** Gives a settled frame its outline. */
  add(frame: TakeFrame, outline: Outline | undefined): void {
    this.newest = outline && JSON.stringify(outline);
    this.repeat(frame);
  }

  /** Gives a frame the newest outline, as when a scene opens on the last picture of the one before. */
  repeat(frame: TakeFrame): void {
    const { indexes, newest } = this;
    if (newest !== undefined && !indexes.has(newest)) indexes.set(newest, indexes.size);
    frame.outline = newest === undefined ? undefined : indexes.get(newest);
  }

  /** Ends the scene, and returns the name of its file, if it has any outlines. */
  save(dir: string): string | undefined {
    const outlines = [...this.indexes.keys()];
    this.indexes.clear();
    return outlines.length > 0 ? writeOutlines(dir, outlines) : undefined;
  }
}
