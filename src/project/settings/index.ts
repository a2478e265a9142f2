import { existsSync } from 'node:fs';
import * as z from 'zod';
import type { Location } from '../../util/errors.js';
import { choiceField, durationField } from '../../util/fields.js';
import type { Warning } from '../../util/reporter.js';
import { expandVariables, mapStrings } from '../../util/secrets.js';
import { valueAt, isRecord, respell, validate } from '../../util/validate.js';
import { readYaml } from '../../util/yaml.js';
import { appSettings, browserSettings } from './app.js';
import { draftSettings } from './draft.js';
import { upkeepSettings } from './upkeep.js';
import { markSettings } from './marks.js';
import { outputSettings } from './output.js';
import { pictureSettings } from './picture.js';
import { terminalSettings } from './terminal.js';
import { voiceSettings } from './voice.js';

export const PERSONA_NAMES = ['keynote', 'standup', 'hype'] as const;
export type PersonaName = (typeof PERSONA_NAMES)[number];

/** "Polished Keynote" and the like are the same personas, written out. */
export function shortPersonaName(written: string): string {
  const plain = written.toLowerCase().replace(/[^a-z]/g, '');
  return plain.replace(/^(polished(?=keynote$)|engineering(?=standup$))|(?<=^hype)marketing$/, '');
}

export const settingsSchema = z.strictObject({
  ...appSettings,
  ...browserSettings,
  persona: z
    .preprocess((value) => (typeof value === 'string' ? shortPersonaName(value) : value), choiceField(PERSONA_NAMES))
    .optional(),
  leadIn: durationField(-5000, 10_000, 'ms')
    .optional()
    .describe("Milliseconds from a phrase's first word to its action"),
  ...voiceSettings,
  ...pictureSettings,
  ...markSettings,
  ...outputSettings,
  ...terminalSettings,
  ...draftSettings,
  ...upkeepSettings,
});

/** demo.yaml over demofly.yaml, under flags, with defaults filled in. */
export type Settings = z.output<typeof settingsSchema>;
/** Settings as they are written in demo.yaml. */
export type SettingsInput = z.input<typeof settingsSchema>;

export interface LoadedSettings {
  settings: Settings;
  /** Where a setting was written; undefined for a flag or a default. */
  locate: (path: readonly PropertyKey[]) => Location | undefined;
  /** Lines of the files that may not be read as they were meant. */
  warnings?: Warning[];
}

/** Settings that lie over the files', and where in the files they were written. */
export interface SettingsLayer {
  value: Record<string, unknown>;
  path: PropertyKey[];
}

function merge(under: unknown, over: unknown): unknown {
  if (!isRecord(under) || !isRecord(over)) return over ?? under;
  const keys = new Set([...Object.keys(under), ...Object.keys(over)]);
  return Object.fromEntries([...keys].map((key) => [key, merge(under[key], over[key])]));
}

/** A device brings its own screen, and a voice's name and options do not outlive a change of provider. */
function mergeLayer(below: unknown, over: unknown): unknown {
  const under = isRecord(below) && isRecord(over) && over.device ? { ...below, viewport: undefined } : below;
  const voiceSection = (layer: unknown): Record<string, unknown> =>
    isRecord(layer) && isRecord(layer.voice) ? layer.voice : {};
  const [was, now] = [voiceSection(under), voiceSection(over)];
  const switched = now.provider !== undefined && now.provider !== (was.provider ?? 'builtin');
  return merge(switched && isRecord(under) ? { ...under, voice: { speed: was.speed } } : under, over);
}

/** Reads the files that exist, later ones winning, then applies a variant's layers, then `flags`. */
export function loadSettings(
  files: string[],
  flags: SettingsInput = {},
  variant: SettingsLayer[] = [],
): LoadedSettings {
  const sources = files.filter((file) => existsSync(file)).map(readYaml);
  const overrides = respell([settingsSchema], flags);
  const varied = variant.map(({ value, path }) => ({ value: respell([settingsSchema], value), path }));
  const inFiles = (path: readonly PropertyKey[]): Location | undefined => {
    const source = sources.findLast((each) => each.has(path)) ?? sources.findLast((each) => each.has(path.slice(0, 1)));
    return source?.locate(path);
  };
  const locate = (path: readonly PropertyKey[]): Location | undefined => {
    if (path.length === 0) return inFiles(path);
    if (valueAt(overrides, path) !== undefined) return undefined;
    const layer = varied.findLast(({ value }) => valueAt(value, path) !== undefined);
    return inFiles([...(layer?.path ?? []), ...path]);
  };
  const layers = sources.map((source) =>
    respell([settingsSchema], validate(z.looseObject({}), source.value ?? {}, source.locate)),
  );
  const all = [...layers, ...varied.map(({ value }) => value), overrides];
  const merged = mapStrings(all.reduce(mergeLayer, {}), (text, path) =>
    path[0] === 'variants' ||
    (Object.hasOwn(appSettings, path[0]!) && !/^(timeout|delay|status)$/.test(String(path.at(-1))))
      ? text
      : expandVariables(text, locate(path)),
  );
  return {
    settings: validate(settingsSchema, merged, locate),
    locate,
    warnings: sources.flatMap(({ warnings }) => warnings),
  };
}
