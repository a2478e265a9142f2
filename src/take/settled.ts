// A scene's settled pictures, by which two plays of it are compared.
import { grow, scaleBox, type Box } from '../util/geometry.js';
import type { TakeFrame, TakeScene } from './format.js';
import { readOutlines } from './outline-file.js';
import { decodeImage, differOutside, type Pixels } from './pixels.js';

export interface Settled {
  name: string;
  read: () => Promise<Pixels | Buffer>;
  text: string;
  url?: string;
  /** What goes round and round here, in CSS pixels. */
  spinning: Box[];
}

function inLoop({ loops }: TakeScene, { ms }: TakeFrame): boolean {
  return loops.some(({ seamless, periodMs, startMs, endMs }) => seamless && !periodMs && ms > startMs && ms <= endMs);
}

/** Whether nothing but a spinner moves after the last settled picture, so that another play can carry on from it. */
export function endsAtRest(scene: TakeScene): boolean {
  const last = scene.frames.findLastIndex(({ outline }) => outline !== undefined);
  return last >= 0 && scene.frames.slice(last + 1).every((frame) => inLoop(scene, frame));
}

/** In order, and without repeats. `dir` holds the scene's outlines. */
export function listSettled(
  scene: TakeScene,
  dir: string,
  read: (name: string) => Promise<Pixels | Buffer>,
): Settled[] {
  const outlines = readOutlines(dir, scene) ?? [];
  const all: Settled[] = [];
  let url: string | undefined;
  for (const frame of scene.frames) {
    const { base: name, patch, changed } = frame;
    const [outline, last] = [outlines[frame.outline ?? -1], all.at(-1)];
    const text = outline?.words.map((word) => word.text).join(' ');
    url = frame.url ?? url;
    if (text !== undefined && !(last?.name === name && last.text === text && last.url === url))
      all.push({ name, read: () => read(name), text, url, spinning: patch ? [patch.box] : [] });
    else if (changed && inLoop(scene, frame)) last?.spinning.push(changed);
  }
  return all;
}

export async function looksTheSame(a: Settled, b: Settled, viewportWidth: number): Promise<boolean> {
  if (a.text !== b.text || a.url !== b.url) return false;
  if (a.name === b.name) return true;
  const decode = async ({ read }: Settled): Promise<Pixels> => {
    const picture = await read();
    return Buffer.isBuffer(picture) ? decodeImage(picture) : picture;
  };
  const [ours, theirs] = await Promise.all([decode(a), decode(b)]);
  const scale = ours.width / viewportWidth;
  const ignored = [...a.spinning, ...b.spinning].map((box) => scaleBox(grow(box, 2), scale));
  return !differOutside(ours, theirs, ignored);
}
