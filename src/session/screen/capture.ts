import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { InputEvent } from '../../import/video/logged-steps.js';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { startFfmpeg } from '../../util/ffmpeg.js';
import { readOwnJson, writeJson } from '../../util/files.js';
import type { Box } from '../../util/geometry.js';
import { LIMITS } from '../../util/limits.js';
import type { Reporter } from '../../util/reporter.js';
import { screenInput } from './devices.js';
import { openDesktop, type Desktop } from './x11.js';

const COUNTDOWN_S = 3;
/** Matroska, written as it comes, can be read however the recording ends. Full colour keeps text sharp. */
const ENCODING =
  '-c:v libx264 -preset ultrafast -tune zerolatency -crf 14 -g 600 -pix_fmt yuv444p -cluster_time_limit 500 -flush_packets 1';
const ADVICE: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'Allow your terminal to record the screen, under Privacy & Security in System Settings.',
};

export interface CaptureOptions {
  ffmpeg: string;
  region?: Box;
  durationMs?: number;
  reporter: Reporter;
}

export interface Capture {
  video: string;
  /** On the video's clock and in its pixels. Absent where input cannot be logged, and the video shows the pointer. */
  events?: InputEvent[];
}

const captureFiles = (folder: string): Record<'video' | 'input' | 'clock', string> => ({
  video: join(folder, 'screen.mkv'),
  input: join(folder, 'input.jsonl'),
  clock: join(folder, 'clock.json'),
});

/** What `captureScreen` left in a folder, even if it was killed. */
export function readCapture(folder: string): Capture | undefined {
  const { video, input, clock } = captureFiles(folder);
  const { startMs } = readOwnJson<{ startMs: number }>(clock) ?? {};
  if (startMs === undefined || !existsSync(video)) return undefined;
  if (!existsSync(input)) return { video };
  const all = readFileSync(input, 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line) as InputEvent);
  const { x, y } = all.findLast(({ ms }) => ms <= startMs) ?? all[0] ?? { x: 0, y: 0 };
  const events = all
    .filter(({ ms }) => ms > startMs)
    .map((event) => ({ ...event, ms: Math.round(event.ms - startMs) }));
  return { video, events: [{ ms: 0, kind: 'move', x, y }, ...events] };
}

function regionOn({ size }: Desktop, region: Box = { x: 0, y: 0, ...size }): Box {
  if (region.x + region.width <= size.width && region.y + region.height <= size.height) return region;
  throw new InputError(`--region reaches beyond the screen, which is ${size.width}x${size.height}.`, {
    fix: 'Make it smaller, or move it.',
  });
}

/** Calls `stop` at Enter, Ctrl-C or a request to end, which would otherwise end the process. Returns how to undo that. */
function onStopRequest(stop: () => void): () => void {
  const signals = (['SIGINT', 'SIGTERM'] as const).map((signal) => ({ signal, others: process.listeners(signal) }));
  for (const { signal } of signals) process.removeAllListeners(signal).on(signal, stop);
  process.stdin.on('data', stop);
  return () => {
    process.stdin.off('data', stop).pause();
    for (const { signal, others } of signals) {
      process.off(signal, stop);
      for (const listener of others) process.on(signal, listener);
    }
  };
}

async function film(
  input: string[],
  folder: string,
  { ffmpeg, durationMs, reporter }: CaptureOptions,
): Promise<boolean> {
  const { video, clock } = captureFiles(folder);
  const limit = ['-t', String((durationMs ?? LIMITS.videoMs) / 1000)];
  const args = ['-loglevel', 'info', '-nostats', ...input, ...limit, ...ENCODING.split(' '), `file:${video}`];
  const { child, done } = startFfmpeg(ffmpeg, args, LIMITS.videoMs + 60_000);
  let [said, started, stopped] = ['', false, false];
  child.stderr!.on('data', (chunk: Buffer) => {
    const start = started ? undefined : /start: (\d+\.\d+),[^]*Output #0/.exec((said += chunk.toString()))?.[1];
    if (start === undefined) return;
    started = true;
    writeJson(clock, { startMs: Number(start) * 1000 });
    reporter.info('Recording the screen. Press Enter here to finish.');
  });
  const restore = onStopRequest(() => {
    stopped = true;
    child.stdin!.write('q');
  });
  await done.finally(restore).catch((error: unknown) => {
    throw new DemoflyError(`The screen could not be recorded: ${messageOf(error)}`, {
      fix: started
        ? 'Run this again to keep what was filmed.'
        : (ADVICE[process.platform] ?? 'Check that `ffmpeg -devices` lists x11grab, or gdigrab on Windows.'),
    });
  });
  return stopped;
}

/** Films the screen into a folder, and logs input there where it can. Returns whether someone stopped it. */
export async function captureScreen(folder: string, options: CaptureOptions): Promise<boolean> {
  const { platform } = process;
  const desktop = platform === 'darwin' || platform === 'win32' ? undefined : await openDesktop();
  try {
    const region = desktop ? regionOn(desktop, options.region) : options.region;
    if (process.stdin.isTTY) {
      options.reporter.info(
        `Switch to your app: the recording starts in ${COUNTDOWN_S} seconds. All that is on screen will be in it.`,
      );
      await sleep(COUNTDOWN_S * 1000);
    }
    mkdirSync(folder, { recursive: true });
    const logged = await desktop?.watchInput(({ x, y, ...event }) =>
      appendFileSync(
        captureFiles(folder).input,
        `${JSON.stringify({ ...event, x: x - region!.x, y: y - region!.y })}\n`,
      ),
    );
    return await film(
      screenInput({ platform, region, display: desktop?.display, showPointer: !logged }),
      folder,
      options,
    );
  } finally {
    desktop?.close();
  }
}
