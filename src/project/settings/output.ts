import * as z from 'zod';
import { choiceField, numberField, sizeField, textField } from '../../util/fields.js';
import { didYouMean } from '../../util/suggest.js';
import { parseNumber } from '../../util/units.js';

export const FORMAT_NAMES = [
  'mp4',
  'webm',
  'gif',
  'webp',
  '9:16',
  '1:1',
  'poster',
  'guide',
  'pdf',
  'html',
  'interactive',
  'otio',
] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

/** `mp4, gif` is a list too, and `9x16` is how 9:16 is written in its file's name. */
function formatList(written: unknown, context: z.RefinementCtx): unknown[] {
  return [written].flat().flatMap((item: unknown) => {
    if (typeof item !== 'string') return [item];
    const plain = item
      .normalize('NFKC')
      .toLowerCase()
      .replace(/(?<=\d)\s*[:x×/]\s*(?=\d)/g, ':');
    const names = plain.split(/[\s,;]+/).filter(Boolean);
    const unknown = names.find((name) => !FORMAT_NAMES.includes(name as FormatName));
    if (unknown === undefined) return names;
    context.addIssue({
      code: 'custom',
      message: `"${unknown}" is not a format. ${didYouMean(unknown, [...FORMAT_NAMES])}`,
    });
    return [];
  });
}

const bytesField = z
  .union([z.string(), z.number()])
  .transform((written, context) => {
    const [, digits = '', unit = ''] = /^([\d.,]+)\s*([km])b$/i.exec(String(written).normalize('NFKC').trim()) ?? [];
    const value = unit ? parseNumber(digits) : `"${written}" is not a file size; write it like 10MB or 500kB.`;
    if (typeof value === 'number') return Math.round(value * (/k/i.test(unit) ? 1e3 : 1e6));
    context.addIssue({ code: 'custom', message: value });
    return z.NEVER;
  })
  .refine((bytes) => bytes >= 1e3 && bytes <= 1e9, 'It must be between 1kB and 1000MB.');

const wholeField = (min: number, max: number): z.ZodType<number, number | string> =>
  numberField(min, max).refine(Number.isInteger, 'It must be a whole number.');

const ctaAddress = z
  .string()
  .trim()
  .refine(
    (url) => /^(https?:\/\/|mailto:)\S+$/i.test(url) && URL.canParse(url),
    'It must start with https://, http:// or mailto:.',
  );
const callToAction = z.strictObject({
  url: ctaAddress,
  label: z
    .union([textField, z.record(z.string(), textField)])
    .optional()
    .describe('Text, or one for each language'),
});

/** Settings that decide which files are made, by which renderer, and where they are published. */
export const outputSettings = {
  video: z
    .strictObject({
      size: sizeField(240, 4096)
        .refine(({ width, height }) => width % 2 === 0 && height % 2 === 0, 'H.264 needs an even width and height.')
        .prefault('1920x1080'),
      fps: wholeField(10, 60).default(30),
    })
    .prefault({}),
  ffmpeg: z.string().optional().describe('The ffmpeg program to use'),
  renderer: choiceField(['native', 'remotion']).default('native'),
  layer: z.string().optional().describe('A React component to draw over the video, with the remotion renderer'),
  format: z
    .preprocess(formatList, z.array(choiceField(FORMAT_NAMES)).min(1, 'Name at least one format.'))
    .default(['mp4'])
    .describe('What to make besides final.mp4'),
  gif: z
    .strictObject({
      maxSize: bytesField.prefault('10MB').describe('Width and frame rate step down until the file fits'),
      width: wholeField(120, 4096).default(960),
      fps: wholeField(2, 30).default(15),
    })
    .prefault({})
    .describe('For the gif and webp formats'),
  cta: z
    .union([callToAction, ctaAddress.transform((url): z.output<typeof callToAction> => ({ url }))])
    .optional()
    .describe('The link at the end of the interactive format'),
  push: z
    .strictObject({
      to: z.string().optional().describe('s3://bucket/prefix, or a folder'),
      endpoint: z.string().optional().describe('The address of S3-compatible storage other than AWS'),
      region: z.string().optional(),
      url: z.string().optional().describe('The public address at which `to` is served'),
    })
    .optional()
    .describe('Where `demofly push` publishes'),
};
