import type { Pixels } from '../../take/pixels.js';

const HEADER_BYTES = 56;

/** Copies a row of RGB as BGR. Four pixels are three words, and moving words is three times as fast as moving bytes. */
function swapRow(from: DataView, start: number, to: DataView, at: number, width: number): void {
  const end = start + width * 3;
  for (; start + 12 <= end; start += 12, at += 12) {
    const a = from.getInt32(start, true);
    const b = from.getInt32(start + 4, true);
    const c = from.getInt32(start + 8, true);
    to.setInt32(at, ((a >>> 16) & 0xff) | (a & 0xff00) | ((a & 0xff) << 16) | ((b & 0xff00) << 16), true);
    to.setInt32(at + 4, (b & 0xff0000ff) | ((a >>> 16) & 0xff00) | ((c & 0xff) << 16), true);
    to.setInt32(at + 8, ((b >>> 16) & 0xff) | ((c >>> 16) & 0xff00) | (c & 0xff0000) | ((c & 0xff00) << 16), true);
  }
  for (; start < end; start += 3, at += 3)
    for (let i = 0; i < 3; i++) to.setUint8(at + i, from.getUint8(start + 2 - i));
}

/** Skia takes only image files, and a BMP is the one that costs least to write and to read. */
export function asBitmap({ data, width, height }: Pixels): Buffer {
  const stride = Math.ceil((width * 3) / 4) * 4;
  const file = Buffer.allocUnsafe(HEADER_BYTES + stride * height).fill(0, 0, HEADER_BYTES);
  file.write('BM');
  // The sizes, a negative height for rows from the top, and one plane of 24 bits.
  const fields = [file.length, 0, HEADER_BYTES, 40, width, -height, 1 | (24 << 16)];
  for (const [i, value] of fields.entries()) file.writeInt32LE(value, 2 + 4 * i);
  const [from, to] = [data, file].map((bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
  for (let y = 0; y < height; y++) swapRow(from!, y * width * 3, to!, HEADER_BYTES + y * stride, width);
  return file;
}
