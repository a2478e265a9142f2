import { existsSync } from 'node:fs';
import { isWholeWav } from '../../audio/wav.js';
import type { StoryScene } from '../../story/types.js';
import { InputError } from '../../util/errors.js';
import { hashFile, hashOf } from '../../util/hash.js';
import { LIMITS } from '../../util/limits.js';
import { allOrFirstError } from '../../util/promises.js';
import { audibleSettings, chooseFallback } from '../../voice/choose-voice.js';
import { files, findRecording } from '../../voice/providers/files.js';
import { fallbackMark, isRecorded, prefersRecording } from '../../voice/scene-state.js';
import { planSpeech, type SpeechPlan } from '../../voice/speech-plan.js';
import type { VoiceOver } from '../../voice/voice-over.js';
import type { Build } from '../build.js';
import { lacksFace, writeFace } from '../faces.js';
import type { Artifact, Stage } from '../stage.js';

/** Enough to keep a provider busy, and few enough that memory does not grow with the demo. */
const SCENES_AT_ONCE = 4;
/** Quick speech, so that only what is surely too long is refused before it is spoken. */
const MS_PER_CHARACTER = 50;

type PlannedScene = { scene: StoryScene; plan: SpeechPlan };
const planned = new WeakMap<Build, PlannedScene[]>();

function checkLength({ narration }: Build, scenes: PlannedScene[]): void {
  let totalMs = 0;
  for (const { scene, plan } of scenes) {
    totalMs += plan.tailMs;
    for (const { gapMs, request } of plan.utterances)
      totalMs += gapMs + (request.text.length * MS_PER_CHARACTER) / request.voice.speed;
    if (totalMs <= LIMITS.videoMs) continue;
    throw new InputError(`By this scene the narration is longer than ${LIMITS.videoMs / 3_600_000} hours, the limit.`, {
      at: { file: narration.file, line: scene.line },
      fix: 'Split it into several demos.',
    });
  }
}

/** Each scene with the plan of its speech. */
export function plannedScenes(build: Build): PlannedScene[] {
  const known = planned.get(build);
  if (known) return known;
  const { demo, narration, persona } = build;
  const context = { demo, file: narration.file, persona: persona.name };
  const scenes = narration.scenes.map((scene) => {
    const only = prefersRecording(demo, scene.id) ? { provider: files.name, speed: 1 } : undefined;
    return { scene, plan: planSpeech(scene, context, only) };
  });
  checkLength(build, scenes);
  // A mistake in the fallback should not wait for the day it is needed.
  chooseFallback(demo);
  planned.set(build, scenes);
  return scenes;
}

export async function loadVoiceOver(
  { demo, narration, persona, reporter }: Build,
  force?: boolean,
): Promise<VoiceOver> {
  const { VoiceOver } = await import('../../voice/voice-over.js');
  return new VoiceOver({ demo, file: narration.file, persona: persona.name }, reporter, force);
}

function speechInputs({ demo }: Build, plan: SpeechPlan): Artifact['inputs'] {
  const { utterances, tailMs } = plan;
  if (isRecorded(plan)) {
    const file = findRecording(demo, plan.sceneId);
    return { narration: [utterances[0]!.gapMs, tailMs], voice: 'files', recording: (file && hashFile(file)) ?? null };
  }
  const voices = utterances.map(({ request }) =>
    hashOf([audibleSettings(request.voice), request.lang, request.persona]),
  );
  const changes = voices.flatMap((voice, i) => (voice === voices[i - 1] ? [] : [[i, voice]]));
  const lines = utterances.map(({ request, pause }) => [request.words, request.text, request.directions, pause]);
  return { narration: hashOf([lines, tailMs]), voice: hashOf(changes) };
}

/** narration.md to one audio file for each scene. */
export const audioStage: Stage = {
  name: 'audio',

  plan(build) {
    return plannedScenes(build).map(({ scene, plan }) => {
      const file = build.demo.paths.audio(scene.id);
      return {
        file,
        sceneIds: [scene.id],
        inputs: speechInputs(build, plan),
        isWhole: () => isWholeWav(file),
        isComplete: () => !existsSync(fallbackMark(build.demo, scene.id)) && !lacksFace(build.demo, plan),
      };
    });
  },

  async run(build, todo, built) {
    const { demo, reporter, options } = build;
    const [voiceOver, { giveNotices }, { default: pLimit }] = await Promise.all([
      loadVoiceOver(build, options.force),
      import('../../voice/notices.js'),
      import('p-limit'),
    ]);
    const scenes = plannedScenes(build);
    const jobs = todo.map((artifact) => ({
      artifact,
      ...scenes.find(({ scene }) => scene.id === artifact.sceneIds![0])!,
    }));
    voiceOver.noteKeptSpeech(
      scenes.map(({ plan }) => plan),
      jobs.map(({ plan }) => plan),
    );
    giveNotices(
      demo,
      jobs.map(({ plan }) => plan),
      reporter,
    );

    const total = jobs.reduce((sum, { plan }) => sum + plan.utterances.length, 0);
    const progress = reporter.progress('Speaking');
    let spoken = 0;
    const limit = pLimit(SCENES_AT_ONCE);
    await allOrFirstError(
      jobs.map(({ artifact, scene, plan }) =>
        limit(async () => {
          const stretch = await voiceOver.write(scene, plan, () => progress.update(++spoken / total));
          if (stretch) await writeFace(demo, plan, stretch);
          built(artifact);
        }),
      ),
    ).finally(() => progress.done());
  },
};
