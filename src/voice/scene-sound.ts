import type { Span } from '../util/units.js';
import type { SpokenSound } from './provider.js';
import type { SpeechPlan } from './speech-plan.js';
import { audibleSpan, fadeEnds, levelSpeech } from '../audio/level.js';
import { resample } from '../audio/resample.js';
import { concatenate, soundLengthMs, type Sound } from '../audio/wav.js';

/** Where one utterance lies in a scene's audio. */
export interface Passage extends Span {
  /** The caption word of each of its pieces. */
  owners: number[];
  /** Each piece's time in the scene, when the provider gave it. */
  words?: Span[];
}

export interface SceneSound extends Sound {
  /** Absent for a recording, where nobody knows. */
  passages?: Passage[];
  /** For a recording, the moment of its file at which this begins. It is negative when silence was put first. */
  fromMs?: number;
}

/** Each has a whole number of samples in a millisecond, so times are exact. */
const RATES = [16_000, 24_000, 48_000];
const FADE_MS = 3;
/** How far the sound may be trusted over a provider's own first and last time. */
const SLACK_MS = 120;
/** Players and editors refuse a file with no samples. */
const MIN_MS = 100;

const rateFor = (sounds: Sound[]): number =>
  RATES.find((rate) => sounds.every(({ sampleRate }) => sampleRate <= rate)) ?? RATES.at(-1)!;

/** The part of an utterance without the engine's padding, in whole milliseconds. */
function spokenSpan(sound: SpokenSound): Span {
  const length = Math.floor(soundLengthMs(sound));
  const said = sound.words && { startMs: sound.words[0]!.startMs, endMs: sound.words.at(-1)!.endMs };
  const heard = audibleSpan(sound) ?? said ?? { startMs: 0, endMs: length };
  // A word that is timed but silent keeps its time.
  const startMs =
    said && said.startMs < heard.startMs - SLACK_MS && sound.words![0]!.endMs <= heard.startMs
      ? said.startMs
      : heard.startMs;
  const endMs =
    said && said.endMs > heard.endMs + SLACK_MS && sound.words!.at(-1)!.startMs >= heard.endMs
      ? said.endMs
      : heard.endMs;
  const start = Math.min(length, Math.max(0, Math.floor(startMs) - FADE_MS));
  return { startMs: start, endMs: Math.max(start, Math.min(length, Math.ceil(endMs) + FADE_MS)) };
}

/** Lays a scene's utterances and silences end to end, with every voice at the same loudness. */
export function joinUtterances(plan: SpeechPlan, sounds: SpokenSound[]): SceneSound {
  const sampleRate = rateFor(sounds);
  const perMs = sampleRate / 1000;
  const passages: Passage[] = [];
  const clips = new Map<string, { at: number; samples: Float32Array }[]>();
  let endMs = 0;
  for (const [i, { gapMs, owners, request }] of plan.utterances.entries()) {
    const sound = sounds[i]!;
    const span = spokenSpan(sound);
    const samples = resample(sound, sampleRate).samples.slice(span.startMs * perMs, span.endMs * perMs);
    fadeEnds(samples, FADE_MS * perMs);
    const startMs = endMs + gapMs;
    endMs = startMs + span.endMs - span.startMs;
    const place = (ms: number): number => Math.min(endMs, Math.max(startMs, Math.round(ms) - span.startMs + startMs));
    const words = sound.words?.map((word) => ({ startMs: place(word.startMs), endMs: place(word.endMs) }));
    passages.push({ startMs, endMs, owners, words });
    const speaker = `${request.voice.provider} ${request.voice.name}`;
    if (!clips.has(speaker)) clips.set(speaker, []);
    clips.get(speaker)!.push({ at: startMs * perMs, samples });
  }

  const samples = new Float32Array((endMs + plan.tailMs || MIN_MS) * perMs);
  for (const own of clips.values()) {
    const speech = concatenate(own.map((clip) => clip.samples));
    if (clips.size > 1) levelSpeech({ samples: speech, sampleRate });
    let from = 0;
    for (const clip of own) samples.set(speech.subarray(from, (from += clip.samples.length)), clip.at);
  }
  levelSpeech({ samples, sampleRate });
  return { samples, sampleRate, passages };
}

/** A person's recording as it was made, levelled, and padded where it lacks the silence the scene opens or ends with. */
export function fitRecording(plan: SpeechPlan, recording: Sound & { fromMs: number }): SceneSound {
  const sampleRate = rateFor([recording]);
  const heard = audibleSpan(recording)!;
  const silence = (ms: number): Float32Array => new Float32Array(Math.max(0, Math.round(ms)) * (sampleRate / 1000));
  const paddingMs = Math.max(0, Math.round((plan.utterances[0]?.gapMs ?? 0) - heard.startMs));
  const samples = concatenate([
    silence(paddingMs),
    resample(recording, sampleRate).samples,
    silence(plan.tailMs && plan.tailMs - (soundLengthMs(recording) - heard.endMs)),
  ]);
  levelSpeech({ samples, sampleRate });
  return { samples, sampleRate, fromMs: recording.fromMs - paddingMs };
}
