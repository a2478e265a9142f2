import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../util/errors.js';
import { withProxiedFetch } from '../../util/network.js';
import { rename } from '../../util/rename.js';
import { concatenate, type Sound } from '../../audio/wav.js';

export interface KokoroRequest {
  text: string;
  voice: string;
  speed: number;
  model?: string;
  options?: Record<string, unknown>;
}

export type KokoroReply = Sound | { fetched: number } | { error: string };

/** The parts of kokoro-js 1.2 that are used here. */
interface Kokoro {
  generate(
    text: string,
    options: { voice: string; speed: number },
  ): Promise<{ audio: Float32Array; sampling_rate: number }>;
  generate_from_ids?(ids: { dims: number[] }, options: unknown): Promise<unknown>;
}
interface KokoroPackage {
  KokoroTTS: { from_pretrained(model: string, options: object): Promise<Kokoro> };
}

const MODEL = 'onnx-community/Kokoro-82M-v1.0-ONNX';
/** The tokenizer silently drops whatever follows its 512th token. */
const MAX_TOKENS = 510;
const ABANDONED_MS = 3_600_000;
const TOO_LONG = new Error('The text is too long.');

const [entry = '', home = ''] = process.argv.slice(2);
const reply = (message: KokoroReply): boolean => process.send!(message);

/** The settings of the library that downloads for kokoro-js. */
function hubSettings(): { cacheDir?: string; remoteHost?: string } {
  try {
    return (createRequire(entry)('@huggingface/transformers') as { env: object }).env;
  } catch {
    return {};
  }
}

function reportProgress({ file, progress }: { file?: string; progress?: number }): void {
  if (file?.endsWith('.onnx') && progress !== undefined) reply({ fetched: progress / 100 });
}

/** Clears what killed runs left, sparing a download that another run may still be making. */
function clearAbandoned(models: string): void {
  for (const name of readdirSync(models).filter((each) => each.includes('.partial-'))) {
    const folder = join(models, name);
    if (Date.now() - statSync(folder).mtimeMs > ABANDONED_MS) rmSync(folder, { recursive: true, force: true });
  }
}

async function load(model: string, dtype: string): Promise<Kokoro> {
  const loaded = (await import(pathToFileURL(entry).href)) as Partial<KokoroPackage> & { default: KokoroPackage };
  const folder = join(home, 'models', `${model}-${dtype}`.replace(/[^\w-]+/g, '-'));
  mkdirSync(join(home, 'models'), { recursive: true });
  clearAbandoned(join(home, 'models'));
  // The library writes downloads in place, so one that was cut short would pass for the model.
  const cacheDir = existsSync(folder) ? folder : mkdtempSync(`${folder}.partial-`);
  Object.assign(hubSettings(), { cacheDir }, process.env.HF_ENDPOINT && { remoteHost: process.env.HF_ENDPOINT });
  try {
    const options = { dtype, device: 'cpu', ...(cacheDir !== folder && { progress_callback: reportProgress }) };
    const kokoro = await (loaded.KokoroTTS ?? loaded.default.KokoroTTS).from_pretrained(model, options);
    if (!existsSync(folder)) rename(cacheDir, folder);
    else if (cacheDir !== folder) rmSync(cacheDir, { recursive: true, force: true });
    return refusingLongText(kokoro);
  } catch (error) {
    rmSync(cacheDir, { recursive: true, force: true });
    throw new Error(`its model could not be fetched or loaded: ${messageOf(error)}`, { cause: error });
  }
}

function refusingLongText(kokoro: Kokoro): Kokoro {
  const fromIds = kokoro.generate_from_ids?.bind(kokoro);
  if (fromIds)
    kokoro.generate_from_ids = (ids, options) =>
      ids.dims.at(-1)! >= MAX_TOKENS ? Promise.reject(TOO_LONG) : fromIds(ids, options);
  return kokoro;
}

async function speak(kokoro: Kokoro, request: KokoroRequest): Promise<Sound> {
  const { text, voice, speed } = request;
  try {
    const { audio, sampling_rate: sampleRate } = await kokoro.generate(text, { voice, speed });
    return { samples: audio, sampleRate };
  } catch (error) {
    if (error !== TOO_LONG) throw error;
    const space = text.lastIndexOf(' ', text.length / 2);
    const middle = space > 0 ? space : text.length >> 1;
    const first = await speak(kokoro, { ...request, text: text.slice(0, middle) });
    const second = await speak(kokoro, { ...request, text: text.slice(middle).trim() });
    return { ...first, samples: concatenate([first.samples, second.samples]) };
  }
}

const models = new Map<string, Promise<Kokoro>>();

process.on('disconnect', () => process.exit());
process.on('message', (request: KokoroRequest) => {
  const { model = MODEL, options } = request;
  const dtype = typeof options?.dtype === 'string' ? options.dtype : 'q8';
  const kokoro = models.get(model + dtype) ?? withProxiedFetch(() => load(model, dtype));
  models.set(model + dtype, kokoro);
  kokoro.then((ready) => speak(ready, request)).then(reply, (error: unknown) => reply({ error: messageOf(error) }));
});
