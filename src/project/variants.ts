import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../util/errors.js';
import { hashOf } from '../util/hash.js';
import { slugify } from '../util/names.js';
import { parseSize } from '../util/units.js';
import { isRecord } from '../util/validate.js';
import type { VoiceLabels } from './paths.js';
import type { LoadedSettings, Settings, SettingsLayer } from './settings/index.js';
import { voiceSettings } from './settings/voice.js';

/** What `--variant` calls the demo itself. */
export const DEFAULT_VARIANT = 'default';
const MOST_VARIANTS = 100;

/** One more output of a demo: its settings with some layers on top. */
export interface Variant {
  name: string;
  layers: SettingsLayer[];
  lang?: string;
}

type Overrides = Record<string, unknown>;

/** What a plain value on each axis stands for. A role has no plain form. */
const AXES: Record<string, (value: string, dir: string) => Overrides | undefined> = {
  theme: (colorScheme) => ({ colorScheme }),
  locale: (locale, dir) => ({
    locale,
    lang: [locale, locale.split('-')[0]].find((code) => existsSync(join(dir, `narration.${code}.md`))),
  }),
  viewport: (value) =>
    /^\d/.test(value) || typeof parseSize(value) !== 'string' ? { viewport: value } : { device: value },
  role: () => undefined,
  voice(value) {
    const [, provider, name] = /^(?:([^:]+):)?(.*)$/s.exec(value)!;
    return { voice: { provider, name } };
  },
};

function single(name: string, overrides: unknown, path: PropertyKey[], { locate }: LoadedSettings): Variant {
  const { lang, ...value } = isRecord(overrides) ? overrides : {};
  const refuse = (cause: string, fix: string): InputError => new InputError(cause, { at: locate(path), fix });
  if (!slugify(name) || name.length > 40)
    throw refuse(`"${name}" cannot be a variant's name.`, 'Use up to 40 letters, digits and hyphens.');
  if ('variants' in value) throw refuse('A variant cannot have variants of its own.', 'Use several axes instead.');
  if (lang !== undefined && typeof lang !== 'string')
    throw refuse('"lang" is not valid.', 'Write it like fr or pt-BR.');
  return { name: slugify(name), layers: [{ value, path }], lang };
}

function pointsOn(axis: string, written: unknown, loaded: LoadedSettings, dir: string): Variant[] {
  const entries: [string, unknown, PropertyKey][] = Array.isArray(written)
    ? written.map((value, i) => [String(value), value, i])
    : Object.entries(written as Overrides).map(([name, value]) => [name, value ?? {}, name]);
  return entries.map(([name, value, key]) => {
    const path = ['variants', axis, key];
    const overrides = typeof value === 'string' ? AXES[axis]!(value.trim(), dir) : value;
    if (overrides) return single(name, overrides, path, loaded);
    throw new InputError(`The role "${name}" does not say how it signs in.`, {
      at: loaded.locate(path),
      fix: `Give each role its settings, such as: role: { ${name}: { storageState: ${name}.json } }`,
    });
  });
}

/** Every combination of the axes, in the order written, then the variants that have names of their own. */
export function listVariants(loaded: LoadedSettings, dir: string): Variant[] {
  const entries = Object.entries(loaded.settings.variants || {});
  const at = loaded.locate(['variants']);
  const axes = entries
    .filter(([key, written]) => Object.hasOwn(AXES, key) && written)
    .map(([key, written]) => pointsOn(key, written, loaded, dir))
    .filter((points) => points.length > 0);
  const named = entries
    .filter(([key]) => !Object.hasOwn(AXES, key))
    .map(([name, value]) => single(name, value, ['variants', name], loaded));
  const count = axes.reduce((product, { length }) => product * length, Number(axes.length > 0)) + named.length;
  if (count > MOST_VARIANTS)
    throw new InputError(`These make ${count} variants; the limit is ${MOST_VARIANTS}.`, {
      at,
      fix: 'Name the combinations you need instead of using axes.',
    });
  const cross = (lefts: Variant[], rights: Variant[]): Variant[] =>
    lefts.flatMap((left) =>
      rights.map((right) => ({
        name: `${left.name}-${right.name}`,
        layers: [...left.layers, ...right.layers],
        lang: right.lang ?? left.lang,
      })),
    );
  const variants = [...(axes.length > 0 ? axes.reduce(cross) : []), ...named];
  const names = [DEFAULT_VARIANT, ...variants.map(({ name }) => name)];
  const twice = names.find((name, i) => names.indexOf(name) !== i);
  if (twice)
    throw new InputError(`There is already a variant called "${twice}".`, { at, fix: 'Give it another name.' });
  return variants;
}

const VOICE_KEYS = [...Object.keys(voiceSettings).filter((key) => key !== 'music'), 'persona'];

function labelValue(key: string, value: unknown): string {
  if (/^(colorScheme|locale|device|persona)$/.test(key) && typeof value === 'string') return slugify(value);
  return key === 'viewport' && isRecord(value) ? Object.values(value).join('x') : hashOf([key, value]).slice(0, 8);
}

/**
 * Names a variant's built files after how the values that they depend on differ from the demo's own. Variants that
 * agree on those get the same name, which is all that sharing takes.
 */
export function labelDifferences(ours: Overrides, theirs: Overrides, keys: string[]): string {
  return keys
    .filter((key) => hashOf(ours[key]) !== hashOf(theirs[key]))
    .map((key) => labelValue(key, ours[key]))
    .join('-');
}

export function voiceLabels(variant: Settings, base: Settings): VoiceLabels {
  const [ours, theirs] = [variant, base].map((settings) => ({
    ...settings,
    voice: { ...settings.voice, providerIsDefault: undefined },
  }));
  return {
    audio: labelDifferences(ours!, theirs!, VOICE_KEYS),
    script: labelDifferences(ours!, theirs!, [...VOICE_KEYS, 'leadIn']),
  };
}
