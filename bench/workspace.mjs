import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stringify } from 'yaml';
import { execute, measure } from './measure.mjs';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const CLI = join(ROOT, 'dist/cli/main.js');

export const note = (text) => console.error(`bench: ${text}`);

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Installs packages into a folder of their own, unless an earlier run with the same --work folder did. */
export async function installInto(folder, packages) {
  const done = join(folder, 'installed.txt');
  if (existsSync(done) && readFileSync(done, 'utf8') === packages.join('\n')) return;
  note(`installing ${packages.join(', ')}`);
  writeFiles(folder, { 'package.json': '{ "private": true, "type": "module" }' });
  const flags = ['--prefix', '.', '--ignore-scripts', '--no-audit', '--no-fund'];
  await execute('npm', ['install', ...flags, ...packages], { cwd: folder, shell: process.platform === 'win32' });
  writeFileSync(done, packages.join('\n'));
}

/** A demofly project in `folder`, holding one demo of `app`. A story is `{narration, actions}`. */
export function demoflyProject(folder, app, story, settings = {}, cli = CLI) {
  const demo = join(folder, 'demos/bench');
  const storageState = app.storageState && join(folder, 'state.json');
  if (storageState) writeFiles(folder, { 'state.json': JSON.stringify(app.storageState) });
  const tell = ({ narration, actions }) =>
    writeFiles(demo, { 'narration.md': narration, 'actions.yaml': stringify(actions) });
  writeFiles(demo, { 'demo.yaml': stringify({ ...app.settings, url: app.url, storageState, ...settings }) });
  tell(story);
  return {
    tell,
    async generate(...flags) {
      const run = await measure(process.execPath, [cli, 'generate', 'bench', '--json', ...flags], { cwd: folder });
      return { ...run, stages: JSON.parse(run.stdout).stages, video: join(demo, 'recordings/final.mp4') };
    },
  };
}
