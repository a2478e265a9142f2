import type { Demo } from '../../project/demo.js';
import type { Settings } from '../../project/settings/index.js';
import type { FormatName } from '../../project/settings/output.js';
import type { Size } from '../../util/geometry.js';
import { ASPECTS, type Aspect } from '../protocol.js';
import { checkNotOverridden, trySettings } from './settings.js';
import type { Plan } from './source-file.js';
import { YamlEdit } from './yaml-edit.js';

const isReframed = (name: string | undefined): name is '9:16' | '1:1' => name === '9:16' || name === '1:1';

/** The size of this shape whose shorter side is that of `size`. */
function reshape({ width, height }: Size, aspect: Aspect): Size {
  const [across, down] = aspect.split(':').map(Number) as [number, number];
  const side = (share: number): number =>
    2 * Math.round((Math.min(width, height) * share) / Math.min(across, down) / 2);
  return { width: side(across), height: side(down) };
}

export function findAspect(size: Size): Aspect | undefined {
  return ASPECTS.find((aspect) => {
    const { width, height } = reshape(size, aspect);
    return Math.abs(width / height / (size.width / size.height) - 1) < 0.01;
  });
}

/** The preview shows the first of the demo's formats. */
export function shownSize({ format: [first], video }: Settings): Size {
  return isReframed(first) ? reshape(video.size, first) : video.size;
}

/** A shape that leads a list without `mp4` was a switch, and gives way. Any other was asked for, and stays. */
function withFirst(formats: FormatName[], first: FormatName): FormatName[] {
  const rest = isReframed(formats[0]) && !formats.includes('mp4') ? formats.slice(1) : formats;
  const keepsAll = rest.some(isReframed);
  const names = new Set<FormatName>([first, ...(keepsAll ? (['mp4'] as const) : []), ...rest]);
  return [...names].filter((name) => keepsAll || name !== 'mp4');
}

/** Puts a shape first in `format`, which makes it from the same takes. */
export function planAspect(demo: Demo, aspect: Aspect): Plan {
  const { format, video } = demo.settings;
  if (findAspect(shownSize(demo.settings)) === aspect) return { changes: [], message: '' };
  checkNotOverridden(demo, ['format']);
  const yaml = new YamlEdit(demo.paths.settings);
  const isMain = findAspect(video.size) === aspect;
  if (!isMain && !isReframed(aspect)) {
    checkNotOverridden(demo, ['video', 'size']);
    const { width, height } = reshape(video.size, aspect);
    yaml.set(['video', 'size'], `${width}x${height}`);
  }
  const wanted = withFirst(format, !isMain && isReframed(aspect) ? aspect : 'mp4');
  if (wanted.length > 0) yaml.set(['format'], wanted);
  else yaml.remove(['format']);
  // With no list of its own, the demo may get that of demofly.yaml.
  if (findAspect(shownSize(trySettings(demo, yaml.text).settings)) !== aspect) yaml.set(['format'], ['mp4', ...wanted]);
  return { changes: [yaml], message: `Saved to demo.yaml. The video is now ${aspect}.` };
}
