import type { PersonaName } from '../project/settings/index.js';
import type { StoryScene } from '../story/types.js';
import { joinWords, wordsAndSilences, type ToldWord } from '../story/words.js';
import { pronunciations, demoLanguage, chooseVoice, type VoiceSettings } from './choose-voice.js';
import { pronounce } from './spoken-text/pronounce.js';
import { writeOut } from './spoken-text/write-out.js';
import type { SpeechRequest, Voice } from './provider.js';
import { providerNamed } from './registry.js';

/** One request to a provider, and its place in the scene. */
export interface Utterance {
  request: SpeechRequest;
  /** For each of the request's words, the index of the caption word it says. */
  owners: number[];
  /** The silence before it. */
  gapMs: number;
  /** Why there is that silence: the length that was asked for, or the kind of break. */
  pause: number | keyof typeof GAPS_MS;
}

/** How a scene is to be spoken. */
export interface SpeechPlan {
  sceneId: string;
  /** Each caption word, and what an aligner should listen for. */
  words: { word: string; spoken: string }[];
  utterances: Utterance[];
  /** The silence after the last word. */
  tailMs: number;
}

export interface PlanContext {
  demo: VoiceSettings;
  /** The narration's file, for errors. */
  file: string;
  persona: PersonaName;
}

interface Token {
  word: string;
  joined?: boolean;
  owner: number;
  told: ToldWord;
}

/** Natural breaths at speed 1. A pause tag takes the place of one. */
const GAPS_MS = { none: 0, beat: 520, sentence: 380, clause: 160, word: 40 };
const DEFAULT_MAX_CHARS = 1000;

function directedSpeed(directions: string[]): number {
  const has = (words: RegExp): boolean => directions.some((direction) => words.test(direction));
  return has(/\bslow(er|ly)?\b/) ? 0.88 : has(/\b(fast(er)?|quick(er|ly)?)\b/) ? 1.12 : 1;
}

/** Splits a sentence that is too long at its last clause that fits, or else between words. Nothing is dropped. */
function fit(sentence: Token[], maxChars: number): Token[][] {
  const tokens = sentence.flatMap((token) => {
    if (token.word.length <= maxChars) return [token];
    const size = Math.floor(maxChars / 2);
    const pieces = token.word.match(new RegExp(`.{1,${size}}(?= |$)|.{1,${size}}`, 'gu'))!;
    return pieces.map((word) => ({ ...token, word: word.trim() }));
  });
  const runs: Token[][] = [];
  for (let start = 0; start < tokens.length;) {
    let end = start;
    let room = maxChars;
    while (end < tokens.length && tokens[end]!.word.length <= room) room -= tokens[end++]!.word.length + 1;
    const clause = end < tokens.length ? tokens.slice(start, end).findLastIndex(({ told }) => told.breakAfter) : -1;
    if (clause >= 0) end = start + clause + 1;
    runs.push(tokens.slice(start, end));
    start = end;
  }
  return runs;
}

function requestFor(tokens: Token[], voice: Voice, { demo, persona }: PlanContext): SpeechRequest {
  const directions = [...new Set(tokens.flatMap(({ told }) => told.speech.directions))];
  const request = {
    text: joinWords(tokens.filter(({ word }) => word)),
    words: tokens.map(({ word }) => word),
    lang: demoLanguage(demo),
  };
  if (providerNamed(voice.provider).takesDirection) return { ...request, voice, directions, persona };
  return {
    ...request,
    voice: { ...voice, speed: Number((voice.speed * directedSpeed(directions)).toFixed(3)) },
    directions: [],
  };
}

function breakBetween(last: ToldWord | undefined, next: ToldWord): keyof typeof GAPS_MS {
  if (!last) return 'none';
  return last.beatId === next.beatId ? (last.breakAfter ?? 'word') : 'beat';
}

/** Plans a scene's speech without speaking. `only` takes the place of all its voices. */
export function planSpeech(scene: StoryScene, context: PlanContext, only?: Voice): SpeechPlan {
  const { demo, file } = context;
  const items = wordsAndSilences(scene);
  const words = items.filter((item) => item.kind === 'word');
  const said = pronounce(words, pronunciations(demo));
  const writtenOut = writeOut(said, demoLanguage(demo));

  const utterances: Utterance[] = [];
  let sentence: { told: ToldWord; owner: number }[] = [];
  let last: ToldWord | undefined;
  let pauseMs: number | undefined;
  const flush = (): void => {
    const { speech } = sentence[0]?.told ?? {};
    if (!speech) return;
    const voice = only ?? chooseVoice(demo, speech.voice, { file, line: speech.line });
    const { readsNumbers, maxChars = DEFAULT_MAX_CHARS } = providerNamed(voice.provider);
    const spoken = readsNumbers ? said : writtenOut;
    const tokens = sentence.map(({ told, owner }) => ({ told, owner, word: spoken[owner]!, joined: told.joined }));
    for (const run of fit(tokens, maxChars)) {
      const pause = pauseMs ?? breakBetween(last, run[0]!.told);
      const gapMs = typeof pause === 'number' ? pause : Math.round(GAPS_MS[pause] / voice.speed);
      utterances.push({
        request: requestFor(run, voice, context),
        owners: run.map(({ owner }) => owner),
        gapMs,
        pause,
      });
      [last, pauseMs] = [run.at(-1)!.told, undefined];
    }
    sentence = [];
  };
  let owner = 0;
  for (const item of items) {
    if (item.kind === 'silence' || item.speech.voice !== sentence[0]?.told.speech.voice) flush();
    if (item.kind === 'silence') pauseMs = (pauseMs ?? 0) + item.ms;
    else sentence.push({ told: item, owner: owner++ });
    if (item.kind === 'word' && item.breakAfter === 'sentence') flush();
  }
  flush();

  for (const [i, { request }] of utterances.entries()) {
    const before = utterances[i - 1]?.request;
    if (!before || before.voice.provider !== request.voice.provider || before.voice.name !== request.voice.name)
      continue;
    [request.previousText, before.nextText] = [before.text, request.text];
  }
  return {
    sceneId: scene.id,
    words: words.map(({ word }, i) => ({ word, spoken: writtenOut[i]! })),
    utterances,
    tailMs: pauseMs ?? 0,
  };
}
