import sharp from 'sharp';
import * as z from 'zod';
import { Model } from '../../draft/model/client.js';
import { promptMessages } from '../../draft/model/prompt.js';
import type { Settings } from '../../project/settings/index.js';
import { decodeVideo } from '../../scenes/media/decode.js';
import { phraseKey } from '../../story/phrases.js';
import { grow, type Box, type Size } from '../../util/geometry.js';
import type { Reporter } from '../../util/reporter.js';
import { oneLine } from '../../util/text.js';
import type { FoundStep } from './find-steps.js';

const PICTURE_WIDTH = 1024;
/** A step's result is looked at this long after it, unless the next comes sooner. */
const RESULT_MS = 1500;

const replySchema = z.strictObject({
  title: z.string().describe('Two to four words for this part'),
  opening: z.string().describe('A sentence before the first step, or empty'),
  steps: z.array(
    z.strictObject({
      name: z.string().describe('What is acted on, as the screen labels it'),
      sentence: z.string().describe('What is said, or empty to pass over it'),
      phrase: z.string().describe('The words of the sentence on which it happens'),
    }),
  ),
});
export type SceneWords = z.output<typeof replySchema>;

export interface Footage {
  ffmpeg: string;
  file: string;
  size: Size;
  endMs: number;
}

/** A recording shows whatever was on screen, so its pictures leave this machine only for a model that was named. */
export function chooseModel(settings: Settings, flag: string | undefined, reporter: Reporter): Model | undefined {
  const isLocal = /^https?:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$)/i.test(
    process.env.OPENAI_BASE_URL?.trim() ?? '',
  );
  return (flag ?? settings.draft.model) || isLocal ? Model.of({ settings }, flag, reporter) : undefined;
}

/** The picture at a moment, with a box outlined. */
async function pictureAt({ ffmpeg, file, size }: Footage, ms: number, box?: Box): Promise<Buffer> {
  const scale = Math.min(1, PICTURE_WIDTH / size.width);
  const [width, height] = [Math.ceil(size.width * scale), Math.ceil(size.height * scale)];
  const image = sharp({ create: { width, height, channels: 3, background: '#000' } });
  const layers = [];
  for await (const { pixels } of decodeVideo(ffmpeg, file, {
    fromMs: ms,
    toMs: ms + 100,
    fps: 30,
    size: { width, height },
  })) {
    layers.push({ input: pixels.data, raw: { width, height, channels: 3 as const } });
    break;
  }
  if (box) {
    const { x, y, width: w, height: h } = grow(box, 6 / scale);
    const ring = `<rect transform="scale(${scale})" x="${x}" y="${y}" width="${w}" height="${h}" fill="none" stroke="#f0f" stroke-width="${3 / scale}"/>`;
    layers.push({
      input: Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${ring}</svg>`),
    });
  }
  return image.composite(layers).png().toBuffer();
}

/** A model's words, without what narration.md would take for markup. */
const plain = (text: string): string => oneLine(text.replace(/[<>[\]{}*_`#\\|]|\$(?=\{)/g, ' ')).trim();

/** Each phrase must be in its own sentence, and not be said between the phrase before and there. */
function findProblems({ opening, steps }: SceneWords, count: number): string[] {
  if (steps.length !== count) return [`Give exactly ${count} steps, in the order of data.steps.`];
  const words = (text: string): string => ` ${text.split(/\s+/).map(phraseKey).filter(Boolean).join(' ')} `;
  let since = words(opening);
  return steps.flatMap(({ sentence, phrase }, i) => {
    if (!sentence) return [];
    const [said, key, earlier] = [words(sentence), words(phrase), since];
    // Languages without spaces have no whole words to go by.
    const at = /\s/.test(sentence) ? said.indexOf(key) : said.indexOf(key.trim());
    since = said.slice(at + key.length - 1);
    if (at < 0 || !key.trim()) return [`steps.${i}: copy its phrase, in whole words, from its sentence.`];
    return earlier.includes(key) ? [`steps.${i}: "${phrase}" is said just before too. Choose other words.`] : [];
  });
}

/** Asks a model what a scene's steps are, and what to say. It sees the picture before each step, and the last result. */
export async function nameSteps(
  model: Model,
  footage: Footage,
  scene: { steps: FoundStep[]; endMs: number },
  story: { title?: string; saidSoFar: string[] },
): Promise<SceneWords> {
  const { steps } = scene;
  const images: Buffer[] = [];
  for (const [i, { ms, untilMs = ms, box }] of steps.entries()) {
    const afterMs = Math.min(untilMs + RESULT_MS, (steps[i + 1]?.ms ?? scene.endMs) - 40);
    images.push(
      ...(await Promise.all([pictureAt(footage, Math.max(0, ms - 40), box), pictureAt(footage, Math.max(0, afterMs))])),
    );
  }
  const data = {
    saidSoFar: story.saidSoFar.slice(-12),
    steps: steps.map(({ action, target, unexplained }, i) => ({
      action: unexplained ? 'unknown' : action,
      key: target || undefined,
      images: [2 * i + 1, 2 * i + 2],
    })),
  };
  return model.ask({
    task: 'recording',
    messages: promptMessages({
      templates: ['recording'],
      brief: { title: story.title, persona: 'keynote' },
      data,
      images,
    }),
    schema: replySchema,
    needsImages: true,
    async review(reply) {
      const result = {
        title: plain(reply.title),
        opening: plain(reply.opening),
        steps: reply.steps.map(({ name, sentence, phrase }) => ({
          name: plain(name),
          sentence: plain(sentence),
          phrase: plain(phrase),
        })),
      };
      const problems = findProblems(result, steps.length);
      return problems.length > 0 ? { problems } : { result };
    },
  });
}
