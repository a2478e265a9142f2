import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { frameImages, frameState } from '../../picture/index.js';
import type { Demo } from '../../project/demo.js';
import { findBrowser } from '../../record/browser.js';
import { isPacked } from '../../take/pack.js';
import { PictureReader, asImageFile } from '../../take/pictures.js';
import { finish, startChild } from '../../util/children.js';
import { codeVersion } from '../../util/code-version.js';
import { DemoflyError, InputError } from '../../util/errors.js';
import { packageFile, readOwnJson, writeAtomic } from '../../util/files.js';
import { hashFile, hashOf } from '../../util/hash.js';
import type { Reporter } from '../../util/reporter.js';
import type { RenderInput } from '../input.js';
import { findLayer, type ReactLayer } from './layer.js';
import { findRemotion } from './packages.js';
import type { RemotionSetup } from './source.js';
import { INPUT_FILE, type StagedInput } from './types.js';

const BUNDLE_TIMEOUT_MS = 300_000;
/** A browser cannot read a take's packs. Their pictures are named by their content, so those unpacked before still serve. */
const UNPACKED = 'demofly-pictures';

/** Makes `folder` a Remotion project of its own, which keeps the user's .env and Remotion settings out. Returns its entry. */
export function writeProject(folder: string, layer: ReactLayer | undefined): string {
  const entry = join(folder, 'index.jsx');
  const lines = [
    `import { registerRoot } from 'remotion';`,
    `import { makeRoot } from ${JSON.stringify(packageFile('remotion/Root.tsx'))};`,
    ...(layer ? [`import Layer from ${JSON.stringify(layer.file)};`] : []),
    `registerRoot(makeRoot(${layer ? 'Layer' : ''}));`,
  ];
  writeAtomic(entry, `${lines.join('\n')}\n`);
  writeAtomic(join(folder, 'package.json'), '{ "private": true }\n');
  writeAtomic(join(folder, 'tsconfig.json'), '{ "compilerOptions": { "jsx": "react-jsx" } }\n');
  return entry;
}

function removeAllBut(folder: string, kept: Set<string>): void {
  for (const name of existsSync(folder) ? readdirSync(folder) : [])
    if (!kept.has(name)) rmSync(join(folder, name), { recursive: true, force: true });
}

/**
 * Fills a public folder with the render input and just the files it shows. `sound` is a name in that folder.
 * Without `unpacks`, the pictures in a take's packs are left for the canvas server.
 */
export async function stageInput(
  folder: string,
  input: RenderInput,
  layer: ReactLayer | undefined,
  { sound, unpacks = true }: { sound?: string; unpacks?: boolean },
): Promise<void> {
  removeAllBut(folder, new Set([UNPACKED]));
  const place = (file: string, name = `demofly/${hashOf(file)}${extname(file)}`): string => {
    const copy = join(folder, name);
    if (existsSync(copy)) return name;
    mkdirSync(dirname(copy), { recursive: true });
    try {
      linkSync(realpathSync(file), copy);
    } catch {
      copyFileSync(file, copy);
    }
    return name;
  };
  const { timeline } = input;
  const images: StagedInput['images'] = {};
  const reader = new PictureReader(input.ffmpeg);
  const unpack = async (path: string): Promise<string> => {
    const name = `${UNPACKED}/${basename(path)}.png`;
    if (!existsSync(join(folder, name))) writeAtomic(join(folder, name), await asImageFile(await reader.read(path)));
    return name;
  };
  for (let frame = 0; frame < timeline.frames; frame++) {
    for (const path of frameImages(frameState(timeline, frame)))
      if (unpacks || !isPacked(path))
        images[path] ??= await (isPacked(path) ? unpack : place)(resolve(input.dir, path));
  }
  removeAllBut(join(folder, UNPACKED), new Set(Object.values(images).map((name) => basename(name))));
  for (const [name, file] of Object.entries(layer?.assets ?? {})) place(file, name);
  const fonts = input.fonts.map((font) => ({ ...font, file: place(font.file) }));
  writeAtomic(join(folder, INPUT_FILE), JSON.stringify({ timeline, fonts, images, sound } satisfies StagedInput));
}

/** Bundles the composition, unless the last bundle still serves, and puts the render input beside it. */
export async function prepareRemotion(demo: Demo, input: RenderInput, reporter: Reporter): Promise<RemotionSetup> {
  const packages = findRemotion(demo);
  const browser = findBrowser(demo.settings.browser);
  const layer = findLayer(demo);
  const project = join(demo.paths.tmp, 'remotion');
  const [bundle, stampFile] = [join(project, 'bundle'), join(project, 'bundle.json')];
  const recipe = [Object.values(packages).map(hashFile), codeVersion(), layer?.hash];
  const stamp = (): string => hashOf([recipe, ['bundle.js', 'index.html'].map((name) => hashFile(join(bundle, name)))]);

  if (readOwnJson<string>(stampFile) !== stamp()) {
    reporter.info('Bundling the Remotion composition.');
    rmSync(project, { recursive: true, force: true });
    // In a process of its own, because the bundler changes the working folder and keeps its memory.
    const args = [
      packageFile('dist/render/remotion/bundler.js'),
      packages['@remotion/bundler']!,
      writeProject(project, layer),
      bundle,
    ];
    const child = startChild(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    const { code, timedOut, stderr } = await finish(child, BUNDLE_TIMEOUT_MS);
    if (code !== 0) {
      const cause = timedOut ? 'It ran out of time.' : stderr;
      throw layer && !timedOut
        ? new InputError(`The layer could not be bundled.\n${cause}`, {
            at: { file: layer.file },
            fix: 'Correct it and run again.',
          })
        : new DemoflyError(`Remotion could not bundle the composition.\n${cause}`, {
            fix: 'Run again, or use --renderer native.',
          });
    }
    writeAtomic(stampFile, JSON.stringify(stamp()));
  }
  await stageInput(join(bundle, 'public'), input, layer, { unpacks: layer !== undefined });
  return { renderer: packages['@remotion/renderer']!, bundle, browser, layer: layer?.file };
}
