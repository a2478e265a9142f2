import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { findFfmpeg } from '../../src/util/ffmpeg.js';
import type { Project } from '../support/project.js';

const FPS = 30;
export const SMALL = 'video: { size: 640x360, fps: 30 }\nlook: plain\ncaptions: false\nleadIn: 0\n';

const ffmpeg = (args: string[]) => execFileSync(findFfmpeg(), ['-v', 'error', '-y', ...args], { maxBuffer: 1e9 });

/** A video that is one colour after another, each from its time in seconds. */
export function colourVideo(file: string, seconds: number, changes: [number, string][], more: string[] = []) {
  mkdirSync(dirname(file), { recursive: true });
  const boxes = changes.map(([from, colour]) => `drawbox=c=${colour}:t=fill:enable='gte(t,${from})'`);
  const codec = file.endsWith('.webm') ? ['-c:v', 'libvpx', '-deadline', 'realtime'] : ['-pix_fmt', 'yuv420p'];
  const source = `color=white:s=320x180:r=25:d=${seconds}`;
  ffmpeg(['-f', 'lavfi', '-i', source, '-vf', [...boxes, ...more].join(','), '-vsync', 'vfr', ...codec, file]);
}

function colourName([r, g, b]: Uint8Array) {
  const names = ['black', 'blue', 'lime', 'cyan', 'red', 'magenta', 'yellow', 'white'];
  return names[Number(r! > 128) * 4 + Number(g! > 128) * 2 + Number(b! > 128)]!;
}

/** Each colour that the middle of a video takes, with the time of its first frame. */
export function coloursIn(file: string) {
  const raw = ffmpeg(['-i', file, '-vf', 'crop=iw/4:ih/4,scale=1:1', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-']);
  const frames = Array.from({ length: raw.length / 3 }, (_, i) => ({
    colour: colourName(raw.subarray(i * 3)),
    ms: (i * 1000) / FPS,
  }));
  return frames.filter(({ colour }, i) => colour !== frames[i - 1]?.colour);
}

/** When each sound that follows a long silence begins, in the video's own audio. */
export function speechOnsets(file: string) {
  const raw = ffmpeg(['-i', file, '-ac', '1', '-af', 'aresample=8000:first_pts=0', '-f', 's16le', '-']);
  const onsets: number[] = [];
  for (let i = 0, last = -Infinity; i < raw.length / 2; i++) {
    if (Math.abs(raw.readInt16LE(i * 2)) < 500) continue;
    if (i - last > 8 * 700) onsets.push(i / 8);
    last = i;
  }
  return onsets;
}

/** How far each colour's first frame is from the nearest onset of speech. */
export function syncErrors(file: string, colours: string[]) {
  const [seen, onsets] = [coloursIn(file), speechOnsets(file)];
  return colours.map((wanted) => {
    const { ms } = seen.find(({ colour }) => colour === wanted)!;
    return Math.min(...onsets.map((onset) => Math.abs(onset - ms)));
  });
}

export function builtIn(result: Awaited<ReturnType<Project['ok']>>, stage: string): string[] {
  return result.stages.find(({ name }: { name: string }) => name === stage).built;
}
