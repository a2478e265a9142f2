import { resolveTheme } from '../../picture/themes.js';
import type { Demo } from '../../project/demo.js';
import { CURSOR_STYLES } from '../../project/settings/marks.js';
import { FACE_POSITIONS, PRESETS, TRANSITIONS } from '../../project/settings/picture.js';
import { InputError } from '../../util/errors.js';
import { valueAt } from '../../util/validate.js';
import type { Control, SettingValue, View } from '../protocol.js';
import { ASSET_ENDINGS, listAssets } from './assets.js';

/** `slide-up` is offered as "Slide up". */
export function labelled(values: readonly string[]): { value: string; label: string }[] {
  return values.map((value) => ({ value, label: value[0]!.toUpperCase() + value.slice(1).replaceAll('-', ' ') }));
}

/** The settings that the page offers, with their values. No other can be changed from it, and none needs a new take. */
export function listControls(demo: Demo, { hasFace = true } = {}): View['settings'] {
  const { settings } = demo;
  const { brand, preset, look, music } = settings;
  const setting = (key: string, label: string, usual?: SettingValue): Pick<Control, 'key' | 'label' | 'value'> => ({
    key,
    label,
    value: ([valueAt(settings, key.split('.'))].flat()[0] as SettingValue | undefined) ?? usual,
  });
  const choice = (key: string, label: string, values: readonly string[], usual?: string): Control => ({
    ...setting(key, label, usual),
    kind: 'choice',
    options: labelled(values),
  });
  const toggle = (key: string, label: string, usual: boolean): Control => ({
    ...setting(key, label, usual),
    kind: 'toggle',
  });
  const file = (key: string, label: string): Control => {
    const control = setting(key, label);
    const files = [...new Set([...(control.value ? [String(control.value)] : []), ...listAssets(demo, key)])];
    return { ...control, kind: 'file', files, accept: ASSET_ENDINGS[key]! };
  };
  const range = (key: string, label: string, [min, max, step]: number[], usual: number): Control => ({
    ...setting(key, label, usual),
    ...({ kind: 'range', min: min!, max: max!, step: step! } as const),
  });
  const colors = ({ gradient, accent }: ReturnType<typeof resolveTheme>): string[] => [...gradient, accent];
  const backgrounds = [
    ...labelled(PRESETS).map((option, i) => ({ ...option, colors: colors(resolveTheme(PRESETS[i])) })),
    ...(brand?.color ? [{ value: '', label: 'Brand', colors: colors(resolveTheme(undefined, brand)) }] : []),
  ];
  // A switch would lose the settings of a watermark that has any.
  const canStampLogo = brand?.logo !== undefined && Object.keys(brand.watermark || {}).length === 0;
  const theme = resolveTheme(preset, brand);

  const groups: Record<string, (Control | false | undefined)[]> = {
    Look: [
      choice('look', 'Frame', ['studio', 'plain']),
      { ...setting('preset', 'Theme', brand?.color ? '' : PRESETS[0]), kind: 'swatches', options: backgrounds },
      toggle('captions', 'Captions', true),
      toggle('keys', 'Key badges', look === 'studio'),
      choice('camera', 'Close-ups', ['auto', 'manual'], look === 'studio' ? 'auto' : 'manual'),
      toggle('motionBlur', 'Motion blur', true),
      choice('cursor', 'Cursor', CURSOR_STYLES, CURSOR_STYLES[0]),
      range('cursorSize', 'Cursor size', [0, 3, 0.25], 1),
      choice('transition', 'Transition', TRANSITIONS),
    ],
    Brand: [
      { ...setting('brand.color', 'Brand colour'), kind: 'color', shown: theme.accent },
      { ...setting('brand.background', 'Background'), kind: 'color', shown: theme.gradient[0]! },
      file('brand.logo', 'Logo'),
      canStampLogo && { key: 'brand.watermark', label: 'Watermark', kind: 'toggle', value: Boolean(brand.watermark) },
      file('brand.font', 'Font'),
      file('brand.headingFont', 'Heading font'),
      { ...setting('address', 'Address bar'), kind: 'text' },
    ],
    Sound: [
      toggle('sounds', 'Click sounds', false),
      file('music.file', 'Music'),
      music && range('music.volume', 'Music volume', [-24, 6, 1], 0),
    ],
    'Your face': hasFace
      ? [
          range('faceSize', 'Face size', [0, 2, 0.25], 1),
          choice('facePosition', 'Face corner', FACE_POSITIONS, FACE_POSITIONS[0]),
        ]
      : [],
  };
  return Object.entries(groups)
    .map(([label, controls]) => ({ label, controls: controls.filter((control) => !!control) }))
    .filter(({ controls }) => controls.length > 0);
}

export function findControl(demo: Demo, key: string): Control {
  const found = listControls(demo)
    .flatMap(({ controls }) => controls)
    .find((control) => control.key === key);
  if (!found) throw new InputError(`"${key}" cannot be changed from here.`, { fix: 'Set it in demo.yaml.' });
  return found;
}
