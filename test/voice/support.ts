import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { onTestFinished } from 'vitest';
import type { Build, RunOptions } from '../../src/pipeline/build.js';
import { hashInputs, noteBuilt } from '../../src/pipeline/freshness.js';
import { audioStage } from '../../src/pipeline/stages/audio.js';
import { timestampsStage } from '../../src/pipeline/stages/timestamps.js';
import { openDemo, type DemoOptions } from '../../src/project/demo.js';
import { PERSONAS } from '../../src/story/personas.js';
import { readNarration } from '../../src/story/read.js';
import { findFfmpeg } from '../../src/util/ffmpeg.js';
import { silentReporter } from '../../src/util/reporter.js';
import type { Timestamps } from '../../src/voice/word-times/timestamps.js';
import { makeProject } from '../support/project.js';

export const story = (...scenes: string[]) =>
  scenes.map((text, i) => `## Scene ${i + 1}\n\n<narration>${text}</narration>\n`).join('\n');

/** A demo called "tour", whose two voice stages can be run in this process. */
export function makeDemo(narration: string, settings = '', files: Record<string, string | Uint8Array> = {}) {
  const inDemo = Object.entries({ 'narration.md': narration, 'demo.yaml': settings, ...files });
  const project = makeProject(
    Object.fromEntries(inDemo.map(([file, data]) => [`demos/tour/${file}`, data])),
    'démo voice-',
  );
  onTestFinished(project.remove);
  const said: string[] = [];
  const reporter = {
    ...silentReporter,
    info: (text: string) => said.push(text),
    warn: (text: string) => said.push(text),
  };
  const file = (name: string) => project.path(`demos/tour/${name}`);

  function open(options: DemoOptions & RunOptions = {}): Build {
    const demo = openDemo('tour', { cwd: project.root, ...options });
    return { demo, narration: readNarration(demo.paths.narration), persona: PERSONAS.keynote, options, reporter };
  }

  async function speak(options: DemoOptions & RunOptions = {}, stages = [audioStage, timestampsStage]) {
    const build = open(options);
    for (const stage of stages)
      await stage.run(
        build,
        stage.plan(build),
        (artifact) => noteBuilt(artifact, hashInputs(artifact, build.demo.dir)),
        () => undefined,
      );
    return (JSON.parse(readFileSync(build.demo.paths.timestamps, 'utf8')) as Timestamps).scenes;
  }

  return { project, file, open, speak, said, wav: (scene: number) => readFileSync(file(`audio/scene-${scene}.wav`)) };
}

export function ffmpeg(...args: string[]) {
  const result = spawnSync(findFfmpeg(), ['-hide_banner', '-y', ...args], { maxBuffer: 1 << 28 });
  if (result.status !== 0) throw new Error(result.stderr.toString());
  return result;
}

/** A file's samples as ffmpeg decodes them, 48 to the millisecond. */
export function samplesIn(file: string, filter = 'anull') {
  const { stdout } = ffmpeg('-i', file, '-af', `pan=mono|c0=c0,${filter}`, '-ar', '48000', '-f', 'f32le', '-');
  return new Float32Array(new Uint8Array(stdout).buffer);
}

/** In decibels below full scale. */
export function levelOf(samples: Float32Array, fromMs: number, toMs: number) {
  const part = samples.subarray(Math.round(fromMs * 48), Math.round(toMs * 48));
  return 10 * Math.log10(part.reduce((sum, sample) => sum + sample * sample, 0) / part.length);
}

export function measure(file: string, filter = 'anull') {
  const log = ffmpeg('-i', file, '-af', `${filter},ebur128=peak=true`, '-f', 'null', '-').stderr.toString();
  const summary = log.slice(log.lastIndexOf('Summary'));
  return { lufs: Number(/I:\s+(\S+)/.exec(summary)![1]), peak: Number(/Peak:\s+(\S+)/.exec(summary)![1]) };
}
