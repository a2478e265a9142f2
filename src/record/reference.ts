import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { textLines, type Outline } from '../take/outline.js';
import { InputError } from '../util/errors.js';
import { readOwnJson, writeAtomic, writeJson } from '../util/files.js';
import type { Box, Size } from '../util/geometry.js';
import { hashOf } from '../util/hash.js';

export const REFERENCE_FILE = 'reference.json';
const VERSION = 1;
const PICTURE_NAME = /^[0-9a-f]{20}\.(webp|json)$/;

/** What the screen showed when a scene opened, or when a step had settled. */
export interface ReferencePicture {
  sceneId: string;
  /** `open` for the scene's first picture. */
  action: string;
  target: string;
  call?: number;
  viewport: Size;
  /** A small WebP, or a terminal's rows as JSON. Absent when the page was still on its way, as before a `wait`. */
  picture?: string;
  /** A JSON file of the lines of text in view. Absent for a terminal, and for a take with no outline. */
  text?: string;
  /** What never came to rest here, in CSS pixels. */
  moving?: Box[];
}

export interface ReferenceLine {
  text: string;
  box?: Box;
}

export interface Reference {
  shots: ReferencePicture[];
  /** By name, which is a hash of the bytes. */
  pictures: Map<string, Buffer>;
}

interface ReferenceFile {
  version: number;
  /** The hash of the take.json it was made from. */
  take: string;
  shots: ReferencePicture[];
}

/** Adds an outline's text to a reference, and returns its file's name. */
export function addReferenceText({ pictures }: Reference, outline: Outline): string {
  const lines = textLines(outline).map(({ text, box: { x, y, width, height } }): ReferenceLine => {
    const [left, top] = [Math.round(x), Math.round(y)];
    return { text, box: { x: left, y: top, width: Math.round(width), height: Math.round(height) } };
  });
  const bytes = Buffer.from(`[\n${lines.map((line) => JSON.stringify(line)).join(',\n')}\n]\n`);
  const name = `${hashOf(bytes)}.json`;
  pictures.set(name, bytes);
  return name;
}

/** The files in a reference's folder that demofly put there. */
export function referenceFilesIn(dir: string): string[] {
  const names = existsSync(dir) ? readdirSync(dir) : [];
  return names.filter((name) => name === REFERENCE_FILE || PICTURE_NAME.test(name));
}

/** Undefined when there is none, or it is damaged. */
export function readReference(dir: string): (Reference & { take: string }) | undefined {
  const file = join(dir, REFERENCE_FILE);
  const stored = readOwnJson<ReferenceFile>(file);
  if (stored && stored.version > VERSION)
    throw new InputError('These reference pictures are from a newer demofly.', {
      at: { file },
      fix: 'Upgrade demofly.',
    });
  if (!Array.isArray(stored?.shots)) return undefined;
  const present = referenceFilesIn(dir);
  const pictures = new Map<string, Buffer>();
  for (const name of new Set(stored.shots.flatMap(({ picture, text }) => [picture ?? [], text ?? []].flat()))) {
    const bytes = present.includes(name) && readFileSync(join(dir, name));
    if (!bytes || !name.startsWith(hashOf(bytes))) return undefined;
    pictures.set(name, bytes);
  }
  return { take: stored.take, shots: stored.shots, pictures };
}

export function saveReference(dir: string, { shots, pictures }: Reference, take: string): void {
  for (const [name, bytes] of pictures) writeAtomic(join(dir, name), bytes);
  for (const name of referenceFilesIn(dir)) if (!pictures.has(name)) rmSync(join(dir, name));
  writeJson(join(dir, REFERENCE_FILE), { version: VERSION, take, shots } satisfies ReferenceFile);
}
