import { join } from 'node:path';
import type { Span } from '../../util/units.js';
import type { Demo } from '../../project/demo.js';
import { portablePath, readOwnJson, writeJson } from '../../util/files.js';
import { hashFile, hashOf } from '../../util/hash.js';
import type { Reporter } from '../../util/reporter.js';
import type { StoryScene, StoryWord } from '../../story/types.js';
import { joinWords, wordsOf } from '../../story/words.js';
import { demoLanguage } from '../choose-voice.js';
import type { Passage } from '../scene-sound.js';
import type { SpeechPlan } from '../speech-plan.js';
import { readSound } from '../../audio/read.js';
import { soundLengthMs, type Sound } from '../../audio/wav.js';
import type { SceneTimestamps, TimedPhrase, TimedWord } from './timestamps.js';
import type { VoiceOver } from '../voice-over.js';

const VERSION = 1;
/** What a word with no sound of its own, such as an emoji, takes from the word before. */
const MIN_WORD_MS = 20;

interface Timing {
  version: number;
  durationMs: number;
  method: string;
  words: Span[];
}

export interface TimingContext {
  demo: Demo;
  voiceOver: VoiceOver;
  reporter: Reporter;
  force?: boolean;
  /** Starts as the setting. Once Whisper has failed, the rest of the run does not wait for it again. */
  aligner: Demo['settings']['aligner'];
}

async function align(
  sound: Sound,
  words: SpeechPlan['words'],
  label: string,
  context: TimingContext,
): Promise<{ words: Span[]; method: string }> {
  const { alignWords } = await import('./index.js');
  const { demo, reporter, aligner } = context;
  const { whisper } = demo.settings;
  const places = { projectRoot: demo.project.root, cacheDir: join(demo.paths.build, 'align') };
  const aligned = await alignWords({
    ...sound,
    words,
    lang: demoLanguage(demo),
    aligner,
    whisper,
    ...places,
    reporter,
    label,
  });
  if (!aligned.method.includes('whisper')) context.aligner = 'builtin';
  return aligned;
}

/** Times from the provider where it gave them. Other passages are aligned one by one, since their ends are known. */
async function timePassages(
  plan: SpeechPlan,
  sound: Sound,
  passages: Passage[],
  context: TimingContext,
): Promise<{ words: Span[]; method: string }> {
  const words: Span[] = [];
  const methods = new Set<string>();
  for (const { startMs, endMs, owners, words: given } of passages) {
    let spans = given;
    if (spans) methods.add('engine');
    else {
      const perMs = sound.sampleRate / 1000;
      const own = [...new Set(owners)];
      const part = { ...sound, samples: sound.samples.subarray(startMs * perMs, endMs * perMs) };
      const aligned = await align(
        part,
        own.map((owner) => plan.words[owner]!),
        plan.sceneId,
        context,
      );
      methods.add(aligned.method);
      spans = owners.map((owner) => aligned.words[owner - own[0]!]!);
      spans = spans.map((span) => ({ startMs: span.startMs + startMs, endMs: Math.min(endMs, span.endMs + startMs) }));
    }
    // A passage is trimmed to its speech, which makes a pause between two words exact.
    for (const [i, owner] of owners.entries()) {
      const start = words[owner]?.startMs ?? (i === 0 ? startMs : spans[i]!.startMs);
      words[owner] = { startMs: start, endMs: i === owners.length - 1 ? endMs : spans[i]!.endMs };
    }
  }
  return { words, method: [...methods].join('+') || 'engine' };
}

/** Whole milliseconds, in order, inside the audio, and each with some length if there is room. */
function orderly(spans: Span[], durationMs: number): Span[] {
  let limit = durationMs;
  const backwards = spans.toReversed().map((span) => {
    const endMs = Math.min(limit, Math.round(span.endMs));
    limit = Math.max(0, Math.min(Math.round(span.startMs), endMs - MIN_WORD_MS));
    return { startMs: limit, endMs };
  });
  let floor = 0;
  return backwards.reverse().map((span) => {
    const startMs = Math.max(floor, span.startMs);
    floor = Math.min(durationMs, Math.max(span.endMs, startMs + MIN_WORD_MS));
    return { startMs, endMs: floor };
  });
}

function timePhrases(story: StoryWord[], words: TimedWord[]): TimedPhrase[] {
  const phrases: TimedPhrase[] = [];
  let first = 0;
  for (const [i, { breakAfter, beatId }] of story.entries()) {
    if (!breakAfter) continue;
    const text = joinWords(story.slice(first, i + 1));
    phrases.push({ text, startMs: words[first]!.startMs, endMs: words[i]!.endMs, beatId });
    first = i + 1;
  }
  return phrases;
}

async function findWordTimes(plan: SpeechPlan, file: string, context: TimingContext): Promise<Timing> {
  const { demo, voiceOver, force } = context;
  const audioHash = hashFile(file)!;
  const { aligner, whisper } = demo.settings;
  const key = hashOf([audioHash, plan.words, demoLanguage(demo), aligner, whisper]);
  const cacheFile = join(demo.paths.build, 'speech', `${key}.times.json`);
  const cached = force ? undefined : readOwnJson<Timing>(cacheFile);
  if (cached?.version === VERSION) return cached;

  const sound = await readSound(file, demo.settings.ffmpeg);
  const passages = plan.words.length === 0 ? [] : await voiceOver.locateUtterances(plan, audioHash);
  const { words, method } = passages
    ? await timePassages(plan, sound, passages, context)
    : await align(sound, plan.words, plan.sceneId, context);
  const durationMs = Math.round(soundLengthMs(sound));
  const timing = { version: VERSION, durationMs, method, words: orderly(words, durationMs) };
  // Times from a stand-in aligner are not kept, so that Whisper is used once it is there.
  if (method === 'engine' || context.aligner === aligner) writeJson(cacheFile, timing);
  return timing;
}

/** When each word of a scene is heard in its audio file, whoever made that file. */
export async function timeScene(scene: StoryScene, plan: SpeechPlan, context: TimingContext): Promise<SceneTimestamps> {
  const { demo } = context;
  const file = demo.paths.audio(scene.id);
  const { durationMs, method, words: spans } = await findWordTimes(plan, file, context);
  const story = wordsOf(scene);
  const words = story.map(({ word }, i) => ({ word, ...spans[i]! }));
  return {
    sceneId: scene.id,
    audioFile: portablePath(demo.dir, file),
    durationMs,
    method,
    words,
    phrases: timePhrases(story, words),
  };
}
