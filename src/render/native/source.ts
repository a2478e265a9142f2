import type { Canvas } from '@napi-rs/canvas';
import { frameState, frameImages } from '../../picture/index.js';
import type { Box } from '../../util/geometry.js';
import type { RenderInput } from '../input.js';
import type { FrameSource } from '../workers/pool.js';
import { YuvFrame } from '../video/yuv.js';
import { RenderCanvas } from './canvas.js';

/** How many frames ahead images are decoded. */
const AHEAD = 2;
const COLLECT_AFTER_PIXELS = 1_000_000;

/** Returns a function that brings a YUV copy of the canvas up to date in these boxes, and gives its bytes. */
export function yuvReader(canvas: Canvas): (boxes: Box[]) => Uint8Array {
  const yuv = new YuvFrame(canvas);
  const ctx = canvas.getContext('2d');
  let pixelsRead = 0;
  return (boxes) => {
    for (const box of boxes) {
      yuv.update(box, ({ x, y, width, height }) => ctx.getImageData(x, y, width, height).data);
      pixelsRead += box.width * box.height;
    }
    // Every read is a new buffer. Freed at once, it is reused, which is three times faster and keeps memory flat.
    if (pixelsRead > COLLECT_AFTER_PIXELS) {
      globalThis.gc?.({ type: 'minor' });
      pixelsRead = 0;
    }
    return yuv.bytes;
  };
}

export function nativeSource(input: RenderInput): FrameSource {
  const view = new RenderCanvas(input);
  const convert = yuvReader(view.canvas);
  return {
    async render(frames, deliver) {
      const states = frames.map((frame) => frameState(input.timeline, frame));
      for (const [index, state] of states.entries()) {
        const boxes = await view.show(state, states.slice(index + 1, index + 1 + AHEAD).flatMap(frameImages));
        await deliver(convert(boxes));
      }
    },
    close: () => Promise.resolve(),
  };
}
