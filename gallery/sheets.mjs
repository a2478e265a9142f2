import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findFfmpeg } from '../dist/util/ffmpeg.js';

const COLUMNS = 4;

/** One frame for each second of the video. */
export function writeContactSheet(video, durationMs, file) {
  const rows = Math.ceil(durationMs / 1000 / COLUMNS);
  const filter = `fps=1,scale=480:-2,tile=${COLUMNS}x${rows}:padding=4`;
  execFileSync(findFfmpeg(), ['-v', 'error', '-y', '-i', video, '-vf', filter, '-frames:v', '1', '-q:v', '3', file]);
}

/** A page with each video that has been built, above its contact sheet. */
export function writeIndex(scratch, names) {
  const sections = names
    .filter((name) => existsSync(join(scratch, `${name}.jpg`)))
    .map(
      (name) =>
        `<h2>${name}</h2><video controls preload="none" src="${name}/demos/${name}/recordings/final.mp4"></video><img src="${name}.jpg" alt="${name}, second by second">`,
    );
  const style = 'body { font: 16px system-ui; max-width: 1200px; margin: 2em auto } img, video { width: 100% }';
  const file = join(scratch, 'index.html');
  writeFileSync(
    file,
    `<!doctype html><meta charset="utf-8"><title>demofly gallery</title><style>${style}</style>\n${sections.join('\n')}\n`,
  );
  return file;
}
