import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Demo } from '../project/demo.js';
import { hasActions, loadActionMap, type ActionMap } from '../scenes/action-map.js';
import { cutPaths } from '../scenes/take-settings.js';
import { PERSONAS, type Persona } from '../story/personas.js';
import { readNarration } from '../story/read.js';
import type { Narration } from '../story/types.js';
import { WaitingError } from '../util/errors.js';
import { reportWarnings, silentReporter, type Reporter } from '../util/reporter.js';

/** Choices that hold for one run. */
export interface RunOptions {
  /** Redo built stages although they look fresh. */
  force?: boolean;
  /** False makes a video with no sound track, timed and captioned as if it had one. */
  audio?: boolean;
  /** Also copy the video here. */
  out?: string;
}

/** What every stage of one run works from. */
export interface Build {
  demo: Demo;
  narration: Narration;
  persona: Persona;
  leadInMs: number;
  options: RunOptions;
  reporter: Reporter;
  /** Read and checked when first asked for, since the voice can be built without. */
  actions: () => ActionMap;
  /** Told when the app that is to be recorded answers. */
  onAppUp?: () => void;
  /** Told of each scene as soon as it is recorded, while its files are in a scratch folder. */
  onRecorded?: (sceneId: string, dir: string) => Promise<void>;
}

function waitingFor(file: string, demo: Demo): WaitingError {
  return new WaitingError(`${basename(file)} has not been written yet.`, {
    at: { file },
    fix: `Write it, or have it drafted with: demofly ${demo.lang ? `translate ${demo.name} --lang ${demo.lang}` : `create ${demo.name}`}`,
  });
}

/** Reads a demo's sources. */
export function loadBuild(opened: Demo, options: RunOptions = {}, reporter: Reporter = silentReporter): Build {
  const demo = { ...opened, paths: cutPaths(opened) };
  if (!existsSync(demo.paths.narration)) throw waitingFor(demo.paths.narration, demo);
  const narration = readNarration(demo.paths.narration);
  reportWarnings(reporter, [...(demo.warnings ?? []), ...(narration.warnings ?? [])]);
  const persona = PERSONAS[demo.settings.persona ?? narration.persona ?? 'keynote'];
  let map: ActionMap | undefined;
  const actions = (): ActionMap => {
    if (!map && !hasActions(demo)) throw waitingFor(demo.paths.actions, demo);
    return (map ??= loadActionMap(demo, narration, reporter));
  };
  return { demo, narration, persona, leadInMs: demo.settings.leadIn ?? persona.leadInMs, options, reporter, actions };
}
