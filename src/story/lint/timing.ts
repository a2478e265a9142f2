import type { StoryScene } from '../types.js';
import { wordsAndSilences, type ToldWord } from '../words.js';
import type { LintOptions } from './finding.js';
import { wordLines } from './lines.js';

export interface PlacedWord extends ToldWord {
  line: number;
  startMs: number;
  endMs: number;
}

/** A scene with a time for every word, measured or estimated. */
export interface TimedScene {
  scene: StoryScene;
  words: PlacedWord[];
  /** Time spent talking, breaths between words included. */
  speechMs: number;
  /** How long the scene's audio is, or its video once it is cut. */
  durationMs: number;
  basis: 'estimate' | 'voice' | 'video';
}

/** How long a character takes to say. With `WORD_MS`, English comes close to the built-in voice. */
const CHARACTER_MS: [RegExp, number][] = [
  [/[\p{sc=Han}]/gu, 220],
  [/[\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/gu, 140],
  [/[\p{N}\p{Sc}%&@]/gu, 280],
  [/\p{L}/gu, 55],
];
const WORD_MS = 60;
const BREAK_MS = { sentence: 400, clause: 180 };
/** A shorter gap between words is heard as part of the speech. */
const LEAST_SILENCE_MS = 150;

function sayingMs({ word, joined }: ToldWord): number {
  let rest = word;
  let ms = joined ? 0 : WORD_MS;
  for (const [characters, eachMs] of CHARACTER_MS) {
    ms += eachMs * (rest.match(characters)?.length ?? 0);
    rest = rest.replace(characters, '');
  }
  return ms;
}

export function timeScene(scene: StoryScene, source: string[], { measured, speed = 1 }: LintOptions): TimedScene {
  const told = wordsAndSilences(scene);
  const lines = wordLines(
    told.filter((item) => item.kind === 'word'),
    source,
  );
  let words: PlacedWord[] = [];
  let atMs = 0;
  let breakMs = 0;
  for (const item of told) {
    if (item.kind === 'silence') {
      [atMs, breakMs] = [atMs + item.ms, 0];
      continue;
    }
    const startMs = atMs + breakMs;
    atMs = startMs + sayingMs(item) / speed;
    breakMs = item.breakAfter ? BREAK_MS[item.breakAfter] / speed : 0;
    words.push({ ...item, line: lines[words.length]!, startMs, endMs: atMs });
  }
  const built = measured?.find((times) => times.sceneId === scene.id && times.words.length === words.length);
  if (built) {
    words = words.map((word, i) => ({ ...word, startMs: built.words[i]!.startMs, endMs: built.words[i]!.endMs }));
  }
  const speechMs = words.reduce((sum, { startMs, endMs }, i) => {
    const nextMs = words[i + 1]?.startMs ?? Infinity;
    return sum + (nextMs - endMs < LEAST_SILENCE_MS ? nextMs : endMs) - startMs;
  }, 0);
  const basis = built ? (built.cut ? 'video' : 'voice') : 'estimate';
  return { scene, words, speechMs, durationMs: built?.durationMs ?? atMs, basis };
}
