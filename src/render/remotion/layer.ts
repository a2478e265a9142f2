import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Demo } from '../../project/demo.js';
import { InputError, type Location } from '../../util/errors.js';
import { portablePath, shownPath } from '../../util/files.js';
import { hashFile, hashOf } from '../../util/hash.js';

/** The user's own React component. */
export interface ReactLayer {
  file: string;
  /** What `staticFile` may name, by that name: the files in a `public` folder beside the component. */
  assets: Record<string, string>;
  /** Covers the component, the files it imports by a relative path, and its assets. */
  hash: string;
  at?: Location;
}

const ENDINGS = ['', '.tsx', '.ts', '.jsx', '.js', '.mjs', '/index.tsx', '/index.ts', '/index.jsx', '/index.js'];
const isFile = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;

function withImports(file: string, found = new Set<string>()): Set<string> {
  if (found.has(file)) return found;
  found.add(file);
  if (!/\.(m?[jt]sx?|css)$/.test(file)) return found;
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/['"(](\.\.?\/[^'")\n]+)/g)) {
    const imported = ENDINGS.map((ending) => resolve(dirname(file), path + ending)).find(isFile);
    if (imported) withImports(imported, found);
  }
  return found;
}

/** Undefined when there is none, or the renderer cannot draw it. */
export function findLayer(demo: Demo): ReactLayer | undefined {
  const { layer, renderer } = demo.settings;
  if (layer === undefined || renderer !== 'remotion') return undefined;
  const at = demo.locate(['layer']);
  const file = resolve(at ? dirname(at.file) : demo.dir, layer.replaceAll('\\', '/'));
  if (!isFile(file)) {
    throw new InputError(`layer: there is no file ${shownPath(file)}.`, {
      at,
      fix: 'Give the path of a .tsx or .jsx file whose default export is a React component.',
    });
  }
  const folder = join(dirname(file), 'public');
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const assets = names.map((name) => join(folder, name)).filter(isFile);
  const hashes = [...withImports(file), ...assets].map((each) => [portablePath(dirname(file), each), hashFile(each)]);
  return {
    file,
    assets: Object.fromEntries(assets.map((asset) => [portablePath(folder, asset), asset])),
    hash: hashOf(Object.fromEntries(hashes)),
    at,
  };
}
