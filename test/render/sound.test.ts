import { afterAll, expect, it } from 'vitest';
import { loadBuild } from '../../src/pipeline/build.js';
import { loadCut } from '../../src/pipeline/cut.js';
import { generate } from '../../src/pipeline/generate.js';
import { openDemo } from '../../src/project/demo.js';
import { writeMix } from '../../src/render/mix/index.js';
import { makeProject } from '../support/project.js';
import { levelOf, samplesIn } from '../voice/support.js';
import { HIT_FRAME, cutOf, ffmpeg, makeDemo, samplesOf } from './support.js';

const demo = makeDemo('sounds: true');
const project = makeProject({ 'demos/d/demo.yaml': 'video: { size: 320x240, fps: 10 }\nlook: plain\nleadIn: 0\n' });
afterAll(() => [demo.project, project].forEach((each) => each.remove()));

it('plays a soft click on the frame of a press and keys while text is typed, and nothing unless asked', async () => {
  const silent = { voice: undefined, words: [] };
  const typing = demo.scene(2, { ...silent, presses: [] });
  typing.shots = Array.from({ length: 31 }, (_, i) => ({ ...typing.shots[0]!, frame: i === 0 ? 0 : 14 + i }));
  typing.steps = [{ action: 'type', target: '', startMs: 500, hitMs: 500, doneMs: 1500, endMs: 1500 }];
  const cut = cutOf([demo.scene(1, silent), typing]);
  await writeMix(demo.open(), cut, demo.file('mix.wav'));
  const samples = samplesOf(demo.file('mix.wav'));
  const onsets: number[] = [];
  let quietSince = -Infinity;
  for (const [i, sample] of samples.entries()) {
    if (Math.abs(sample) < 0.01) continue;
    if (i - quietSince > 30 * 48) onsets.push(i / 48);
    quietSince = i;
  }
  expect(onsets[0]).toBeCloseTo((HIT_FRAME * 1000) / 30, -0.5);
  const keys = onsets.map((ms) => ms - (59 * 1000) / 30).filter((ms) => ms > 0);
  expect(keys[0]).toBeCloseTo(500, -0.5);
  expect(keys.at(-1)).toBeLessThan(1520);
  expect(keys.length).toSatisfy((count: number) => count >= 8 && count <= 15);
  expect(samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)))).toBeLessThan(0.15);

  await writeMix(demo.open({ sounds: false }), cut, demo.file('mix.wav'));
  expect(samplesOf(demo.file('mix.wav')).some(Boolean)).toBe(false);
});

it("plays a clip's own sound with its picture, under the voice", async () => {
  // A tone above the voice, with a gap at 5 s.
  const tone = 'aevalsrc=0.2*sin(2*PI*12000*t)*not(between(t\\,5\\,5.3)):s=48000:d=6';
  ffmpeg('-f', 'lavfi', '-i', 'color=red:s=320x240:r=10:d=6', '-f', 'lavfi', '-i', tone, project.path('demos/d/a.mp4'));
  ffmpeg('-f', 'lavfi', '-i', 'color=blue:s=320x240:r=10:d=1', project.path('demos/d/mute.mp4'));
  project.write('demos/d/narration.md', '## One\n<narration>Listen to this clip.</narration>\n## Two\n## Three\n');
  project.write(
    'demos/d/actions.yaml',
    'one: { clip: a.mp4, from: 1s }\ntwo: { clip: a.mp4, to: 1s, sound: false }\nthree: { clip: mute.mp4 }\n',
  );
  await generate('d', { cwd: project.root });
  const { scenes } = loadCut(loadBuild(openDemo('d', { cwd: project.root }), {}));
  const [playsAt, lastWord] = [scenes[0]!.steps[0]!.hitMs, scenes[0]!.words.at(-1)!];
  const narrow = 'bandpass=12000:width_type=h:w=300';
  const heard = samplesIn(project.path('demos/d/recordings/final.mp4'), `${narrow},${narrow}`);
  const alone = levelOf(heard, playsAt + 3300, playsAt + 3950);
  expect(alone).toBeGreaterThan(-30);
  expect(alone - levelOf(heard, lastWord.startMs, lastWord.endMs)).toBeCloseTo(14, -0.5);
  expect(alone - levelOf(heard, playsAt + 4040, playsAt + 4270)).toBeGreaterThan(30);
  expect(levelOf(heard, playsAt + 4340, playsAt + 4900)).toBeCloseTo(alone, 0);
  expect(alone - levelOf(heard, scenes[1]!.startFrame * 100 + 100, heard.length / 48)).toBeGreaterThan(40);
});
