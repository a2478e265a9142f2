import { GlobalFonts, createCanvas, type Canvas } from '@napi-rs/canvas';
import { createPainter, imagesOf, type FrameState, type Host, type Painter } from '../../picture/index.js';
import type { Box } from '../../util/geometry.js';
import type { Film } from '../input.js';
import { ImageStore } from './images.js';

const registered = new Set<string>();

/** Skia as the painter's host, with the film's fonts. */
export function skiaHost({ dir, fonts }: Film): Host & { images: ImageStore } {
  for (const { family, weight, file } of fonts) {
    if (!registered.has(family + file)) GlobalFonts.registerFromPath(file, family, { weight: String(weight) });
    registered.add(family + file);
  }
  const images = new ImageStore(dir);
  return { createCanvas, image: (path) => images.get(path), images };
}

/** A canvas that shows one frame of a film at a time. */
export class FilmCanvas {
  readonly canvas: Canvas;
  private readonly images: ImageStore;
  private readonly painter: Painter;
  private shown: FrameState | undefined;

  constructor(film: Film) {
    const host = skiaHost(film);
    this.images = host.images;
    this.painter = createPainter(film.timeline, host);
    this.canvas = createCanvas(film.timeline.size.width, film.timeline.size.height);
  }

  /** Paints what differs from the frame before and returns those boxes. The images `soon` are decoded meanwhile. */
  async show(state: FrameState, soon: string[] = []): Promise<Box[]> {
    await this.images.prepare(imagesOf(state), soon);
    const boxes = this.painter.paint(this.canvas.getContext('2d'), state, this.shown);
    this.shown = state;
    return boxes;
  }
}
