import { readFileSync } from 'node:fs';
import { packageFile } from '../../util/files.js';
import { clamp, type Box, type Size } from '../../util/geometry.js';

/** Pixels that the kernel converts at once along a row. */
const RUN = 8;

/** The build makes it from scripts/yuv-kernel.mjs. */
const KERNEL = 'dist/render/video/yuv.wasm';

/** Converts two rows of RGBA, given the addresses of the rows and of their place in each plane. */
type ConvertRows = (top: number, bottom: number, y0: number, y1: number, u: number, v: number, last: number) => void;

/** A YUV 4:2:0 picture that is kept up to date box by box. */
export class YuvFrame {
  /** The three planes, as ffmpeg's `yuv420p`. */
  readonly bytes: Uint8Array;
  private readonly memory: Uint8Array;
  private readonly rows: ConvertRows;

  constructor(private readonly size: Size) {
    const pixels = size.width * size.height;
    const memory = new WebAssembly.Memory({ initial: Math.ceil((pixels * 1.5 + size.width * 8) / 65536) });
    const program = new WebAssembly.Module(readFileSync(packageFile(KERNEL)));
    this.rows = new WebAssembly.Instance(program, { frame: { memory } }).exports.rows as ConvertRows;
    this.memory = new Uint8Array(memory.buffer);
    this.bytes = this.memory.subarray(0, pixels * 1.5);
  }

  /** Converts `box`, or a little more, asking `read` for the RGBA pixels. */
  update(box: Box, read: (box: Box) => Uint8Array | Uint8ClampedArray): void {
    const { width, height } = this.size;
    const x = clamp(2 * Math.floor(box.x / 2), 0, width - RUN);
    const y = clamp(2 * Math.floor(box.y / 2), 0, height - 2);
    const across = clamp(2 * Math.ceil((box.x + box.width) / 2), x + RUN, width) - x;
    const down = clamp(2 * Math.ceil((box.y + box.height) / 2), y + 2, height) - y;
    const rgba = read({ x, y, width: across, height: down });
    const [spare, stride, pixels] = [this.bytes.length, across * 4, width * height];
    for (let row = 0; row < down; row += 2) {
      this.memory.set(rgba.subarray(row * stride, (row + 2) * stride), spare);
      const top = (y + row) * width + x;
      const u = pixels + ((y + row) * width) / 4 + x / 2;
      this.rows(spare, spare + stride, top, top + width, u, u + pixels / 4, across - RUN);
    }
  }
}
