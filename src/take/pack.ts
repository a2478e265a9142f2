// A pack holds the pictures of a scene in one file: its runs one after another, their list as JSON, and the length of
// that list in four bytes.
import { closeSync, fstatSync, openSync, readSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Point, Size } from '../util/geometry.js';
import { hashOf } from '../util/hash.js';

export const PACK_EXTENSION = '.pictures';

/** In an `h264` run, the picture is the part of its frame that starts at `x` and `y`. */
export interface PackedPicture extends Size, Partial<Point> {
  name: string;
}

/** Pictures that are compressed together, and so are read in order. */
export interface Run {
  /**
   * `brotli` is lossless: the pictures' pixels as one stream. Brotli looks back 16 MB, so what was only scrolled, or
   * did not change, costs almost nothing. `h264` is for motion that would be too large that way. `file` is one image file.
   */
  codec: 'brotli' | 'h264' | 'file';
  /** The pictures of a `brotli` run are laid out as in planes.ts. */
  planes?: boolean;
  /** The size of the frames of an `h264` run. */
  frame?: Size;
  pictures: PackedPicture[];
  offset: number;
  bytes: number;
  /** A video decoder hides damage, so it is looked for first. */
  hash: string;
}

function readPart(file: string, place: (size: number) => [offset: number, bytes: number]): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    const { size } = fstatSync(descriptor);
    const [offset, bytes] = place(size);
    if (offset < 0 || offset + bytes > size) throw new Error('The file is cut short.');
    const part = Buffer.alloc(bytes);
    readSync(descriptor, part, 0, bytes, offset);
    return part;
  } finally {
    closeSync(descriptor);
  }
}

export function packEnding(runs: Run[]): Buffer {
  const [list, length] = [Buffer.from(JSON.stringify(runs)), Buffer.alloc(4)];
  length.writeUInt32BE(list.length);
  return Buffer.concat([list, length]);
}

function listRuns(pack: string): Run[] {
  const length = readPart(pack, (size) => [size - 4, 4]).readUInt32BE();
  return JSON.parse(readPart(pack, (size) => [size - 4 - length, length]).toString()) as Run[];
}

export function readRun(pack: string, { offset, bytes, hash }: Run): Buffer {
  const content = readPart(pack, () => [offset, bytes]);
  if (hashOf(content) !== hash) throw new Error('The file has been changed.');
  return content;
}

/** The packs in a folder, by file name. */
export function listPacks(dir: string): Map<string, Run[]> {
  const names = readdirSync(dir).filter((name) => name.endsWith(PACK_EXTENSION));
  return new Map(names.map((name) => [name, listRuns(join(dir, name))]));
}

export const namesInRuns = (runs: Run[]): string[] => runs.flatMap(({ pictures }) => pictures.map(({ name }) => name));

/** A picture in a pack goes by a bare hash. Any other name is a file's. */
export function isPacked(path: string): boolean {
  return /^[0-9a-f]{20}$/.test(basename(path));
}
