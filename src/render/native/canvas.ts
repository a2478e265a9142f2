import { GlobalFonts, createCanvas, type Canvas } from '@napi-rs/canvas';
import { createPainter, frameImages, type FrameState, type Host, type Painter } from '../../picture/index.js';
import type { Box } from '../../util/geometry.js';
import type { RenderInput } from '../input.js';
import { ImageStore } from './images.js';

const registered = new Set<string>();

/** Skia as the painter's host, with the video's fonts. */
export function skiaHost({ dir, fonts, ffmpeg }: RenderInput): Host & { images: ImageStore } {
  for (const { family, weight, file } of fonts) {
    if (!registered.has(family + file)) GlobalFonts.registerFromPath(file, family, { weight: String(weight) });
    registered.add(family + file);
  }
  const images = new ImageStore(dir, ffmpeg);
  return { createCanvas, image: (path) => images.get(path), images };
}

/** A canvas that shows one frame of a video at a time. */
export class RenderCanvas {
  readonly canvas: Canvas;
  private readonly images: ImageStore;
  private readonly painter: Painter;
  private shown: FrameState | undefined;

  constructor(input: RenderInput) {
    const host = skiaHost(input);
    this.images = host.images;
    this.painter = createPainter(input.timeline, host);
    this.canvas = createCanvas(input.timeline.size.width, input.timeline.size.height);
  }

  /** Paints what differs from the frame before and returns those boxes. The images `soon` are decoded meanwhile. */
  async show(state: FrameState, soon: string[] = []): Promise<Box[]> {
    await this.images.prepare(frameImages(state), soon);
    const boxes = this.painter.paint(this.canvas.getContext('2d'), state, this.shown);
    this.shown = state;
    return boxes;
  }
}
