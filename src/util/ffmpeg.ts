import { spawnSync, type ChildProcess } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { createRequire } from 'node:module';
import { finish, startChild } from './children.js';
import { DemoflyError, InputError } from './errors.js';
import { isExecutable, which, whichAll } from './which.js';

/** The ffmpeg that is installed with demofly, if there is one for this system. */
export function packagedFfmpeg(): string | undefined {
  try {
    const { path } = createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg') as { path: string };
    // The package sets this bit in an install script, which npm may have skipped.
    if (!isExecutable(path)) chmodSync(path, 0o755);
    return path;
  } catch {
    return undefined;
  }
}

const encodesH264 = new Map<string, boolean>();

/** Fedora's ffmpeg, conda's LGPL builds and others leave libx264 out. */
function hasLibx264(ffmpeg: string): boolean {
  if (!encodesH264.has(ffmpeg)) {
    const options = { encoding: 'utf8', timeout: 60_000, windowsHide: true } as const;
    const { stdout } = spawnSync(ffmpeg, ['-hide_banner', '-encoders'], options);
    encodesH264.set(ffmpeg, / libx264 /.test(stdout ?? ''));
  }
  return encodesH264.get(ffmpeg)!;
}

/**
 * The `ffmpeg` setting or DEMOFLY_FFMPEG, then the first on PATH that has libx264, then the packaged 4.1. So arguments
 * must suit 4.1 and later.
 */
export function findFfmpeg(setting?: string): string {
  const chosen = setting ?? process.env.DEMOFLY_FFMPEG;
  if (chosen) {
    const file = isExecutable(chosen) ? chosen : which(chosen);
    if (file) return file;
    throw new InputError(`There is no ffmpeg at ${chosen}.`, {
      fix: 'Correct or remove the ffmpeg setting or DEMOFLY_FFMPEG.',
    });
  }
  const found = whichAll('ffmpeg').find(hasLibx264) ?? packagedFfmpeg();
  if (found) return found;
  throw new DemoflyError('No ffmpeg with libx264 was found.', {
    fix: 'Install it (apt install ffmpeg, brew install ffmpeg), or set DEMOFLY_FFMPEG.',
  });
}

export interface FfmpegJob {
  child: ChildProcess;
  /** Resolves with the end of ffmpeg's log; rejects if it fails, crashes or runs out of time. */
  done: Promise<string>;
}

/** Starts ffmpeg with stdin and stdout piped. */
export function startFfmpeg(ffmpeg: string, args: string[], timeoutMs = 600_000, cwd?: string): FfmpegJob {
  const child = startChild(ffmpeg, ['-hide_banner', '-loglevel', 'error', '-y', ...args], { stdio: 'pipe', cwd });
  const done = finish(child, timeoutMs).then(({ code, signal, timedOut, stderr }) => {
    // Some versions report a full disk and still exit with 0.
    const full = /No space left on device/.test(stderr);
    if (code === 0 && !full) return stderr;
    const how = timedOut ? 'ran out of time' : signal ? `was killed by ${signal}` : 'failed';
    throw new DemoflyError(`ffmpeg ${how}.${stderr ? `\n${stderr.split('\n').slice(-6).join('\n')}` : ''}`, {
      fix: full ? 'Free some disk space and run again.' : 'Run again to resume; `demofly doctor` checks ffmpeg.',
    });
  });
  // A caller that is still feeding frames meets the failure when it awaits.
  done.catch(() => undefined);
  return { child, done };
}

/** Runs ffmpeg to the end and returns what it wrote to stdout. */
export async function runFfmpeg(
  ffmpeg: string,
  args: string[],
  input?: Uint8Array,
  timeoutMs?: number,
): Promise<Buffer> {
  const { child, done } = startFfmpeg(ffmpeg, args, timeoutMs);
  const chunks: Buffer[] = [];
  child.stdout?.on('data', (chunk: Buffer) => chunks.push(chunk));
  child.stdin?.end(input);
  await done;
  return Buffer.concat(chunks);
}
