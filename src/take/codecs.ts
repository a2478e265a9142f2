// Each way of storing a run of a pack, with the way to read it again.
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { constants, createBrotliCompress, createBrotliDecompress } from 'node:zlib';
import { stopChild } from '../util/children.js';
import { findFfmpeg, startFfmpeg } from '../util/ffmpeg.js';
import type { Size } from '../util/geometry.js';

const CHUNK_BYTES = 1 << 20;
/** Higher qualities take twice the time for a hundredth less. */
const BROTLI = { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 24 };
/** Full colour resolution, since coloured text may be in the picture. */
const X264 = '-c:v libx264 -pix_fmt yuvj444p -preset veryfast -tune zerolatency -crf 18 -threads 1 -f h264 -';
const LONGEST_RUN_MS = 3_600_000;

export interface Encoder {
  /** Resolves when `pixels` may be changed again, with how many bytes came out meanwhile. */
  write(pixels: Buffer): Promise<number>;
  end(): Promise<Buffer>;
}

export interface Decoder {
  output: Readable;
  close(): void;
}

function encodeThrough(input: Writable, output: Readable, flush: () => Promise<void>, done: Promise<unknown>): Encoder {
  const chunks: Buffer[] = [];
  let fresh = 0;
  output.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    fresh += chunk.length;
  });
  return {
    async write(pixels) {
      fresh = 0;
      // If the write fails, the end says why.
      await new Promise((resolve) => input.write(pixels, resolve));
      await flush();
      return fresh;
    },
    async end() {
      input.end();
      await done;
      return Buffer.concat(chunks);
    },
  };
}

export function brotliEncoder(): Encoder {
  const stream = createBrotliCompress({ params: BROTLI, chunkSize: CHUNK_BYTES });
  return encodeThrough(stream, stream, () => new Promise((resolve) => stream.flush(resolve)), once(stream, 'end'));
}

export function brotliDecoder(run: Buffer): Decoder {
  const output = createBrotliDecompress({ chunkSize: CHUNK_BYTES });
  output.end(run);
  return { output, close: () => output.destroy() };
}

export function videoEncoder({ width, height }: Size, ffmpeg?: string): Encoder {
  const args = `-f rawvideo -pix_fmt rgb24 -s ${width}x${height} -r 30 -i - ${X264}`;
  const { child, done } = startFfmpeg(findFfmpeg(ffmpeg), args.split(' '), LONGEST_RUN_MS);
  return encodeThrough(child.stdin!, child.stdout!, () => Promise.resolve(), done);
}

export function videoDecoder(run: Buffer, firstFrame: number, ffmpeg?: string): Decoder {
  const filter = `trim=start_frame=${firstFrame},setpts=N/30/TB`;
  const args = `-threads 1 -f h264 -r 30 -i - -vf ${filter} -r 30 -f rawvideo -pix_fmt rgb24 -`;
  const { child } = startFfmpeg(findFfmpeg(ffmpeg), args.split(' '), LONGEST_RUN_MS);
  child.stdin!.end(run);
  return {
    output: child.stdout!,
    close() {
      child.stdout!.destroy();
      void stopChild(child, 0);
    },
  };
}
