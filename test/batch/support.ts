import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join, relative } from 'node:path';
import { findFfmpeg } from '../../src/util/ffmpeg.js';
import { hashOf } from '../../src/util/hash.js';

export const SMALL = 'video: { size: 320x240, fps: 10 }\nlook: plain\ncaptions: false\n';

export const story = (...lines: string[]) =>
  lines.map((line, i) => `## Scene ${i + 1}\n\n<narration>${line}</narration>\n`).join('\n');

/** A demo that needs no browser. */
export const cardDemo = (name: string, line = 'Hello.', settings = '') => ({
  [`demos/${name}/demo.yaml`]: settings,
  [`demos/${name}/narration.md`]: story(line),
  [`demos/${name}/actions.yaml`]: `scene-1:\n  card: ${name}\n`,
});

export function filesIn(dir: string): string[] {
  return readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(dir, join(entry.parentPath, entry.name)))
    .sort();
}

/** The hash of every file but the scratch files. */
export function snapshot(dir: string) {
  const files = filesIn(dir).filter((file) => !file.includes('.tmp'));
  return Object.fromEntries(files.map((file) => [file, hashOf(readFileSync(join(dir, file)))]));
}

export async function freePort() {
  const server = createServer();
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

export const ffmpeg = (...args: string[]) =>
  execFileSync(findFfmpeg(), ['-v', 'error', '-xerror', ...args], { maxBuffer: 2 ** 26 });

/** The mean colour of a video's last frame. */
export function lastColor(video: string) {
  return [
    ...ffmpeg('-i', video, '-vf', 'scale=1:1:flags=area', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-').subarray(-3),
  ];
}

export const builtIn = (result: { stages: { name: string; built: string[] }[] }, stage: string) =>
  result.stages.find(({ name }) => name === stage)!.built;

export const statuses = ({ demos }: { demos: { name: string; status: string }[] }) =>
  Object.fromEntries(demos.map(({ name, status }) => [name, status]));
