import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import type { Take } from '../../../src/take/format.js';
import { replayScreens, settledText } from '../../../src/scenes/terminal/take-reader.js';
import { screenText } from '../../../src/take/screen.js';
import { makeProject, type Project } from '../../support/project.js';

export function tempProject(files: Record<string, string> = {}) {
  const project = makeProject(files, 'demofly términal ');
  onTestFinished(project.remove);
  return project;
}

/** A project with one silent demo, `t`, of these scenes. */
export function terminalDemo(scenes: object[], settings: object = {}, files: Record<string, string> = {}) {
  return tempProject({
    'demos/t/demo.yaml': stringify({ video: { size: '640x360', fps: 10 }, ...settings }),
    'demos/t/narration.md': scenes.map((_, i) => `## Scene ${i + 1}\n`).join('\n'),
    'demos/t/actions.yaml': stringify(Object.fromEntries(scenes.map((scene, i) => [`scene-${i + 1}`, scene]))),
    ...files,
  });
}

/** What a scene's asciicast shows when it is played. */
export function footageOf(project: Project, group: string, index = 0, demo = 't') {
  const dir = project.path(`demos/${demo}/recordings/scenes/${group}`);
  const scene = (JSON.parse(readFileSync(join(dir, 'take.json'), 'utf8')) as Take).scenes[index]!;
  const screens = new Map(replayScreens(dir, scene, new Set(scene.frames.map(({ base }) => base))));
  const texts = scene.frames.map(({ base }) => screenText({ ...screens.get(base)!, wraps: [] }).trimEnd());
  const after = (target: string) =>
    settledText(
      dir,
      scene,
      scene.steps.find((step) => step.target.includes(target))!,
    );
  return { scene, texts, after };
}

/** Every file of the demo, as one text. */
export function everythingIn(project: Project, demo = 't') {
  return readdirSync(project.path(`demos/${demo}`), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.path, entry.name), 'latin1'))
    .join('\n');
}
