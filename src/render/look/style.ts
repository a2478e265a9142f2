import { resolveTheme } from '../../picture/themes.js';
import type { Style } from '../../picture/types.js';
import type { Demo } from '../../project/demo.js';
import { portablePath } from '../../util/files.js';
import type { Size } from '../../util/geometry.js';
import { hashFile } from '../../util/hash.js';
import { brandFile, brandFont, brandWatermark } from './brand.js';

export { findFonts, type FontFile } from './fonts.js';

/** The look that a demo's settings ask for, at this size. */
export function resolveStyle(demo: Demo, size: Size): Style {
  const { look, preset, brand, address, camera, transition, captions, keys, cursorSize, colorScheme } = demo.settings;
  const logo = brandFile(demo, 'logo');
  const [text, heading] = [brandFont(demo, 'text'), brandFont(demo, 'heading')];
  const [{ cursor }, watermark] = [demo.settings, brandWatermark(demo)];
  return {
    size: { width: size.width, height: size.height },
    look,
    theme: resolveTheme(preset, brand),
    darkChrome: colorScheme === 'dark',
    captions,
    keys: keys ?? look === 'studio',
    autoCamera: camera ? camera === 'auto' : look === 'studio',
    cursorSize: cursor === 'none' ? 0 : cursorSize,
    ...(cursor && { cursor }),
    ...(watermark && { watermark }),
    face: { size: demo.settings.faceSize ?? 1, position: demo.settings.facePosition ?? 'bottom-right' },
    motionBlur: demo.settings.motionBlur ?? true,
    transition,
    ...(address !== undefined && { address: address.replace(/^https?:\/\/|\/$/g, '') }),
    ...(logo && { logo: { file: portablePath(demo.dir, logo), hash: hashFile(logo)! } }),
    fonts: { ...(text && { text: hashFile(text) }), ...(heading && { heading: hashFile(heading) }) },
  };
}
