// Human speech from Debian's packages, with PocketSphinx's word times. See docs/word-times.md for the packages.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { hashOf } from '../../dist/util/hash.js';

export const RATE = 16000;
export const SCRATCH = join(tmpdir(), 'demofly-aligner-bench');
const DATA = '/usr/share/pocketsphinx/test/data';
const MODEL = '/usr/share/pocketsphinx/model/en-us';
const DIGITS = 'zero one two three four five six seven eight nine'.split(' ');

function cached(key, make) {
  const file = join(SCRATCH, hashOf(key));
  mkdirSync(SCRATCH, { recursive: true });
  if (!existsSync(file)) writeFileSync(file, make());
  return readFileSync(file);
}

const floats = (bytes) => new Float32Array(Uint8Array.from(bytes).buffer);

/** Runs ffmpeg, with `args` naming the input and any filters, and returns mono samples. */
export function convert(args, input) {
  const all = ['-v', 'error', ...args, '-ac', '1', '-ar', `${RATE}`, '-f', 'f32le', '-'];
  return floats(
    cached([args, input && hashOf(input)], () => execFileSync('ffmpeg', all, { input, maxBuffer: 2 ** 28 })),
  );
}

export const filter = (samples, graph) =>
  convert(['-f', 'f32le', '-ar', `${RATE}`, '-i', '-', '-af', graph], Buffer.from(samples.slice().buffer));

const decode = (file, rate = RATE) =>
  convert([...(file.endsWith('.raw') ? ['-f', 's16le', '-ar', `${rate}`] : []), '-i', file]);

const dictionary = new Map();
for (const line of readFileSync(`${MODEL}/cmudict-en-us.dict`, 'utf8').split('\n')) {
  const word = /^[^ (]*/.exec(line)[0];
  dictionary.set(word, `${dictionary.get(word) ?? ''}${line}\n`);
}

/** PocketSphinx's words and start times: forced to `words` if given, or else as it hears them. */
function sphinx(samples, words) {
  const segments = cached(['sphinx', hashOf(Buffer.from(samples.buffer)), words], () => {
    const at = (name) => join(SCRATCH, name);
    writeFileSync(
      at('clip.raw'),
      Int16Array.from(samples, (value) => Math.max(-1, Math.min(1, value)) * 32767),
    );
    writeFileSync(at('ctl'), 'clip\n');
    writeFileSync(at('dict'), [...new Set(words)].map((word) => dictionary.get(word)).join(''));
    writeFileSync(at('gram'), `#JSGF V1.0; grammar g; public <s> = ${words?.join(' ')};`);
    const search = words
      ? { dict: at('dict'), jsgf: at('gram'), beam: '1e-100', wbeam: '1e-80', pbeam: '1e-100', bestpath: 'no' }
      : { dict: `${MODEL}/cmudict-en-us.dict`, lm: `${MODEL}/en-us.lm.bin` };
    const input = { adcin: 'yes', cepdir: SCRATCH, cepext: '.raw', ctl: at('ctl'), remove_silence: 'no' };
    const flags = Object.entries({ hmm: `${MODEL}/en-us`, ctm: at('ctm'), ...input, ...search });
    execFileSync(
      'pocketsphinx_batch',
      flags.flatMap(([name, value]) => [`-${name}`, value]),
      { stdio: 'ignore' },
    );
    return readFileSync(at('ctm'));
  });
  return [...segments.toString().matchAll(/^\S+ \S+ (\S+) (\S+) ([a-z'.-]+)/gm)].map(([, start, length, word]) => ({
    word,
    startMs: Math.round(start * 1000),
    endMs: Math.round(start * 1000 + length * 1000),
  }));
}

/** A clip is `{name, samples, words: [{word, startMs, endMs}]}`. Those that PocketSphinx cannot align are left out. */
function aligned(name, samples, text) {
  const written = text.split(/[\s-]+/).filter((word) => /\w/.test(word));
  const plain = written.map((word) => word.toLowerCase().replace(/[^a-z0-9']/g, ''));
  if (!plain.every((word) => dictionary.has(word))) return [];
  const times = sphinx(samples, plain);
  return times.length === plain.length
    ? [{ name, samples, words: times.map((time, i) => ({ ...time, word: written[i] })) }]
    : [];
}

/** Asterisk's telephone prompts in one language, of at least `least` words: one studio speaker each. */
export function prompts(lang, least) {
  const list = gunzipSync(readFileSync(`/usr/share/doc/asterisk-core-sounds-${lang}/core-sounds-${lang}.txt.gz`));
  return [...list.toString().matchAll(/^([\w/-]+): *([^[\]()<>*#\n]+)$/gm)]
    .map(([, name, text]) => ({ name, text: text.trim(), file: `/usr/share/asterisk/sounds/${lang}/${name}.g722` }))
    .filter(({ text, file }) => text.split(/\s+/).length >= least && existsSync(file))
    .map(({ name, text, file }) => ({ name, text, read: () => decode(file) }));
}

/** `half` is 0 for the prompts that settings are tuned on, and 1 for those held out. */
export const studio = (half) =>
  prompts('en', 6)
    .filter(({ name }) => parseInt(hashOf(name.split('-').slice(0, 2)).at(-1), 16) % 2 === half)
    .flatMap(({ name, read, text }) =>
      aligned(
        name,
        read(),
        text.replace(/\b\d\b/g, (digit) => DIGITS[digit]),
      ),
    );

const transcribed = (folder, list) =>
  [...readFileSync(`${DATA}/${folder}/${list}`, 'utf8').matchAll(/<s>(.*)<\/s> \((.*)\)/g)].flatMap(([, text, name]) =>
    aligned(name, decode(`${DATA}/${folder}/${name}.wav`), text),
  );

export const cards = () => transcribed('cards', 'cards.transcription');
export const audiobook = () => transcribed('librivox', 'transcription');

/** Codec 2's samples have no transcripts, so the text is what PocketSphinx hears, mistakes and all. */
export const radio = (names) =>
  names.map((name) => {
    const samples = decode(`/usr/share/codec2/raw/${name}.raw`, name.endsWith('16k') ? 16000 : 8000);
    return { name, samples, words: sphinx(samples) };
  });
