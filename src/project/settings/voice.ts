import * as z from 'zod';
import { choiceField, durationField, flagField, numberField, textField } from '../../util/fields.js';

const urlField = z.string().regex(/^https?:\/\/[^\s/]/i, 'It must start with http:// or https://.');

/** YAML reads an unquoted `{text}` as a set of keys. */
const argument = z.union([
  textField,
  z.record(z.string(), z.null()).transform((keys) => `{${Object.keys(keys).join()}}`),
]);

const voiceFields = {
  provider: z
    .string()
    .trim()
    .toLowerCase()
    .optional()
    .describe('builtin, kokoro, openai, elevenlabs, files or command'),
  name: textField.optional().describe('`demofly voices list` shows the names'),
  speed: numberField(0.5, 2).optional(),
  model: textField.optional(),
  baseUrl: urlField.optional().describe("A compatible server, in place of the vendor's"),
  apiKey: textField.optional().describe("A ${VARIABLE} to use in place of the provider's usual one"),
  api: choiceField(['auto', 'speech', 'realtime']).optional().describe("Which of OpenAI's APIs speaks"),
  instructions: textField.optional().describe('How to speak, for voices that take direction'),
  command: z
    .union([z.string(), z.array(argument)])
    .optional()
    .describe('The program and its arguments, for the command provider'),
  options: z.record(z.string(), z.unknown()).optional().describe('Passed on to the provider'),
  timeout: durationField(100, 3_600_000).optional().describe('For one request'),
  concurrency: numberField(1, 32).refine(Number.isInteger, 'It must be a whole number.').optional(),
};

const plainVoice = z.strictObject(voiceFields);
/** A voice's name, `provider:name`, or all of its settings. */
const otherVoice = z.union([plainVoice, z.string()]);

const music = z.strictObject({
  file: z.string().describe("Relative to the demo's folder"),
  volume: numberField(-40, 6).default(0).describe('Decibels louder or quieter than the usual level'),
  duck: numberField(0, 40).default(12).describe('Decibels it drops by under speech'),
  fadeIn: durationField(0, 60_000).default(1000),
  fadeOut: durationField(0, 60_000).default(2500),
  loop: flagField.default(true),
});

export type VoiceOptions = z.output<typeof plainVoice>;
export type MusicSettings = z.output<typeof music>;

/** Settings that decide what is heard. */
export const voiceSettings = {
  voice: z
    .strictObject({ ...voiceFields, fallback: otherVoice.optional().describe('Speaks a scene whose own voice fails') })
    .transform(({ provider, speed = 1, ...rest }) => ({
      ...rest,
      provider: provider ?? 'builtin',
      speed,
      providerIsDefault: provider === undefined,
    }))
    .prefault({}),
  voices: z
    .record(z.string(), otherVoice)
    .default({})
    .describe('Speakers for [voice: …] tags, and voices by language code'),
  ownVoice: flagField
    .optional()
    .describe('A recording in voice/ stands for its scene, and `voice` speaks the rest; by default only a video does'),
  language: z
    .string()
    .regex(/^[a-z]{2,3}(-[a-z0-9]{2,8})*$/i, 'Write it like fr, ja or pt-BR.')
    .default('en')
    .describe('The language of narration.md'),
  pronounce: z
    .record(z.string(), z.union([textField, z.record(z.string(), textField)]))
    .default({})
    .describe('How to say a word, or a set of such entries under a language code'),
  aligner: choiceField(['builtin', 'whisper'])
    .default('builtin')
    .describe('Finds word times for voices that give none'),
  whisper: z.strictObject({ model: textField.optional(), baseUrl: urlField.optional() }).optional(),
  music: z
    .union([music, z.literal(false), z.string().transform((file) => music.parse({ file }))])
    .optional()
    .describe('A sound file to play under the voice'),
};
