import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { loadBuild, type Build } from '../pipeline/build.js';
import { unusedFaces } from '../pipeline/faces.js';
import { BUILT_FILE, checkFreshness } from '../pipeline/freshness.js';
import { referenceDir } from '../pipeline/references.js';
import { findKeptTake } from '../pipeline/reuse-takes.js';
import { audioStage, plannedScenes } from '../pipeline/stages/audio.js';
import { takeDir } from '../pipeline/takes.js';
import { openVariants, type Demo, type ProjectOptions } from '../project/demo.js';
import { REFERENCE_FILE, referenceFilesIn } from '../record/reference.js';
import { listRenderCache } from '../render/cache.js';
import { TAKE_FILE, readTake } from '../take/files.js';
import { readOwnJson } from '../util/files.js';
import { hashFile } from '../util/hash.js';
import { speechKey } from '../voice/cache.js';

/** A file or folder that demofly made and nothing needs. */
export interface Unused {
  kind: 'takes' | 'references' | 'audio' | 'render cache' | 'speech cache' | 'scratch';
  path: string;
}

function inside(dir: string, folders: boolean): string[] {
  const entries = existsSync(dir) ? readdirSync(dir, { withFileTypes: true }) : [];
  return entries.filter((entry) => (folders ? entry.isDirectory() : entry.isFile())).map(({ name }) => join(dir, name));
}

const tree = (dir: string): string[] => [dir, ...inside(dir, true).flatMap(tree)];

/** The files in a folder that are still just as demofly built them. */
function untouchedIn(dir: string): string[] {
  const { files = {} } = readOwnJson<{ files?: Record<string, { hash: string }> }>(join(dir, BUILT_FILE)) ?? {};
  return inside(dir, false).filter(
    (file) => Object.hasOwn(files, basename(file)) && files[basename(file)]?.hash === hashFile(file),
  );
}

/** With its .built.json, if nothing else would be left. */
function withBuiltFile(dir: string, files: string[]): string[] {
  const left = inside(dir, false).filter((file) => !files.includes(file));
  return files.length > 0 && left.join() === join(dir, BUILT_FILE) ? [...files, ...left] : files;
}

/** Every way the demo is told: each variant, in each language that has a narration. */
function everyBuild({ name, dir }: Demo, options: ProjectOptions): Build[] {
  const langs = readdirSync(dir).flatMap(
    (file) => /^narration\.([a-z]{2,3}(?:-[a-z0-9]{2,8})*)\.md$/i.exec(file)?.[1] ?? [],
  );
  return [undefined, ...langs]
    .flatMap((lang) => openVariants(name, { ...options, lang }))
    .map((demo) => loadBuild(demo));
}

function unusedTakes({ paths }: Demo, used: string[]): string[] {
  return inside(paths.takes, true).flatMap((dir) => {
    const take = readTake(dir);
    // A take that a killed run set aside is brought back by the next.
    const awaited = used.includes(dir.replace(/\.old$/, '')) && !existsSync(dir.replace(/\.old$/, ''));
    if (!take || used.includes(dir) || awaited) return [];
    const own = inside(dir, false).filter(
      (file) => basename(file) === TAKE_FILE || Object.hasOwn(take.files, basename(file)),
    );
    const files = withBuiltFile(dir, [...new Set([...own, ...untouchedIn(dir)])]);
    return files.length === readdirSync(dir).length ? [dir] : files;
  });
}

function unusedAudio(demo: Demo, builds: Build[]): string[] {
  const used = builds.flatMap(({ demo: { paths }, narration }) => [
    paths.timestamps,
    ...narration.scenes.map(({ id }) => paths.audio(id)),
  ]);
  return tree(dirname(demo.paths.timestamps)).flatMap((dir) =>
    withBuiltFile(
      dir,
      untouchedIn(dir).filter((file) => !used.includes(file)),
    ),
  );
}

function unusedSpeech(demo: Demo, builds: Build[]): string[] {
  const files = inside(join(demo.paths.build, 'speech'), false);
  // Audio in another voice than the settings', from a flag or a fallback, may have been paid for and cannot be traced.
  const inOtherVoice = builds.some((build) =>
    audioStage
      .plan(build)
      .some((artifact) => /\bvoice\b|no record/.test(checkFreshness(artifact, demo.dir).reason ?? '')),
  );
  if (inOtherVoice || files.some((file) => file.endsWith('.fallback'))) return [];
  const used = new Set(
    builds.flatMap(plannedScenes).flatMap(({ plan }) => plan.utterances.map(({ request }) => speechKey(request))),
  );
  return files.filter((file) => file.endsWith('.speech') && !used.has(basename(file, '.speech')));
}

export function scratchFiles({ paths }: Demo): Unused[] {
  const kept = ['lock', '.gitignore', 'last-failure.json'];
  const names = readdirSync(paths.tmp).filter((name) => !kept.includes(name));
  return names.map((name) => ({ kind: 'scratch', path: join(paths.tmp, name) }));
}

/** Throws when the demo's sources cannot be read, since anything might then be in use. */
export function unusedIn(demo: Demo, options: ProjectOptions): Unused[] {
  if (!existsSync(demo.paths.narration)) return [];
  const builds = everyBuild(demo, options);
  // Takes know nothing of the language, and a translation may not have its anchors yet.
  const acted = openVariants(demo.name, options).map((each) => loadBuild(each));
  const groups = acted.flatMap((build) => build.actions().groups.map((group) => ({ build, group })));
  const references = groups.map(({ build, group }) => referenceDir(build, group));
  const found = {
    takes: unusedTakes(
      demo,
      groups.flatMap(({ build, group }) => [takeDir(build, group), findKeptTake(build, group)?.dir ?? []].flat()),
    ),
    references: inside(demo.paths.references, true)
      .filter((dir) => !references.includes(dir) && existsSync(join(dir, REFERENCE_FILE)))
      .flatMap((dir) => referenceFilesIn(dir).map((name) => join(dir, name))),
    audio: unusedAudio(demo, builds),
    'render cache': listRenderCache(demo).unused,
    'speech cache': [
      ...unusedSpeech(demo, builds),
      ...unusedFaces(
        demo,
        builds.flatMap((build) => plannedScenes(build).map(({ plan }) => ({ demo: build.demo, plan }))),
      ),
    ],
  };
  return Object.entries(found).flatMap(([kind, paths]) =>
    paths.map((path) => ({ kind: kind as Unused['kind'], path })),
  );
}
