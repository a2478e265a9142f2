import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { DemoflyError, WaitingError } from '../util/errors.js';
import { readOwnJson } from '../util/files.js';
import type { Reporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
import { findProductName, findTargetLength } from '../story/lint/brief.js';
import { lintStory, type Finding, type MeasuredScene } from '../story/lint/index.js';
import { demoLanguage } from '../voice/choose-voice.js';
import type { Timestamps } from '../voice/word-times/timestamps.js';
import { loadBuild, type Build } from '../pipeline/build.js';
import { loadCut } from '../pipeline/cut.js';
import { isUsable, checkFreshness } from '../pipeline/freshness.js';
import { STAGES } from '../pipeline/stages/index.js';

export interface LintReport {
  findings: Finding[];
  /** Where lengths come from: the text, the voice's word times, or the cut. */
  times: 'estimate' | 'voice' | 'video';
  language: string;
  /** A mistake in another source, such as an anchor that the narration lacks, which would stop a build. */
  problem?: DemoflyError;
}

const readIfPresent = (file: string): string => (existsSync(file) ? readText(file) : '');

/** The times of each stage that has any, for as long as the stages are up to date. */
function* currentTimes(build: Build): Generator<MeasuredScene[]> {
  const { demo } = build;
  for (const stage of STAGES) {
    if (stage.name === 'assemble') {
      const { fps, scenes } = loadCut(build);
      yield scenes.map(({ id, words, frames }) => ({
        sceneId: id,
        words,
        durationMs: (frames * 1000) / fps,
        cut: true,
      }));
      return;
    }
    if (!stage.plan(build).every((artifact) => isUsable(checkFreshness(artifact, demo.dir)))) return;
    if (stage.name === 'timestamps') yield readOwnJson<Timestamps>(demo.paths.timestamps)?.scenes ?? [];
  }
}

/** Lints a demo's story, and checks its actions against it. Starts no browser and writes nothing. */
export function lintDemo(demo: Demo, reporter?: Reporter): LintReport {
  const build = loadBuild(demo, {}, reporter);
  const { narration, persona } = build;
  let measured: MeasuredScene[] = [];
  let problem: DemoflyError | undefined;
  try {
    for (const times of currentTimes(build)) measured = times;
    build.actions();
  } catch (error) {
    if (!(error instanceof DemoflyError)) throw error;
    // A story can be linted before its actions are written.
    if (!(error instanceof WaitingError)) problem = error;
  }
  const language = demoLanguage(demo);
  const findings = lintStory(narration, {
    persona,
    source: readIfPresent(narration.file),
    product: findProductName(readIfPresent(join(demo.project.demosDir, 'context.md')), narration.title),
    targetMs: findTargetLength(readIfPresent(demo.paths.proposal)),
    lang: language,
    speed: demo.settings.voice.speed,
    measured,
  });
  const times = measured.length === 0 ? 'estimate' : measured[0]!.cut ? 'video' : 'voice';
  return { findings, times, language, problem };
}
