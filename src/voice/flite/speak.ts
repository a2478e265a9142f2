import { runFlite } from './engine.js';
import { splitAtoms, type Atom } from './text.js';
import { concatenate, decodePcm16, WAV_HEADER_BYTES, type Sound } from '../../audio/wav.js';

export const FLITE_RATE = 16_000;

export interface FlitePhone {
  /** In Flite's phone set; `pau` is a pause. */
  phone: string;
  startMs: number;
  endMs: number;
  /** The index of its word; absent for a pause between words. */
  word?: number;
}

export interface FliteSpeech extends Sound {
  /** One for each word given, in order and not overlapping. */
  words: { startMs: number; endMs: number }[];
  /** Cover the samples from first to last. */
  phones: FlitePhone[];
}

export interface FliteOptions {
  voice?: string;
  speed?: number;
}

/** Matching phones to words takes the square of their number, so long text is spoken in runs. */
const RUN_ATOMS = 120;
const PAUSE = 'pau';

/** The phones of each atom said alone, from the cheapest voice. */
function phonesAlone(atoms: Atom[]): string[][] {
  const text = atoms.map((atom) => atom.text).join(', ');
  const { printed } = runFlite(['-voice', 'kal', '--setf', 'duration_stretch=0.2', '-ps', '-t', text, '-o', 'none']);
  const groups = printed.split(PAUSE).flatMap((group) => (group.trim() ? [group.trim().split(' ')] : []));
  if (groups.length === atoms.length) return groups;
  return atoms.length === 1 ? [groups.flat()] : atoms.flatMap((atom) => phonesAlone([atom]));
}

/** For each phone heard, the expected phone it best answers to. They differ where context changes a word. */
function matchPhones(heard: string[], expected: string[]): number[] {
  const width = expected.length + 1;
  const costs = new Uint16Array((heard.length + 1) * width);
  const swap = (i: number, j: number): number => {
    const [a, b] = [heard[i - 1]!, expected[j - 1]!];
    return a === b ? 0 : /^[aeiou]/.test(a) === /^[aeiou]/.test(b) ? 2 : 3;
  };
  for (let i = 0; i <= heard.length; i++) {
    for (let j = 0; j < width; j++) {
      const at = i * width + j;
      if (i === 0 || j === 0) costs[at] = 2 * (i + j);
      else costs[at] = Math.min(costs[at - width - 1]! + swap(i, j), costs[at - width]! + 2, costs[at - 1]! + 2);
    }
  }
  const matches: number[] = [];
  for (let i = heard.length, j = expected.length; i > 0;) {
    const at = i * width + j;
    if (j > 0 && costs[at] === costs[at - width - 1]! + swap(i, j)) matches[--i] = --j;
    else if (j > 0 && costs[at] === costs[at - 1]! + 2) j--;
    else matches[--i] = Math.max(0, j - 1);
  }
  return matches;
}

function speakRun(atoms: (Atom & { word: number })[], voice: string, speed: number): Omit<FliteSpeech, 'words'> {
  const stretch = (voice.startsWith('kal') ? 1.1 : 1) / speed;
  const text = atoms.map((atom) => atom.text + atom.punctuation).join(' ');
  const options = ['-voice', voice, '--setf', `duration_stretch=${stretch}`];
  const { printed, wave } = runFlite([...options, '-psdur', '-t', text, '-o', 'speech.wav']);
  const samples = decodePcm16(wave.subarray(WAV_HEADER_BYTES));
  const lengthMs = (samples.length * 1000) / FLITE_RATE;

  const phones: FlitePhone[] = [];
  for (const [, phone, seconds] of printed.matchAll(/(\w+):([\d.]+)/g)) {
    phones.push({
      phone: phone!,
      startMs: phones.at(-1)?.endMs ?? 0,
      endMs: Math.min(lengthMs, Math.round(Number(seconds) * 1000)),
    });
  }
  phones.at(-1)!.endMs = lengthMs;
  const expected = phonesAlone(atoms).flatMap((group, i) => group.map((phone) => ({ phone, word: atoms[i]!.word })));
  const sounded = phones.filter(({ phone }) => phone !== PAUSE);
  const names = (list: { phone: string }[]): string[] => list.map(({ phone }) => phone);
  for (const [i, match] of matchPhones(names(sounded), names(expected)).entries()) {
    sounded[i]!.word = expected[match]?.word ?? atoms[0]!.word;
  }
  return { samples, sampleRate: FLITE_RATE, phones };
}

/** About how long a word that Flite cannot say would take in its own language. */
function plausibleMs(word: string): number {
  const count = (letters: RegExp): number => word.match(letters)?.length ?? 0;
  const syllabic = count(/[\p{sc=Han}\p{sc=Hangul}]/gu) * 150 + count(/[\p{sc=Hiragana}\p{sc=Katakana}]/gu) * 60;
  return count(/[\p{L}\p{N}\p{S}]/gu) === 0 ? 20 : Math.min(3000, Math.max(140, syllabic + count(/\p{L}/gu) * 75));
}

/**
 * Speaks words as they are written, on this thread. A word that Flite cannot say (Chinese, Arabic, an emoji) gets
 * silence of a plausible length.
 */
export function fliteSpeak(words: readonly string[], { voice = 'slt', speed = 1 }: FliteOptions = {}): FliteSpeech {
  const atoms = words.map((word, i) => splitAtoms(word, words[i - 1]).map((atom) => ({ ...atom, word: i })));
  const pieces: Float32Array[] = [];
  const phones: FlitePhone[] = [];
  let length = 0;
  const append = (samples: Float32Array, own: FlitePhone[]): void => {
    const offsetMs = (length * 1000) / FLITE_RATE;
    for (const phone of own)
      phones.push({ ...phone, startMs: phone.startMs + offsetMs, endMs: phone.endMs + offsetMs });
    pieces.push(samples);
    length += samples.length;
  };
  let run: (typeof atoms)[number] = [];
  const flush = (): void => {
    if (run.length === 0) return;
    const spoken = speakRun(run, voice, speed);
    append(spoken.samples, spoken.phones);
    run = [];
  };
  for (const [word, own] of atoms.entries()) {
    for (const atom of own) {
      run.push(atom);
      if (run.length >= (atom.punctuation ? RUN_ATOMS / 2 : RUN_ATOMS)) flush();
    }
    // A stray sign does not interrupt the sentence.
    if (own.length > 0 || (run.length > 0 && !/\p{L}/u.test(words[word]!))) continue;
    flush();
    const ms = Math.round(plausibleMs(words[word]!) / speed);
    append(new Float32Array((ms * FLITE_RATE) / 1000), [{ phone: PAUSE, startMs: 0, endMs: ms, word }]);
  }
  flush();

  return { samples: concatenate(pieces), sampleRate: FLITE_RATE, words: wordTimes(words.length, phones), phones };
}

function wordTimes(count: number, phones: FlitePhone[]): FliteSpeech['words'] {
  const found: (FliteSpeech['words'][number] | undefined)[] = [];
  for (const { word, startMs, endMs } of phones) {
    if (word !== undefined) found[word] = { startMs: found[word]?.startMs ?? startMs, endMs };
  }
  let end = 0;
  return Array.from({ length: count }, (_, i) => {
    const time = found[i] ?? { startMs: end, endMs: end };
    end = time.endMs;
    return time;
  });
}
