import { readFileSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Timestamps } from '../../src/voice/word-times/timestamps.js';
import { framesOf, pixelAt, samplesOf } from '../render/support.js';
import { makeProject, type Project } from '../support/project.js';

const SIZE = { width: 480, height: 320 };
export const COLORS = { red: [220, 0, 0], green: [0, 160, 0], blue: [0, 0, 220], amber: [240, 180, 0] };

/** An app whose panel takes the colour of the button pressed, or turns amber at the first key. */
export const APP = `<!doctype html><body style="margin:0;background:#fff"><div id=panel style="height:120px;width:240px;background:#888"></div>
  ${Object.entries(COLORS)
    .map(([name, rgb]) => `<button onclick="panel.style.background = 'rgb(${rgb.join()})'">${name}</button>`)
    .join(' ')}
  <input aria-label=Note oninput="panel.style.background = 'rgb(${COLORS.amber.join()})'">`;

export const SETTINGS =
  'viewport: 480x320\nvideo: { size: 480x320 }\nlook: plain\ntransition: cut\nleadIn: 0\npersona: hype\ntimeout: 1s\n';

const DEMO = {
  'demos/d/app.html': APP,
  'demos/d/demo.yaml': `url: app.html\n${SETTINGS}`,
  'demos/d/narration.md': `## Scene 1: Colours
<narration>Watch the panel as it becomes crimson in the middle of a sentence.</narration>
## Scene 2: Notes
<narration>Then we write something down.</narration>
## Scene 3: Again
<narration>Now green, then blue.</narration>`,
  'demos/d/actions.yaml': `scene-1:
  steps:
    - click: red
      at: crimson
scene-2:
  steps:
    - type: { label: Note }
      text: hello
      at: something
scene-3:
  start: /
  steps:
    - click: green
      at: green
    - click: blue
      at: blue
`,
};

export const makeDemo = (files: Record<string, string> = {}) => makeProject({ ...DEMO, ...files }, 'démo файл ');

/** When the decoded video's panel first shows each colour, in milliseconds. */
export function colorTimes(video: string) {
  const pixels = framesOf(video, SIZE).map((frame) => pixelAt(frame, { x: 20, y: 20 }, SIZE.width));
  const first = (rgb: number[]) =>
    pixels.findIndex((pixel) => pixel.every((value, i) => Math.abs(value - rgb[i]!) < 25));
  return Object.fromEntries(
    Object.entries(COLORS).map(([name, rgb]) => [name, first(rgb) < 0 ? NaN : (first(rgb) * 1000) / 30]),
  ) as Record<keyof typeof COLORS, number>;
}

/** When a word begins in the decoded sound track, found by matching its samples from the scene's own audio. */
export function wordTimes(project: Project, video: string) {
  const thin = (samples: Float32Array) => samples.filter((_, i) => i % 12 === 0);
  const track = thin(samplesOf(video));
  const { scenes } = project.json('demos/d/audio/timestamps.json') as Timestamps;
  return (word: string) => {
    const scene = scenes.find(({ words }) => words.some((each) => each.word.startsWith(word)))!;
    const { startMs, endMs } = scene.words.find((each) => each.word.startsWith(word))!;
    const sample = thin(samplesOf(project.path(`demos/d/${scene.audioFile}`))).subarray(startMs * 4, endMs * 4);
    let [best, bestAt] = [0, NaN];
    for (let at = 0; at + sample.length < track.length; at++) {
      let [product, energy] = [0, 1e-3];
      for (let i = 0; i < sample.length; i++) {
        product += sample[i]! * track[at + i]!;
        energy += track[at + i]! ** 2;
      }
      if (product / Math.sqrt(energy) > best) [best, bestAt] = [product / Math.sqrt(energy), at];
    }
    return bestAt / 4;
  };
}

/** What a run built, by stage. */
export function builtBy(result: { stages: { name: string; built: string[] }[] }) {
  return Object.fromEntries(
    result.stages.filter(({ built }) => built.length > 0).map(({ name, built }) => [name, built]),
  );
}

export function filesUnder(folder: string) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

export async function until<T>(get: () => T | undefined | false, timeoutMs = 90_000) {
  for (const deadline = Date.now() + timeoutMs; Date.now() < deadline; await sleep(20)) {
    const value = get();
    if (value) return value;
  }
  throw new Error(`Never came true: ${String(get)}`);
}

/** Live processes whose working folder is the project, which every child of a run inherits. Linux only. */
export function processesIn({ root }: Project) {
  return readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid))
    .flatMap((pid) => {
      try {
        return readlinkSync(`/proc/${pid}/cwd`).startsWith(root)
          ? [{ pid: Number(pid), command: readFileSync(`/proc/${pid}/cmdline`, 'utf8') }]
          : [];
      } catch {
        return [];
      }
    });
}
