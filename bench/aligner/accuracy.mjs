// The figures in docs/word-times.md. After `npm run build`: node bench/aligner/accuracy.mjs [part…] [--tuning]
// Parts: starts, languages, warnings, speed. Settings are chosen with --tuning, which uses other recordings.
import { execFileSync } from 'node:child_process';
import { silentReporter } from '../../dist/util/reporter.js';
import { alignWords } from '../../dist/voice/word-times/index.js';
import { RATE, breath, chained, join, random, reseed, silence, withNoise } from './edits.mjs';
import { SCRATCH, audiobook, cards, convert, filter, prompts, radio, studio } from './speech.mjs';

const tuning = process.argv.includes('--tuning');
const half = tuning ? 0 : 1;
const reader = () => (tuning ? cards() : audiobook());
const others = () =>
  radio(
    tuning ? ['vk5qi', 'hts1', 'morig', 'forig', 'big_dog'] : ['hts2', 'kristoff', 'cq_ref', 'g3plx', 've9qrp_10s'],
  );

async function align({ samples, words }, lang) {
  let warned = false;
  const result = await alignWords({
    samples,
    sampleRate: RATE,
    words: words.map(({ word }) => ({ word, spoken: word })),
    lang,
    aligner: 'builtin',
    projectRoot: SCRATCH,
    cacheDir: SCRATCH,
    reporter: { ...silentReporter, warn: () => (warned = true) },
    label: 'clip',
  });
  return { ...result, warned };
}

/** Compares every word that has a known start. */
async function measure(clips, lang) {
  const errors = [];
  let warned = 0;
  for (const clip of clips) {
    const result = await align(clip, lang);
    warned += result.warned;
    errors.push(...clip.words.map(({ startMs }, i) => Math.abs(startMs - result.words[i].startMs)));
  }
  const sorted = errors.filter(Number.isFinite).sort((a, b) => a - b);
  const at = (share) => Math.round(sorted[Math.ceil(share * sorted.length) - 1]);
  return { words: sorted.length, median: at(0.5), p95: at(0.95), worst: at(1), warned: `${warned}/${clips.length}` };
}

const changed = (clips, change) => clips.map((clip) => ({ ...clip, samples: change(clip.samples) }));
const poorRoom = (samples) => withNoise(filter(samples, 'aecho=0.8:0.9:23|41|67:0.4|0.3|0.2'), 15);
const inGroups = (list, size) =>
  Array.from({ length: Math.floor(list.length / size) }, (_, i) => list.slice(i * size, (i + 1) * size));

/** Clips with a pause of up to 6 s and a breath before each, after 8 s of silence, to at least `seconds`. */
function longClip(clips, seconds) {
  const gaps = new Map();
  for (let total = 0; total < seconds * RATE;) {
    const clip = { ...clips[gaps.size % clips.length] };
    const gap = join([silence(gaps.size ? 6 * random() ** 3 : 8), breath(0.4, clip.samples), silence(0.1)]);
    gaps.set(clip, gap);
    total += gap.length + clip.samples.length;
  }
  return changed([chained([...gaps.keys()], (clip) => gaps.get(clip))], (samples) => withNoise(samples, 35))[0];
}

const faster = ({ samples, words }) => ({
  samples: filter(samples, 'atempo=1.5'),
  words: words.map(({ word, startMs }) => ({ word, startMs: startMs / 1.5 })),
});

/** A piece of speech cut down to its sound, so that its first word is known to start at 0. */
function trimmed({ samples, text }) {
  const peak = samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const loud = (value) => Math.abs(value) > peak / 30;
  return {
    samples: samples.subarray(samples.findIndex(loud), samples.findLastIndex(loud)),
    words: text.split(/\s+/).map((word, i) => ({ word: word.replace(/\p{P}+$/u, ''), startMs: i ? NaN : 0 })),
  };
}

const butted = (pieces, size) => inGroups(pieces.map(trimmed), size).map((group) => chained(group, () => silence(0)));
const inLanguage = (lang) =>
  prompts(lang, 3)
    .filter(({ text }, i) => i % 2 === half && text.length < 80)
    .slice(0, 72)
    .map(({ text, read }) => ({ text, samples: read() }));

/** `written/said`, where eSpeak NG cannot read the script. */
const SYNTHETIC = {
  de: 'Am Monatsende sind vierzig Rechnungen noch offen also schreiben wir jedem Kunden eine freundliche Erinnerung und das Geld kommt schneller zurück',
  ja: '月末/げつまつ には たくさんの 請求書/せいきゅうしょ が 残って/のこって います お客様/おきゃくさま に メール を 送ると/おくると お金/おかね が すぐに 戻って/もどって きます',
  ko: '월말에는 아직 처리하지 않은 청구서가 많습니다 고객에게 친절한 알림을 보내면 돈이 더 빨리 들어옵니다',
  hi: 'महीने के अंत में कई बिल बाकी रहते हैं हर ग्राहक को संदेश भेजिए और पैसा जल्दी वापस आएगा',
  ar: 'في نهاية الشهر تبقى فواتير كثيرة أرسل رسالة إلى كل عميل وسوف يعود المال بسرعة',
};

const PARTS = {
  async starts() {
    const clips = studio(half);
    console.table({
      studio: await measure(clips),
      reader: await measure(reader()),
      'other speakers': await measure(others()),
      'three minutes': await measure([longClip(clips, 180)]),
      'reader, long pauses': await measure([longClip(reader(), 30)]),
      'echo and noise': await measure(changed([...clips.slice(0, 30), ...reader()], poorRoom)),
      '1.5 times as fast': await measure([...clips.slice(0, 30), ...reader()].map(faster)),
    });
  },

  async languages() {
    const rows = {};
    for (const lang of ['es', 'fr', 'ru']) rows[lang] = await measure(butted(inLanguage(lang), 6), lang);
    for (const [lang, sentence] of Object.entries(SYNTHETIC)) {
      const pieces = sentence.split(' ').map((text) => ({
        text: text.split('/')[0],
        samples: convert(['-i', '-'], execFileSync('espeak-ng', ['-v', lang, '--stdout', text.split('/').at(-1)])),
      }));
      rows[`${lang} (eSpeak NG)`] = await measure(butted(pieces, pieces.length), lang);
    }
    console.table(rows);
  },

  async warnings() {
    const clips = [...studio(half), ...reader()].filter(({ words }) => words.length >= 8);
    const spare = (tuning ? audiobook() : studio(0)).flatMap(({ words }) => words);
    const some = (length, from = Math.floor(random() * spare.length)) =>
      Array.from({ length }, (_, i) => spare[(from + i) % spare.length]);
    const edits = {
      'the right text': (words) => words,
      'another text as long': (words) => some(words.length),
      'four words not said': (words) => words.toSpliced(words.length >> 1, 0, ...some(4)),
      'four words added': (words) => words.toSpliced((words.length >> 1) - 2, 4),
      'four words changed': (words) => words.toSpliced((words.length >> 1) - 2, 4, ...some(4)),
      'one word changed': (words) => words.toSpliced(words.length >> 1, 1, ...some(1)),
    };
    const rows = {};
    for (const [name, edit] of Object.entries(edits)) {
      const edited = clips.map((clip) => ({ ...clip, words: edit(clip.words) }));
      rows[name] = (await measure(edited)).warned;
    }
    for (const lang of ['es', 'fr', 'ru']) {
      const right = butted(inLanguage(lang), 6);
      const wrong = right.map((clip, i) => ({ ...clip, words: right[(i + 5) % right.length].words }));
      rows[`${lang}, another text`] = (await measure(wrong, lang)).warned;
    }
    console.table(rows);
  },

  async speed() {
    const rows = {};
    for (const seconds of [15, 180, 900]) {
      const clip = longClip(studio(half), seconds);
      const before = process.cpuUsage();
      const { median, p95 } = await measure([clip]);
      const { user, system } = process.cpuUsage(before);
      const peakMb = Math.round(process.resourceUsage().maxRSS / 1024);
      rows[`${Math.round(clip.samples.length / RATE)} s`] = { cpuMs: (user + system) / 1000, peakMb, median, p95 };
    }
    console.table(rows);
  },
};

const asked = process.argv.slice(2).filter((arg) => arg in PARTS);
for (const part of asked.length ? asked : Object.keys(PARTS)) {
  reseed();
  await PARTS[part]();
}
