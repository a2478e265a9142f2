import { createPainter, frameState, frameImages, type FrameState, type Painter } from '../../picture/index.js';
import type { View } from '../protocol.js';

/** How many of the frames to come have their images decoded ahead. */
const AHEAD = 4;
const loadedFonts = new Map<string, Promise<void>>();

function loadFont({ family, weight, url }: View['fonts'][number]): Promise<void> {
  const key = family + url;
  if (!loadedFonts.has(key)) {
    const face = new FontFace(family, `url("${url}")`, { weight: String(weight) });
    // A system font that the browser will not load from a file is one it can fall back on by itself.
    loadedFonts.set(
      key,
      face.load().then(
        () => void document.fonts.add(face),
        () => undefined,
      ),
    );
  }
  return loadedFonts.get(key)!;
}

async function decode(url: string): Promise<ImageBitmap | HTMLImageElement> {
  if (!url.endsWith('.svg')) return createImageBitmap(await (await fetch(url)).blob());
  const drawing = Object.assign(new Image(), { src: url });
  return drawing.decode().then(() => drawing);
}

type Decoded = Awaited<ReturnType<typeof decode>>;

export function frameAt({ fps, frames }: View['timeline'], ms: number): number {
  return Math.min(frames - 1, Math.floor((ms * fps) / 1000 + 0.001));
}

/** Hosts the video's own painter on a canvas. When painting cannot keep up, frames are skipped and the voice runs on. */
export class PicturePanel {
  readonly canvas: HTMLCanvasElement;
  private readonly painter: Painter;
  private readonly images = new Map<string, Promise<Decoded>>();
  private ready = new Map<string, Decoded>();
  private shown?: { frame: number; state: FrameState };
  private wanted = 0;
  private painting?: Promise<void>;

  private constructor(private readonly view: View) {
    const createCanvas = (width: number, height: number): HTMLCanvasElement =>
      Object.assign(document.createElement('canvas'), { width, height });
    this.canvas = createCanvas(view.timeline.size.width, view.timeline.size.height);
    this.painter = createPainter(view.timeline, { createCanvas, image: (path) => this.ready.get(path)! });
  }

  static async of(view: View): Promise<PicturePanel> {
    await Promise.all(view.fonts.map(loadFont));
    return new PicturePanel(view);
  }

  /** Resolves once the latest moment asked for is on the canvas. */
  show(ms: number): Promise<void> {
    this.wanted = frameAt(this.view.timeline, ms);
    return (this.painting ??= this.catchUp().finally(() => (this.painting = undefined)));
  }

  close(): void {
    void Promise.allSettled([this.painting]).then(() => this.keepOnly([]));
  }

  private keepOnly(paths: string[]): void {
    for (const [path, image] of this.images) {
      if (paths.includes(path)) continue;
      this.images.delete(path);
      image.then((done) => 'close' in done && done.close()).catch(() => undefined);
    }
    for (const path of paths) {
      if (this.images.has(path)) continue;
      this.images.set(path, decode(this.view.images[path]!));
      this.images.get(path)!.catch(() => this.images.delete(path));
    }
  }

  private async catchUp(): Promise<void> {
    const { timeline } = this.view;
    while (this.shown?.frame !== this.wanted) {
      const frame = this.wanted;
      const state = frameState(timeline, frame);
      const needed = frameImages(state);
      // Decoding ahead pays only while frames are shown one after another.
      const stride = frame - (this.shown?.frame ?? -Infinity);
      const coming = Array.from({ length: stride > 0 && stride <= 2 ? AHEAD : 0 }, (_, i) => frame + i + 1);
      this.keepOnly([...needed, ...coming.flatMap((each) => frameImages(frameState(timeline, each)))]);
      this.ready = new Map(
        await Promise.all(needed.map(async (path) => [path, await this.images.get(path)!] as const)),
      );
      this.painter.paint(this.canvas.getContext('2d')!, state, this.shown?.state);
      this.shown = { frame, state };
      this.canvas.dataset.frame = String(frame);
    }
  }
}
