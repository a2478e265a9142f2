import { join } from 'node:path';
import { afterAll, beforeAll, it } from 'vitest';
import type { Box, Size } from '../../../src/util/geometry.js';
import { readTake } from '../../../src/take/files.js';
import type { TakeFrame, TakeScene } from '../../../src/take/format.js';
import { PictureReader } from '../../../src/take/pictures.js';
import { pastePixels, toSharp, type Pixels } from '../../../src/take/pixels.js';
import { makeProject, type Project } from '../../support/project.js';
import { page, serveSite, type Route } from '../../support/site.js';

export const SMALL = 'viewport: 480x320\nvideo: { size: 480x320 }\n';
export const GREEN = [0, 255, 0];

const reader = new PictureReader();
const bases = new Map<string, Promise<Pixels>>();

async function fit(path: string, size: Size): Promise<Pixels> {
  const [width, height] = [Math.round(size.width), Math.round(size.height)];
  const picture = await reader.read(path);
  if (!Buffer.isBuffer(picture) && picture.width === width && picture.height === height) return picture;
  const resized = toSharp(picture).resize(width, height, { fit: 'fill', kernel: 'linear' });
  return { width, height, data: await resized.removeAlpha().raw().toBuffer() };
}

/** A take's frame, decoded at one pixel to the CSS pixel. */
export async function pictureOf(dir: string, { viewport }: TakeScene, { base, patch }: TakeFrame) {
  const path = join(dir, base);
  if (!bases.has(path)) bases.set(path, fit(path, viewport));
  const data = Buffer.from((await bases.get(path)!).data);
  if (patch) {
    const corner = { x: Math.floor(patch.box.x), y: Math.floor(patch.box.y) };
    pastePixels({ ...viewport, data }, await fit(join(dir, patch.file), patch.box), corner);
  }
  const at = (x: number, y: number) => [
    ...data.subarray((Math.round(y) * viewport.width + Math.round(x)) * 3).subarray(0, 3),
  ];
  /** The box around all pixels near a colour. */
  function find(color: number[], tolerance = 30): Box | undefined {
    let [left, top, right, bottom] = [Infinity, Infinity, -1, -1];
    const [red, green, blue] = color as [number, number, number];
    const { abs } = Math;
    for (let i = 0, count = data.length / 3; i < count; i++) {
      if (abs(data[i * 3]! - red) + abs(data[i * 3 + 1]! - green) + abs(data[i * 3 + 2]! - blue) > tolerance) continue;
      const [x, y] = [i % viewport.width, Math.floor(i / viewport.width)];
      [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
    }
    return right < 0 ? undefined : { x: left, y: top, width: right - left + 1, height: bottom - top + 1 };
  }
  return { data, at, find, lamp: at(viewport.width - 8, 8) };
}

export type Picture = Awaited<ReturnType<typeof pictureOf>>;

export function shotOf(project: Project, group: string, name = 'd') {
  const dir = project.path(`demos/${name}/recordings/scenes/${group}`);
  const scene = readTake(dir)?.scenes[0];
  if (!scene) return undefined;
  const picture = (frame: TakeFrame) => pictureOf(dir, scene, frame);
  return {
    scene,
    all: () => Promise.all(scene.frames.map(async (frame) => ({ ms: frame.ms, ...(await picture(frame)) }))),
    at: (ms: number) => picture(scene.frames.findLast((frame) => frame.ms <= ms + 1)!),
    last: () => picture(scene.frames.at(-1)!),
  };
}

export type Shot = NonNullable<ReturnType<typeof shotOf>>;

export const silentStory = (scenes: number) =>
  Array.from({ length: scenes }, (_, i) => `## Scene ${i + 1}\n`).join('\n');

interface Case {
  html: string;
  /** Steps in YAML's flow style. */
  steps: string[];
  scene?: string;
}

/** Declares tests that each record one scene. They share one run of the CLI, which is most of the cost. */
export function recordedScenes(
  settings = SMALL,
  routes: Record<string, Route> = {},
  files: Record<string, string> = {},
) {
  const cases: Case[] = [];
  let project: Project;
  let site: Awaited<ReturnType<typeof serveSite>>;
  let log = '';
  beforeAll(async () => {
    site = await serveSite({ ...routes, ...Object.fromEntries(cases.map(({ html }, i) => [`/${i + 1}`, page(html)])) });
    const actions = cases.map(
      ({ steps, scene = '' }, i) =>
        `scene-${i + 1}:\n  start: /${i + 1}\n  ${scene}\n  steps: [${steps.map((step) => `{ ${step} }`).join(', ')}]\n`,
    );
    project = makeProject({
      ...files,
      'demos/d/demo.yaml': `url: ${site.url}\ntimeout: 4s\n${settings}`,
      'demos/d/narration.md': silentStory(cases.length),
      'demos/d/actions.yaml': actions.join(''),
    });
    log = (await project.run(['generate', 'd', '--record'])).stderr;
  });
  afterAll(() => {
    site.close();
    if (!process.env.KEEP_PROJECTS) project.remove();
  });
  return (title: string, given: Case, check: (shot: Shot) => Promise<void> | void) => {
    const number = cases.push(given);
    it(title, async () => {
      const shot = shotOf(project, `scene-${number}`);
      if (!shot) throw new Error(`scene-${number} was not recorded:\n${log}`);
      await check(shot);
    });
  };
}
