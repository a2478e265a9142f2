import { intersection, type Box, type Size } from '../../util/geometry.js';
import type { Shot } from '../../edit/cut.js';
import type { PageImage } from '../../take/format.js';
import { placeBox, wholePixels } from '../maths.js';
import { terminalLayers } from '../terminal/layers.js';
import type { Content, Context, Host } from '../types.js';
import { drawImage, type Layer } from './kit.js';

function imagePath(dir: string, file: string): string {
  return dir ? `${dir}/${file}` : file;
}

export function contentFiles({ dir, image, blend, repeat, terminal }: Content): string[] {
  if (terminal) return [];
  return [blend?.from, image, repeat?.blend?.from, repeat?.image]
    .filter((each) => each !== undefined)
    .flatMap(({ base, patch }) => (patch ? [base, patch.file] : [base]))
    .map((file) => imagePath(dir, file));
}

/** Draws an image of the page. Bilinear sampling is sharpest, until it starts to skip pixels. */
export function drawScaled(ctx: Context, host: Host, path: string, box: Box): void {
  const image = host.image(path);
  ctx.imageSmoothingQuality = image.width > box.width * 2.05 ? 'medium' : 'low';
  drawImage(ctx, image, box);
}

/** The one place where what a page shows is drawn into its rectangle. */
export function contentLayers(host: Host, content: Content, viewport: Size, page: Box): Layer[] {
  const { dir, repeat, terminal } = content;
  if (terminal) return terminalLayers(terminal, viewport, page);
  const imageLayers = ({ base, patch }: PageImage, opacity: number): Layer[] => {
    const hole = patch && placeBox(patch.box, viewport, page);
    const layer = (file: string, box: Box, without?: Box): Layer => ({
      key: JSON.stringify([dir, file, opacity, without]),
      box,
      draw(ctx) {
        if (without) {
          ctx.beginPath();
          for (const { x, y, width, height } of [box, without]) ctx.rect(x, y, width, height);
          ctx.clip('evenodd');
        }
        ctx.globalAlpha = opacity;
        drawScaled(ctx, host, imagePath(dir, file), box);
      },
    });
    // In a dissolve, the base would show through its patch.
    return [layer(base, page, opacity < 1 ? hole : undefined), ...(patch && hole ? [layer(patch.file, hole)] : [])];
  };
  const blended = ({ image, blend }: Pick<Shot, 'image' | 'blend'>): Layer[] =>
    blend ? [...imageLayers(blend.from, 1), ...imageLayers(image, blend.opacity)] : imageLayers(image, 1);
  const repeated = (repeat?.regions ?? []).flatMap((region) =>
    blended(repeat!).flatMap((layer): Layer[] => {
      const box = intersection(wholePixels(placeBox(region, viewport, page)), layer.box);
      return box ? [{ ...layer, key: JSON.stringify([layer.key, layer.box]), box }] : [];
    }),
  );
  return [...blended(content), ...repeated];
}
