import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { serveSite } from '../support/site.js';
import { APP, SETTINGS, builtBy, colorTimes, filesUnder, makeDemo, processesIn, until } from './support.js';

describe.runIf(process.platform === 'linux')('when things go wrong', () => {
  const project = makeDemo({
    'server.cjs': `require('http').createServer((_, response) => response.end(${JSON.stringify(APP)})).listen(process.env.PORT, '127.0.0.1')`,
    'demos/d/narration.md': '## Scene 1\n<narration>Now it turns red.</narration>',
    'demos/d/actions.yaml':
      'scene-1:\n  steps:\n    - { click: red, at: red }\n    - { type: Note, text: long enough to interrupt }',
  });
  const file = (path: string) => project.path(`demos/d/${path}`);
  const finished = () =>
    ['recordings/final.mp4', 'recordings/scenes/scene-1/take.json'].map((path) => readFileSync(file(path), 'base64'));
  const running = (name: string) => processesIn(project).find(({ command }) => command.includes(name));
  const filming = (stderr: () => string) => until(() => /Recording \d+%/.test(stderr()));
  const allGone = () => until(() => processesIn(project).length === 0, 10_000);
  let good: string[];

  beforeAll(async () => {
    const { url, close } = await serveSite({});
    close();
    project.write(
      'demos/d/demo.yaml',
      `url: ${url}\nserver: { command: node server.cjs, env: { PORT: ${new URL(url).port} } }\n${SETTINGS}`,
    );
  });
  afterAll(project.remove);

  it('two runs at once take turns, and the server is stopped afterwards', async () => {
    const results = await Promise.all([project.ok(['generate', 'd']), project.ok(['generate', 'd'])]);
    expect(
      results.map((result) => Object.keys(builtBy(result)).length > 0).sort((a, b) => Number(a) - Number(b)),
    ).toEqual([false, true]);
    await allGone();
    good = finished();
  });

  it.each([
    ['SIGKILL', null],
    ['SIGINT', 130],
  ] as const)('%s while recording leaves no process and harms nothing', async (signal, exitCode) => {
    const { child, done, stderr: said } = project.start(['generate', 'd', '--force']);
    await filming(said);
    child.kill(signal);
    const { code, stderr } = await done;
    expect(code).toBe(exitCode);
    expect(stderr).not.toMatch(/Waiting for another run/);
    await allGone();
    expect(finished()).toEqual(good);
  });

  it('a crash of the browser is an error that harms nothing', async () => {
    const { done, stderr } = project.start(['generate', 'd', '--force']);
    await filming(stderr);
    process.kill(running('--remote-debugging-pipe')!.pid, 'SIGKILL');
    expect(await done).toMatchObject({ code: 1, stderr: expect.stringMatching(/The browser closed or crashed/) });
    await allGone();
    expect(finished()).toEqual(good);
  });

  it.each(['ffmpeg', 'demofly'])('killing %s while rendering keeps the old video', async (victim) => {
    const { child, done } = project.start(['generate', 'd', '--speed', '0.6']);
    const ffmpeg = await until(() => running('libx264'));
    process.kill(victim === 'ffmpeg' ? ffmpeg.pid : child.pid!, 'SIGKILL');
    expect((await done).code).toBe(victim === 'ffmpeg' ? 1 : null);
    await allGone();
    expect(finished()).toEqual(good);
  });

  it('the next run resumes', async () => {
    expect(Object.keys(builtBy(await project.ok(['generate', 'd', '--speed', '0.6'])))).toEqual(['assemble']);
    expect(colorTimes(file('recordings/final.mp4')).red).toBeGreaterThan(1000);
    expect(filesUnder(file('')).filter((path) => /\.partial|run-/.test(path))).toEqual([]);
  });

  it('a spec that hangs is stopped', async () => {
    project.edit(
      'demos/d/scenes/scene-1.spec.ts',
      'await demo.type',
      'await new Promise(() => {});\n  await demo.type',
    );
    const { code, stderr } = await project.run(['verify', 'd'], { DEMOFLY_STALL_MS: '6000' });
    rmSync(file('scenes/scene-1.spec.ts'));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/no progress for 6s/)]);
    await allGone();
  });

  it('a full disk is an error that harms nothing', async ({ skip }) => {
    const disk = project.path('small');
    mkdirSync(disk);
    if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=12m', 'tmpfs', disk]).status !== 0)
      skip('mounting a small disk needs root');
    try {
      spawnSync('cp', ['-a', file(''), disk]);
      const video = () => readFileSync(`${disk}/d/recordings/final.mp4`, 'base64');
      const before = video();
      const fill = (free: number) =>
        writeFileSync(`${disk}/filler`, Buffer.alloc(statfsSync(disk).bavail * 4096 - free));
      for (const [free, flags] of [
        [0, []],
        [280_000, ['--force', '--scene', '1']],
      ] as const) {
        fill(free);
        const { code, stderr } = await project.run(['generate', 'd', '--dir', 'small', ...flags]);
        expect([code, stderr]).toEqual([1, expect.stringMatching(/disk/)]);
        expect([video() === before, existsSync(`${disk}/d/recordings/scenes/scene-1/take.json`)]).toEqual([true, true]);
        rmSync(`${disk}/filler`);
      }
      await project.ok(['generate', 'd', '--dir', 'small']);
      expect(colorTimes(`${disk}/d/recordings/final.mp4`).red).toBeGreaterThan(0);
    } finally {
      spawnSync('umount', ['-l', disk]);
    }
  });
});
