import { solve, type Solution } from '../../edit/solver.js';
import { alignBeats } from '../../edit/sync-report.js';
import { writeJson } from '../../util/files.js';
import { readText } from '../../util/text.js';
import { seconds } from '../../util/units.js';
import type { Build } from '../build.js';
import { sameCode } from '../conditions.js';
import { loadSceneInputs, sameMarks, sceneInputFiles, sceneInputSources, type LoadedScene } from '../scene-input.js';
import type { Stage } from '../stage.js';

/** Silences long enough for a listener to wonder about. */
const NOTICEABLE_MS = { atBreak: 2000, midClause: 150 };

function holdsList(file: string, key: string): boolean {
  try {
    return Array.isArray((JSON.parse(readText(file, Infinity)) as Record<string, unknown>)[key]);
  } catch {
    return false;
  }
}

function warnOfPads({ reporter }: Build, { words, plans, writtenSteps }: LoadedScene, { pads }: Solution): void {
  for (const { word, ms, step, midClause } of pads) {
    if (step === undefined || ms < NOTICEABLE_MS[midClause ? 'midClause' : 'atBreak']) continue;
    reporter.warn(
      `The voice pauses for ${seconds(ms)} ${midClause ? 'in mid-sentence ' : ''}before "${words[word]!.word}", so that the steps can reach "${plans[step]!.anchor!.phrase}". Choose a later phrase, or say more before it.`,
      writtenSteps[step]?.anchorLocation,
    );
  }
}

function silenceIn({ scene }: LoadedScene, beatId: string): number {
  const parts = scene.beats.find(({ id }) => id === beatId)?.parts ?? [];
  return parts.reduce((sum, part) => sum + (part.kind === 'silence' ? part.ms : 0), 0);
}

/** Takes and word times to the decisions that put each action on its word. */
export const alignStage: Stage = {
  name: 'align',

  plan(build) {
    const { alignment, decisions } = build.demo.paths;
    const shared = {
      inputs: sceneInputSources(build),
      needs: sceneInputFiles(build),
      conditions: { demofly: sameCode, marks: sameMarks(build) },
    };
    return [
      { ...shared, file: alignment, isWhole: () => holdsList(alignment, 'beats') },
      { ...shared, file: decisions, isWhole: () => holdsList(decisions, 'decisions') },
    ];
  },

  async run(build, todo, built) {
    const inputs = loadSceneInputs(build);
    const solutions = inputs.map((input) => solve(input));
    inputs.forEach((input, i) => warnOfPads(build, input, solutions[i]!));
    for (const artifact of todo) {
      const content =
        artifact.file === build.demo.paths.alignment
          ? { beats: inputs.flatMap((input) => alignBeats(input, (beatId) => silenceIn(input, beatId))) }
          : { decisions: solutions.flatMap(({ decisions }) => decisions) };
      writeJson(artifact.file, { version: 1, ...content });
      built(artifact);
    }
  },
};
