import { chmodSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { shellCommand } from '../../src/scenes/terminal/shells.js';
import { findFfmpeg, packagedFfmpeg } from '../../src/util/ffmpeg.js';
import { produce } from '../../src/util/files.js';
import { which } from '../../src/util/which.js';
import { makeProject } from '../support/project.js';

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});
afterEach(() => void vi.unstubAllEnvs().restoreAllMocks());

function programs(files: Record<string, string>) {
  const project = makeProject(files);
  onTestFinished(project.remove);
  for (const file of Object.keys(files)) chmodSync(project.path(file), 0o755);
  return project;
}

test('a file that a scanner holds is replaced a moment later, and one that a player holds is not lost', async () => {
  const project = programs({ 'final.mp4': 'old' });
  const write = (text: string) => produce(project.path('final.mp4'), async (draft) => writeFileSync(draft, text));
  const hold = (code: string, times: number) => {
    for (let i = 0; i < times; i++)
      vi.mocked(renameSync).mockImplementationOnce(() => {
        throw Object.assign(new Error(code), { code });
      });
  };
  vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  hold('EBUSY', 8);
  await expect(write('new')).rejects.toMatchObject({ fix: expect.stringContaining('Close the player') });
  expect([project.read('final.mp4'), project.read('final.demofly-new.mp4')]).toEqual(['old', 'new']);
  hold('EPERM', 3);
  await write('newer');
  expect([readdirSync(project.root), project.read('final.mp4')]).toEqual([['final.mp4'], 'newer']);
});

test('on Windows, programs are found by PATHEXT, and PowerShell may run scripts', () => {
  const project = programs({ npm: '', 'npm.cmd': '', 'tool.bat': '', 'tool.exe': '' });
  vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  vi.stubEnv('PATHEXT', '.BAT;.EXE;.CMD').stubEnv('PATH', `"${project.root}"`);
  expect(['npm', 'tool', 'tool.exe'].map((name) => which(name))).toEqual(
    ['npm.cmd', 'tool.bat', 'tool.exe'].map((file) => project.path(file)),
  );
  expect(shellCommand('powershell', '$').args.join(' ')).toMatch(/-ExecutionPolicy RemoteSigned .*-EncodedCommand/);
});

test.skipIf(process.platform === 'win32')('an ffmpeg on PATH that lacks libx264 is passed over', () => {
  const project = programs({
    'free/ffmpeg': '#!/bin/sh\necho " V....D libopenh264  OpenH264"',
    'full/ffmpeg': '#!/bin/sh\necho " V....D libx264  H.264"',
  });
  vi.stubEnv('DEMOFLY_FFMPEG', undefined).stubEnv('PATH', project.path('free'));
  expect(findFfmpeg()).toBe(packagedFfmpeg());
  vi.stubEnv('PATH', [project.path('free'), project.path('full')].join(delimiter));
  expect(findFfmpeg()).toBe(project.path('full/ffmpeg'));
});
