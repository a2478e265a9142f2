import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Demo } from '../project/demo.js';
import { cutPaths } from '../scenes/take-settings.js';
import { hashOf } from '../util/hash.js';

const POLL_MS = 200;
const MOST_FILES = 2000;
const NOT_SOURCES =
  /^(\..*|audio|recordings|reference|scenes|backups|node_modules|script(\..+)?\.md|playwright\.config\.ts)$/;

function filesIn(folder: string, depth: number, skipped = /^\./): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !skipped.test(name))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        return !entry.isDirectory() ? [path] : depth > 0 ? filesIn(path, depth - 1) : [];
      });
  } catch {
    return [];
  }
}

function modifiedStamp(files: string[]): string {
  return hashOf(
    files.slice(0, MOST_FILES).map((file) => {
      try {
        const { mtimeMs, size } = statSync(file);
        return [file, mtimeMs, size];
      } catch {
        return [file];
      }
    }),
  );
}

/** Notices changes by asking, which works with editors that save by renaming, in containers and on network drives. */
export class Watcher {
  private readonly seen = { sources: '', built: '' };
  private readonly timer: NodeJS.Timeout;

  /** `demo` gives the demo as it was last read, whose settings name more files. */
  constructor(
    private readonly demo: () => Demo,
    isBusy: () => boolean,
    onChange: () => void,
  ) {
    this.timer = setInterval(() => {
      if (!isBusy() && (this.sources() !== this.seen.sources || this.built() !== this.seen.built)) onChange();
    }, POLL_MS);
  }

  /** Runs a build. A source saved meanwhile counts as a change; what the build itself writes does not. */
  async during(build: () => Promise<void>): Promise<void> {
    this.seen.sources = this.sources();
    await build();
    this.seen.built = this.built();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private sources(): string {
    const { dir, project, settings } = this.demo();
    const { brand, music } = settings;
    const named = [
      brand?.logo,
      brand?.watermark && brand.watermark.image,
      brand?.font,
      brand?.headingFont,
      music && music.file,
    ];
    const shared = named.flatMap((path) => (path ? [resolve(project.root, path)] : []));
    return modifiedStamp([project.settingsFile, ...shared, ...filesIn(dir, 2, NOT_SOURCES)]);
  }

  /** Built files that a user may edit, or another run may replace. */
  private built(): string {
    const { decisions, timing, scenes } = cutPaths(this.demo());
    return modifiedStamp([decisions, timing, ...filesIn(scenes, 1)]);
  }
}
