import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { REPO, makeProject } from '../support/project.js';

// One user's first ten minutes: every file and command here is taken from docs/tutorial.md.

const app = makeProject({}, 'demofly-tutorial-');
const installed = app.path('node_modules/demofly');
const manifest = () => app.json('node_modules/demofly/package.json');

/** Offline, so that npx can never fetch some other package of the same name. */
const shell = (command: string) =>
  execSync(command, {
    cwd: app.root,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, npm_config_offline: 'true', npm_config_update_notifier: 'false' },
  });

function link(target: string, name: string) {
  const path = app.path(`node_modules/${name}`);
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}

/** Stands in for `npm install` with no network: the tarball can reach its declared dependencies and nothing else. */
function install(tarball: string) {
  mkdirSync(installed, { recursive: true });
  execFileSync('tar', ['xzf', tarball, '-C', installed, '--strip-components=1'], { cwd: app.root });
  for (const name of Object.keys(manifest().dependencies)) link(join(REPO, 'node_modules', name), name);
  const program = join(installed, manifest().bin.demofly);
  chmodSync(program, 0o755);
  link(program, '.bin/demofly');
  return '';
}

const ran: { command: string; printed: string }[] = [];
const promised: { line: string; printed: string }[] = [];

beforeAll(() => {
  shell(`npm pack --ignore-scripts --silent "${REPO}"`);
  const page = readFileSync(join(REPO, 'docs/tutorial.md'), 'utf8').replaceAll('\r', '');
  for (const [block, file, language, text] of page.matchAll(/(?:`([^`\n]+)`:\n\n)?^```(\w+)\n([^]*?)^```/gm)) {
    const lines = text.trim().split('\n');
    if (language === 'sh') {
      for (const command of lines) {
        const tarball = /^npm install --save-dev (\S+\.tgz)$/.exec(command)?.[1];
        ran.push({ command, printed: tarball ? install(tarball) : shell(command) });
      }
    } else if (language === 'text') promised.push(...lines.map((line) => ({ line, printed: ran.at(-1)!.printed })));
    else if (file) app.write(file, text);
    else throw new Error(`This block is not a command, its output, or a named file:\n${block}`);
  }
});

afterAll(() => app.remove());

test('the tarball holds every entry point, and none of the repository’s own folders', () => {
  const entries = JSON.stringify(manifest().exports).match(/\.\/dist\/[^"]+/g)!;
  expect(entries.filter((file) => !existsSync(join(installed, file)))).toEqual([]);
  expect(readdirSync(installed).filter((name) => ['src', 'test', 'demos', 'bench'].includes(name))).toEqual([]);
});

test('the library, the fixture and every command load', () => {
  app.write(
    'load.mjs',
    `const [library, fixture] = [await import('demofly'), await import('demofly/test')];
    console.log(typeof library.generate, typeof fixture.test)`,
  );
  expect(shell('node load.mjs').trim()).toBe('function function');
  expect(shell('npx demofly --help')).toContain('generate');
});

test('the tutorial’s commands print what it says', () => {
  expect(promised).not.toEqual([]);
  for (const { line, printed } of promised) expect(printed).toContain(line);
  const status = ran.find(({ command }) => command.includes(' status '))!.printed;
  expect(status).toMatch(/stale +\S+write-it-down\.wav/);
  expect(status).toMatch(/fresh +\S+take\.json/);
});

test('the tutorial’s pushed video speaks, and adds the task on its words', () => {
  const pushed = 'public/demos/today';
  expect(app.read(`${pushed}/index.html`)).toContain('final.mp4');
  const decode = (...args: string[]) =>
    execFileSync('ffmpeg', ['-v', 'error', '-i', app.path(`${pushed}/final.mp4`), ...args, '-'], { maxBuffer: 1e8 });

  const [width, height, fps] = [64, 36, 30];
  const pixels = decode('-vf', `scale=${width}:${height}`, '-pix_fmt', 'rgb24', '-f', 'rawvideo');
  const frameBytes = width * height * 3;
  const showsGreenTask = Array.from({ length: pixels.length / frameBytes }, (_, frame) => {
    let green = 0;
    for (let i = frame * frameBytes; i < (frame + 1) * frameBytes; i += 3)
      if (pixels[i + 1] > Math.max(pixels[i], pixels[i + 2]) + 40) green++;
    return green > 20;
  });
  const cue = /([\d.]+) --> [\d:]+:([\d.]+).*\n(?:.+\n)?.*the\slist/.exec(app.read(`${pushed}/final.vtt`))!;
  const [from, to] = [Number(cue[1]), Number(cue[2])];
  const added = showsGreenTask.indexOf(true) / fps;
  expect(added).toBeGreaterThan(from);
  expect(added).toBeLessThan(to);
  expect(showsGreenTask.at(-1), 'the closing card covers the page').toBe(false);

  const samples = new Int8Array(decode('-ac', '1', '-ar', '8000', '-f', 's8'));
  const loudShare = (start: number, end: number) =>
    samples.subarray(start * 8000, end * 8000).filter((sample) => Math.abs(sample) > 10).length /
    ((end - start) * 8000);
  expect(loudShare(from, to)).toBeGreaterThan(0.1);
});
