// A take's folder is named after its scenes and its variant, and neither name is part of what it shows. So when a name
// changes, the take is moved and not recorded again.
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Group } from '../actions/group.js';
import { outputFile } from '../render/outputs.js';
import { findKind } from '../scenes/kinds.js';
import { TAKE_FILE, hasAllFiles, installTake, readTake, recoverTake, sealTake } from '../take/files.js';
import { linkFile } from '../util/files.js';
import { hashFile, hashOf } from '../util/hash.js';
import type { Build } from './build.js';
import { checkFreshness, findChange, isUsable, readBuiltEntry, writeBuiltEntry, type Entry } from './freshness.js';
import { forgetReference } from './references.js';
import { findShortfall, listTakeDirs, planTake, splitTakeName, takeDir } from './takes.js';

interface KeptTake {
  dir: string;
  entry: Entry;
  /** It stays where it is too, since another variant may use it. */
  shared: boolean;
}

/**
 * 0.1.0 gave variants takes of their own for fewer settings. Until such a variant's video is rebuilt, it may take what
 * it had then, unless that was the demo's own take of an app that it starts in another way.
 */
function mayInherit({ demo }: Build, group: Group, label: string): boolean {
  const video = readBuiltEntry(outputFile(demo, 'mp4'));
  if (!demo.base || !video || video.notes) return false;
  const [ours, theirs] = [demo.settings, demo.base].map((settings) =>
    hashOf(findKind(group).takeSettings(settings).server),
  );
  return label !== '' || ours === theirs;
}

/** A whole take in another folder, or under other scene names, that was made from this group's inputs. */
export function findKeptTake(build: Build, group: Group): KeptTake | undefined {
  const { demo } = build;
  const artifact = planTake(build, group);
  const target = takeDir(build, group);
  const wanted = splitTakeName(target);
  const isInUse = (dir: string): boolean =>
    build
      .actions()
      .groups.some(
        (other) => takeDir(build, other) === dir && isUsable(checkFreshness(planTake(build, other), demo.dir)),
      );
  for (const dir of new Set([target, ...listTakeDirs(demo)])) {
    const { id, label } = splitTakeName(dir);
    const found = readBuiltEntry(join(dir, TAKE_FILE));
    const shared = label !== wanted.label;
    if (!found || (shared && (id !== wanted.id || !mayInherit(build, group, label)))) continue;
    const entry = shared && found.notes ? { hash: found.hash, inputs: found.released ?? {} } : found;
    if (findChange(artifact, entry, demo.dir) || found.hash !== hashFile(join(dir, TAKE_FILE)) || !hasAllFiles(dir))
      continue;
    const take = readTake(dir)!;
    const fits = take.scenes.length === group.sceneIds.length && !findShortfall(build, group, take, dir);
    if (fits && (shared || !isInUse(dir))) return { dir, entry, shared };
  }
  return undefined;
}

/** Copies a take's files by linking them where the disk allows. */
export function linkFiles(from: string, to: string): string {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from)) linkFile(from, to, name);
  return to;
}

/** Moves takes to where the groups now expect them. */
export function reuseTakes(build: Build): void {
  const { demo } = build;
  const { groups } = build.actions();
  for (const group of groups) recoverTake(takeDir(build, group));
  const moves = groups
    .filter((group) => !isUsable(checkFreshness(planTake(build, group), demo.dir)))
    .flatMap((group) => [findKeptTake(build, group)].flatMap((kept) => (kept ? [{ group, ...kept }] : [])));
  if (moves.length === 0) return;
  const scratch = mkdtempSync(join(demo.paths.tmp, 'run-'));
  // All are copied before any is put in place, since renumbering gives one group's folder to another.
  for (const { group, dir, entry } of moves) {
    const copy = linkFiles(dir, join(scratch, group.id));
    const { version: _version, files, scenes, ...rest } = readTake(copy)!;
    sealTake(
      copy,
      { ...rest, scenes: scenes.map((scene, i) => ({ ...scene, sceneId: group.sceneIds[i]! })) },
      Object.keys(files),
    );
    writeBuiltEntry(join(copy, TAKE_FILE), { ...entry, hash: hashFile(join(copy, TAKE_FILE))! });
  }
  for (const { group } of moves) {
    forgetReference(build, group);
    installTake(join(scratch, group.id), takeDir(build, group));
  }
  const targets = groups.map((group) => takeDir(build, group));
  for (const { dir, shared } of moves)
    if (!shared && !targets.includes(dir)) rmSync(dir, { recursive: true, force: true });
  rmSync(scratch, { recursive: true, force: true });
}
