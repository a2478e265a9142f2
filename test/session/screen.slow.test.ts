import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { packagedFfmpeg } from '../../src/util/ffmpeg.js';
import { SMALL, speechOnsets } from '../import/support.js';
import { makeProject } from '../support/project.js';

const project = makeProject({ 'demofly.yaml': `${SMALL}camera: manual\n` });
const programs: ChildProcess[] = [];
const env = { DISPLAY: '', XDG_SESSION_TYPE: 'x11' };
const xdotool = (command: string) => execFileSync('xdotool', command.split(' '), { env: { ...process.env, ...env } });

beforeAll(async () => {
  const server = spawn('Xvfb', '-displayfd 1 -screen 0 800x450x24 -nolisten tcp -noreset'.split(' '));
  env.DISPLAY = `:${String((await once(server.stdout, 'data'))[0]).trim()}`;
  programs.push(
    spawn('xcalc', ['-geometry', '240x320+300+60'], { env: { ...process.env, ...env }, stdio: 'ignore' }),
    server,
  );
  xdotool('search --sync --onlyvisible --class xcalc');
});
afterAll(() => {
  for (const program of programs) program.kill();
  project.remove();
});

async function startRecording(args: string[], more = {}) {
  const run = project.start(['record', ...args, '--screen', '--json'], { ...env, ...more });
  await vi.waitUntil(() => run.stderr() !== '', 60_000);
  expect(run.stderr()).toContain('Recording the screen');
  return run;
}

/** How dark a part of a video is in each frame. */
function darkness(video: string, crop: string) {
  const args = ['-v', 'error', '-i', video, '-vf', `crop=${crop}`, '-f', 'rawvideo', '-pix_fmt', 'gray', '-'];
  const raw = execFileSync('ffmpeg', args, { maxBuffer: 1e9 });
  const [width, height] = crop.split(':').map(Number) as [number, number];
  const size = width * height;
  return Array.from(
    { length: raw.length / size },
    (_, i) => raw.subarray(i * size, (i + 1) * size).filter((value) => value < 128).length,
  );
}

test('clicks in a real program become markers, and land on their words', async () => {
  const { child, done } = await startRecording(['calc', '--region', '640x360+100+40', '--no-build']);
  for (const x of [372, 420]) {
    await sleep(1000);
    xdotool(`mousemove ${x} 310 sleep 0.6 mousedown 1 sleep 0.1 mouseup 1`);
  }
  await sleep(1500);
  child.kill('SIGINT');
  const { code, stderr } = await done;
  expect(code, stderr).toBe(0);

  const { markers } = parse(project.read('demos/calc/actions.yaml'))['scene-1'];
  expect(markers).toMatchObject([{ position: { x: 272, y: 270 } }, { position: { x: 320, y: 270 } }]);
  project.write(
    'demos/calc/narration.md',
    '## Scene 1\n<narration>Look. [pause: 1.5s] Click in here. [pause: 1.5s] Click at the bottom.</narration>',
  );
  project.write('demos/calc/actions.yaml', project.read('demos/calc/actions.yaml').replace(/at: .*/, 'at: click in'));
  const json = await project.ok(['generate', 'calc']);
  // The calculator's display gains a digit at each click, and never before it.
  const ink = darkness(json.video, '70:20:356:32');
  const changes = ink.flatMap((count, i) => (i > 0 && Math.abs(count - ink[i - 1]!) > 2 ? [(i * 1000) / 30] : []));
  const spoken = speechOnsets(json.video).slice(-2);
  expect(changes).toHaveLength(2);
  // It acts when the button comes up.
  for (const [i, ms] of changes.entries()) expect(ms - spoken[i]!).toSatisfy((late) => late > -100 && late < 500);
});

test('the packaged ffmpeg films the whole screen, and a killed recording is kept', async () => {
  const packaged = { DEMOFLY_FFMPEG: packagedFfmpeg()! };
  const { child, done } = await startRecording(['kept', '--no-build'], packaged);
  xdotool('sleep 0.5 mousemove 468 310 click 1');
  const film = project.path('demos/kept/.build/unfinished-screen/screen.mkv');
  // Some more of the film must reach the disk after the click.
  for (let i = 0; i < 3; i++) {
    const size = statSync(film).size;
    await vi.waitUntil(() => statSync(film).size > size, { timeout: 60_000, interval: 600 });
  }
  child.kill('SIGKILL');
  await done;

  await project.ok(['record', 'kept', '--screen', '--no-build'], packaged);
  expect(parse(project.read('demos/kept/actions.yaml'))['scene-1'].markers).toMatchObject([
    { position: { x: 468, y: 310 } },
  ]);
  const probe = '-v error -show_entries stream=width,height -of csv=p=0'.split(' ');
  expect(
    execFileSync('ffprobe', [...probe, project.path('demos/kept/media/recording.mp4')])
      .toString()
      .trim(),
  ).toBe('800,450');
});

test.each([
  [['--region', '900x100'], {}, 2, 'which is 800x450'],
  [['--duration', 'soon'], {}, 2, '--duration cannot be'],
  [['--shell', 'zsh'], {}, 2, '--shell does not go with --screen'],
  [[], { DISPLAY: '' }, 1, 'DISPLAY is not set'],
])('%j %j is refused, and leaves nothing behind', async (args, more, exitCode, message) => {
  const { code, stderr } = await project.run(['record', 'bad', '--screen', ...args], { ...env, ...more });
  expect([code, stderr]).toEqual([exitCode, expect.stringContaining(message)]);
  expect(existsSync(project.path('demos/bad'))).toBe(false);
});
