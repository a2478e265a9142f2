import { wordsOf } from '../../story/words.js';
import { readOwnJson, writeJson } from '../../util/files.js';
import { hashOf } from '../../util/hash.js';
import { demoLanguage } from '../../voice/choose-voice.js';
import { findWhisper } from '../../voice/word-times/find-whisper.js';
import type { SceneTimestamps, Timestamps } from '../../voice/word-times/timestamps.js';
import type { Build } from '../build.js';
import { untilAvailable } from '../conditions.js';
import type { Stage } from '../stage.js';
import { loadVoiceOver, plannedScenes } from './audio.js';

/** Whether an edited file still has a time for every word, in order. */
function fitsNarration(build: Build): boolean {
  const scenes = readOwnJson<Partial<Timestamps>>(build.demo.paths.timestamps)?.scenes;
  if (!Array.isArray(scenes)) return false;
  return plannedScenes(build).every(({ scene, plan }, i) => {
    const { sceneId, words, phrases, durationMs = NaN } = (scenes[i] ?? {}) as Partial<SceneTimestamps>;
    if (sceneId !== scene.id || !Array.isArray(phrases) || !Array.isArray(words)) return false;
    const times = [0, ...words.map((word) => word?.startMs), durationMs];
    return (
      words.length === plan.words.length &&
      words.every((word) => word?.endMs >= word?.startMs) &&
      times.every((ms, at) => Number.isFinite(ms) && ms >= (times[at - 1] ?? 0))
    );
  });
}

/** Changes when Whisper is installed, or a service or a key for it is given. It does not hold the key. */
function whisperOffered({ demo }: Build): unknown {
  const found = findWhisper(demo.settings.whisper, demo.project.root);
  return found && [found, Boolean(process.env.OPENAI_API_KEY)];
}

/** The scenes' audio to the time of each word. */
export const timestampsStage: Stage = {
  name: 'timestamps',

  plan(build) {
    const { paths, settings } = build.demo;
    const scenes = plannedScenes(build);
    const words = scenes.map(({ scene, plan }) => [
      scene.id,
      plan.words,
      wordsOf(scene).map(({ beatId, breakAfter, joined }) => [beatId, breakAfter, joined]),
    ]);
    const inputs = { narration: hashOf(words), aligner: hashOf([settings.aligner, settings.whisper]) };
    const fellBack = (): boolean =>
      settings.aligner === 'whisper' &&
      (readOwnJson<Timestamps>(paths.timestamps)?.scenes ?? []).some(({ method }) => method?.includes('builtin'));
    const whisper = untilAvailable('Whisper', fellBack, () => whisperOffered(build));
    return [
      {
        file: paths.timestamps,
        inputs: { ...inputs, language: demoLanguage(build.demo) },
        releasedInputs: () => inputs,
        conditions: { whisper: { ...whisper, sparesEdits: true } },
        needs: scenes.map(({ scene }) => paths.audio(scene.id)),
        isWhole: () => fitsNarration(build),
      },
    ];
  },

  async run(build, [artifact], built) {
    if (!artifact) return;
    const { demo, reporter, options } = build;
    const [{ timeScene }, voiceOver] = await Promise.all([
      import('../../voice/word-times/time-scene.js'),
      loadVoiceOver(build),
    ]);
    const scenes = plannedScenes(build);
    const timestamps: Timestamps = { version: 1, scenes: [] };
    const { aligner } = demo.settings;
    const context = { demo, voiceOver, reporter, aligner, force: options.force };
    const progress = reporter.progress('Timing words');
    try {
      for (const { scene, plan } of scenes) {
        timestamps.scenes.push(await timeScene(scene, plan, context));
        progress.update(timestamps.scenes.length / scenes.length);
      }
    } finally {
      progress.done();
    }
    if (aligner === 'whisper' && timestamps.scenes.every(({ method }) => method === 'engine')) {
      reporter.warn('This voice gives its own word times, so Whisper was not used.');
    }
    writeJson(artifact.file, timestamps);
    built(artifact);
  },
};
