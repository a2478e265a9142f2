import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { findChanges } from '../../import/video/changes.js';
import { findSteps, type FoundStep } from '../../import/video/find-steps.js';
import { loggedSteps, type InputEvent } from '../../import/video/logged-steps.js';
import { chooseModel } from '../../import/video/naming.js';
import { stepsToScenes } from '../../import/video/scenes.js';
import type { Demo } from '../../project/demo.js';
import { formatPointerLog, type PointerEvent } from '../../scenes/media/pointer-log.js';
import { DemoflyError, InputError } from '../../util/errors.js';
import { findFfmpeg, runFfmpeg } from '../../util/ffmpeg.js';
import { produce, shownPath, writeAtomic } from '../../util/files.js';
import { clamp, type Size } from '../../util/geometry.js';
import { LIMITS } from '../../util/limits.js';
import { parseDuration, seconds } from '../../util/units.js';
import { addScenes, buildSession, existingScenes, openForRecording, sessionFolder } from '../demo-files.js';
import type { SessionOptions, SessionResult } from '../demo-files.js';
import { captureScreen, readCapture } from './capture.js';
import { parseRegion } from './devices.js';

export interface ScreenSessionOptions extends SessionOptions {
  /** Such as `1280x720+100+50`. */
  region?: string;
  /** Stops by itself after this long. */
  duration?: string;
  model?: string;
}

/** Going back to the terminal and stopping the recording takes no longer than this. */
const RETURN_MS = 5000;
const SAMPLE_MS = 16;

function readDuration(written: string): number {
  const ms = parseDuration(/\d$/.test(written) ? `${written}s` : written);
  if (typeof ms === 'number' && ms >= 500 && ms <= LIMITS.videoMs) return ms;
  throw new InputError(`--duration cannot be "${written}".`, { fix: 'Give a time from 0.5s to 120m, such as 30s.' });
}

/** When the person left the app to stop the recording from its terminal. */
function findReturn(steps: FoundStep[], endMs: number, events: InputEvent[] | undefined): number | undefined {
  const isRecent = ({ ms }: { ms: number }): boolean => endMs - ms < RETURN_MS;
  if (!events) return steps.filter(isRecent).at(-1)?.ms;
  const acts = events.filter(({ kind }) => kind === 'key' || kind === 'down');
  const stop = acts.pop();
  // With no such key, the terminal is on another screen.
  if (!stop?.key || endMs - stop.ms > 1000) return undefined;
  const recent = acts.filter(isRecent);
  if (recent.at(-1)?.kind === 'down') return recent.at(-1)!.ms;
  return (recent[recent.findLastIndex(({ key }) => key !== 'switch') + 1] ?? stop).ms;
}

/** Keys are left out, and the pointer is kept no more finely than a frame can show. */
function pointerEvents(events: InputEvent[], { width, height }: Size): PointerEvent[] {
  const tick = (event: InputEvent | undefined): number | undefined =>
    event?.kind === 'move' ? Math.floor(event.ms / SAMPLE_MS) : undefined;
  return events.flatMap(({ ms, kind, x, y, button }, i) =>
    kind === 'key' || kind === 'wheel' || (kind === 'move' && tick(events[i]) === tick(events[i + 1]))
      ? []
      : [{ ms, kind, x: clamp(x, 0, width), y: clamp(y, 0, height), button }],
  );
}

/** Names in the demo's folder that nothing has yet. */
function freeNames({ dir }: Demo): { clip: string; pointer: string } {
  for (let count = 1; ; count++) {
    const stem = `media/recording${count > 1 ? `-${count}` : ''}`;
    const names = { clip: `${stem}.mp4`, pointer: `${stem}.pointer.json` };
    if (!Object.values(names).some((name) => existsSync(join(dir, name)))) return names;
  }
}

/** Films the desktop, finds the steps in what was filmed, and builds the video. */
export async function recordScreen(name: string, options: ScreenSessionOptions): Promise<SessionResult> {
  const { reporter } = options;
  const demo = openForRecording(name, options);
  const region = options.region === undefined ? undefined : parseRegion(options.region);
  const durationMs = options.duration === undefined ? undefined : readDuration(options.duration);
  const [ffmpeg, model] = [findFfmpeg(demo.settings.ffmpeg), chooseModel(demo.settings, options.model, reporter)];
  const folder = sessionFolder(demo, 'screen');
  let stoppedHere = false;
  if (readCapture(folder))
    reporter.info('The last recording was cut short. It is finished now; run this again to record more.');
  else {
    rmSync(folder, { recursive: true, force: true });
    stoppedHere = (await captureScreen(folder, { ffmpeg, region, durationMs, reporter })) && process.stdin.isTTY;
  }
  const capture = readCapture(folder);
  if (!capture)
    throw new DemoflyError('Nothing was filmed.', { fix: 'Run this again, and let it record for a moment.' });

  const { clip, pointer } = freeNames(demo);
  const file = join(demo.dir, clip);
  await produce(file, async (draft) => {
    await runFfmpeg(ffmpeg, ['-i', `file:${capture.video}`, '-c', 'copy', `file:${draft}`]);
  }).catch((error: unknown) => {
    throw error instanceof DemoflyError
      ? Object.assign(error, { fix: `Run this again, or delete ${shownPath(folder)} to record anew.` })
      : error;
  });
  const { events } = capture;
  const changes = await findChanges(ffmpeg, file, reporter);
  if (events) writeAtomic(join(demo.dir, pointer), formatPointerLog(pointerEvents(events, changes.size)));
  const find = (untilMs = Infinity): FoundStep[] => {
    const part = { ...changes, frames: changes.frames.filter(({ ms }) => ms < untilMs) };
    return events
      ? loggedSteps(
          events.filter(({ ms }) => ms < Math.min(untilMs, changes.endMs)),
          part,
        )
      : findSteps(part);
  };
  const toMs = stoppedHere ? findReturn(find(), changes.endMs, events) : undefined;
  if (toMs)
    reporter.info(
      `The demo ends at ${seconds(toMs)}, before you came back to this terminal. Its last \`to\` sets that.`,
    );
  if (changes.frames.length === 0) reporter.warn('Nothing on the screen changed while it was recorded.');

  const title = existingScenes(demo) ? undefined : demo.name.replaceAll('-', ' ');
  const recording = {
    ffmpeg,
    file,
    clip,
    size: changes.size,
    endMs: changes.endMs,
    toMs: toMs && toMs - 1,
    pointer: events && pointer,
  };
  const scenes = await stepsToScenes(find(toMs), recording, { title, model, reporter });
  const files = [...addScenes(demo, scenes), file, ...(events ? [join(demo.dir, pointer)] : [])];
  rmSync(folder, { recursive: true });
  return buildSession({ ok: true, name: demo.name, files }, options);
}
