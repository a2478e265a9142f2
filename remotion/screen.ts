import { staticFile } from 'remotion';
import { createPainter, frameState, frameImages, type FrameState, type Painter } from '../dist/picture/index.js';
import type { StagedInput } from '../dist/render/remotion/types.js';
import { sendFrame } from './send-frame';

type Decoded = ImageBitmap | HTMLImageElement;

/** How many frames ahead images are decoded. */
const AHEAD = 2;

async function decode(url: string): Promise<Decoded> {
  if (/\.svg$/i.test(url)) {
    const image = Object.assign(new Image(), { src: url });
    await image.decode();
    return image;
  }
  // Unlike an element, a bitmap is decoded off the main thread and can be freed at once.
  return createImageBitmap(await (await fetch(url, { cache: 'no-store' })).blob());
}

function free(image: Decoded): void {
  if (image instanceof ImageBitmap) image.close();
}

/** A browser canvas that shows one frame of a video at a time. */
export class Screen {
  private readonly ctx: CanvasRenderingContext2D;
  private readonly painter: Painter;
  private readonly loading = new Map<string, Promise<Decoded>>();
  private ready = new Map<string, Decoded>();
  private shown: FrameState | undefined;
  private wanted = 0;
  private turn = Promise.resolve();

  constructor(
    canvas: HTMLCanvasElement,
    private readonly input: StagedInput,
    private readonly server?: string,
  ) {
    const options: CanvasRenderingContext2DSettings = { willReadFrequently: server !== undefined };
    this.ctx = canvas.getContext('2d', options)!;
    this.painter = createPainter(input.timeline, {
      createCanvas: (width, height) =>
        Object.assign(document.createElement('canvas'), { width, height }).getContext('2d', options)!.canvas,
      image: (path) => this.ready.get(path)!,
    });
  }

  /** Resolves once the canvas shows this frame, or one that was asked for later, as when playback outruns decoding. */
  show(frame: number): Promise<void> {
    this.wanted = frame;
    this.turn = this.turn.then(() => (frame === this.wanted ? this.paint(frame) : undefined));
    return this.turn;
  }

  private async paint(frame: number): Promise<void> {
    const states = Array.from({ length: AHEAD + 1 }, (_, ahead) => frameState(this.input.timeline, frame + ahead));
    const soon = new Set(states.flatMap(frameImages));
    for (const [path, image] of this.loading) {
      if (soon.has(path)) continue;
      this.loading.delete(path);
      image.then(free, () => undefined);
    }
    for (const path of soon) {
      const staged = this.input.images[path];
      const url = staged ? staticFile(staged) : `${this.server}/${encodeURIComponent(path)}`;
      if (!this.loading.has(path)) this.loading.set(path, decode(url));
    }
    const state = states[0]!;
    const needed = frameImages(state).map(async (path) => [path, await this.loading.get(path)!] as const);
    this.ready = new Map(await Promise.all(needed));
    const boxes = this.painter.paint(this.ctx, state, this.shown);
    this.shown = state;
    if (this.server) await sendFrame(this.server, frame, this.ctx, boxes);
  }
}
