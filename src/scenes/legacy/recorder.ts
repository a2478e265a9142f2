import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeImage } from '../../take/pixels.js';
import type { Group } from '../../actions/group.js';
import { findBrowser, launchOptions } from '../../record/browser.js';
import type { RecordRun, Recorder } from '../../record/recorder.js';
import { DEFAULT_VIEWPORT, captureScale } from '../../take/quality.js';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { parseSceneId } from '../../util/names.js';
import { expandVariables, redact } from '../../util/secrets.js';
import type { Stretch } from '../media/clip.js';
import { keepChanges, type Shown } from '../media/footage.js';
import { deliver, oneByOne, recordClip } from '../media/recorder.js';
import { afterBlank, cutStretch } from '../media/scene.js';
import type { Input, PluginEvent, PluginJob } from './events.js';
import type { PluginSource } from './groups.js';
import { withInputs } from './inputs.js';
import { scenesToStretches, type TimedScene } from './markers.js';
import { runSpec } from './run-spec.js';

type Frame = Extract<PluginEvent, { type: 'frame' }>;

/** The dot that a spec draws for a cursor. The painter draws a better one. */
const OWN_CURSORS = ['#demofly-cursor', 'body > [id*="cursor" i][style*="pointer-events: none"]'];
/** What a scene's last action changes may be drawn just after its `end` marker. */
const TAIL_MS = 200;

function scenesLogged(group: Group, events: PluginEvent[]): TimedScene[] {
  const markers = events.filter((event) => event.type === 'marker');
  return group.sceneIds.map((sceneId) => {
    const own = markers.filter(({ scene }) => parseSceneId(scene) === sceneId);
    if (own.length === 0) {
      throw new DemoflyError(`The spec logged no marker for ${sceneId}.`, {
        at: group.location,
        fix: `Log DEMOFLY|${sceneId}|start||0 where the scene begins, or take the scene out of the narration.`,
      });
    }
    const end = own.find(({ action }) => action === 'end');
    const startMs = (own.find(({ action }) => action === 'start') ?? own[0]!).ms;
    const within = own.filter(({ ms }) => ms >= startMs && ms <= (end?.ms ?? Infinity));
    return { sceneId, startMs, endMs: end && end.ms + TAIL_MS, markers: within };
  });
}

async function* decodeFrames(frames: Frame[], dir: string): AsyncGenerator<Shown> {
  for (const { ms, file } of frames) yield { ms, pixels: await decodeImage(await readFile(join(dir, file))) };
}

async function jobFor(group: Group, run: RecordRun): Promise<{ job: PluginJob; served: boolean }> {
  const { settings, locate } = run.demo;
  if (settings.mask?.length) {
    throw new InputError("`mask` cannot cover anything in the plugin's specs.", {
      at: locate(['mask']),
      fix: 'Use `hide`, or turn the spec into actions with `demofly import`.',
    });
  }
  // Filming is in real time, where more pixels mean fewer frames.
  const scale = Math.min(2, captureScale(settings.viewport ?? DEFAULT_VIEWPORT, settings.video.size));
  const launch = launchOptions(findBrowser(settings.browser), scale);
  const app = settings.url ? await run.app() : undefined;
  const hide = [...OWN_CURSORS, ...(settings.hide ?? []).map((selector) => expandVariables(selector))];
  const job = { dir: join(run.scratch, `${group.id}.spec`), launch, scale, baseURL: app?.url, hide };
  return { job, served: app?.served ?? false };
}

function warnOfUnlogged({ steps }: Group, stretches: Stretch[], { reporter }: RecordRun): void {
  const logged = new Set(stretches.flatMap(({ marks }) => marks.map(({ call }) => call)));
  for (const { action, subject, location } of steps.filter((_written, call) => !logged.has(call)))
    reporter.warn(`No marker matches "${action} ${subject}" here, so this anchor is not used.`, location);
}

async function recordSpec(group: Group, spec: string, run: RecordRun): Promise<void> {
  const { job, served } = await jobFor(group, run);
  const events = await runSpec(run.demo, spec, job);
  const inputs = events.filter((event): event is Input & { ms: number } => /^(down|move|key)$/.test(event.type));
  const logged = scenesLogged(group, events).sort((a, b) => a.startMs - b.startMs);
  const stretches = scenesToStretches(logged, group.steps).map((stretch) => withInputs(stretch, inputs));
  warnOfUnlogged(group, stretches, run);

  const all = events.filter((event) => event.type === 'frame');
  const frames = all.filter((_frame, i) => (all[i + 1]?.ms ?? Infinity) > logged[0]!.startMs);
  if (frames.length === 0) {
    throw new DemoflyError('The spec opened no page that could be filmed.', {
      at: { file: spec },
      fix: "Use the `page` or `browser` that '@playwright/test' gives the test.",
    });
  }
  const footage = await keepChanges(
    decodeFrames(frames, job.dir),
    frames.at(-1)!.viewport,
    run.dirOf(group),
    run.demo.settings.ffmpeg,
  );
  footage.endMs = events.at(-1)!.ms;
  const addressAt = (ms: number): string => {
    const { url } = frames.findLast((frame) => frame.ms <= ms) ?? frames[0]!;
    // Nothing checks a spec's addresses for secrets, so a password and a query are left out.
    const plain = /^https?:/.test(url) ? new URL(url).origin + new URL(url).pathname : '';
    return redact(served ? plain.replace(/127\.0\.0\.1:\d+/, 'localhost') : plain);
  };
  const scenes = stretches.map((stretch, i) => {
    const opened = afterBlank(footage, stretch);
    const scene = cutStretch(footage, opened, i > 0);
    const urls = scene.frames.map(({ ms }) => addressAt(opened.fromMs + ms + 0.01));
    for (const [at, frame] of scene.frames.entries()) if (urls[at] !== urls[at - 1]) frame.url = urls[at];
    return scene;
  });
  deliver(group, scenes, job.scale, run);
}

/** Records the Demofly plugin's specs, or takes the recordings that it left. */
export const recordPlugin: Recorder = oneByOne(async (group, run) => {
  const { spec, clip } = group.source as PluginSource;
  try {
    if (spec) return await recordSpec(group, spec, run);
  } catch (error) {
    const appIsDown = /ERR_CONNECTION_REFUSED|The app does not answer/.test(messageOf(error));
    if (!clip || !appIsDown || !run.recording) throw error;
    run.reporter.warn(
      `The app does not answer, so ${shownPath(clip.file)} is used. For a sharper take, start the app and add --force.`,
      group.location,
    );
  }
  warnOfUnlogged(group, clip!.stretches, run);
  await recordClip(group, clip!, run);
});
