import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../util/errors.js';
import { readOwnJson, writeAtomic } from '../util/files.js';
import { rename } from '../util/rename.js';
import { TAKE_VERSION, type Take, type TakeScene } from './format.js';
import { listPacks, namesInRuns } from './pack.js';

export const TAKE_FILE = 'take.json';

/** The take in a folder; undefined if there is none or it is damaged. */
export function readTake(dir: string): Take | undefined {
  const file = join(dir, TAKE_FILE);
  const take = readOwnJson<Take>(file);
  if (take && take.version > TAKE_VERSION) {
    throw new InputError('This take was recorded by a newer demofly.', {
      at: { file },
      fix: 'Upgrade demofly, or delete the folder to record it again.',
    });
  }
  return Array.isArray(take?.scenes) && take.files ? take : undefined;
}

export function hasAllFiles(dir: string): boolean {
  const take = readTake(dir);
  return (
    take !== undefined &&
    Object.entries(take.files).every(
      ([name, bytes]) => statSync(join(dir, name), { throwIfNoEntry: false })?.size === bytes,
    )
  );
}

/** A scene that a session has finished, before its take is put together. */
export function readRecordedScene(dir: string, sceneId: string): TakeScene & { scale: number } {
  return JSON.parse(readFileSync(join(dir, `${sceneId}.json`), 'utf8')) as TakeScene & { scale: number };
}

/** The names of the pictures that a scene shows. */
export function scenePictures({ frames, terminal }: TakeScene): string[] {
  return terminal ? [] : frames.flatMap(({ base, patch }) => (patch ? [base, patch.file] : [base]));
}

function filesInUse(dir: string, scenes: TakeScene[]): string[] {
  const packs = [...listPacks(dir)].flatMap(([pack, runs]) => namesInRuns(runs).map((name) => [name, pack] as const));
  const homes = new Map(packs);
  const pictures = scenes.flatMap(scenePictures).map((name) => homes.get(name) ?? name);
  return [...pictures, ...scenes.flatMap(({ terminal, outlines }) => [terminal?.cast ?? [], outlines ?? []].flat())];
}

/** Makes a take of the files in `dir`: drops those that no scene needs, and writes take.json. */
export function sealTake(dir: string, content: Omit<Take, 'version' | 'files'>, alsoKeep: string[] = []): void {
  const used = new Set([...filesInUse(dir, content.scenes), ...alsoKeep]);
  for (const name of readdirSync(dir)) if (!used.has(name)) rmSync(join(dir, name));
  // A cast is text, whose size would change with its line ends in a checkout on Windows.
  if (content.scenes.some(({ terminal }) => terminal)) writeAtomic(join(dir, '.gitattributes'), '* -text\n');
  const files = Object.fromEntries([...used].map((name) => [name, statSync(join(dir, name)).size]));
  writeAtomic(join(dir, TAKE_FILE), JSON.stringify({ version: TAKE_VERSION, ...content, files } satisfies Take));
}

const setAside = (dir: string): string => `${dir}.old`;

/** Puts a sealed take in place. Until the last rename, the previous one is whole beside it. */
export function installTake(from: string, dir: string): void {
  mkdirSync(dirname(dir), { recursive: true });
  rmSync(setAside(dir), { recursive: true, force: true });
  if (existsSync(dir)) rename(dir, setAside(dir));
  rename(from, dir);
  rmSync(setAside(dir), { recursive: true, force: true });
}

/** Brings back a take that a killed run had set aside. */
export function recoverTake(dir: string): void {
  if (!existsSync(dir) && existsSync(setAside(dir))) rename(setAside(dir), dir);
}
