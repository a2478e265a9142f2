import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Demo } from '../../project/demo.js';
import { findUserFile } from '../../project/user-files.js';
import type { Location } from '../../util/errors.js';
import { isFile, portablePath } from '../../util/files.js';
import { hashFile, hashOf } from '../../util/hash.js';
import { walkImports } from '../../util/imports.js';

/** The user's own React component. */
export interface ReactLayer {
  file: string;
  /** What `staticFile` may name, by that name: the files in a `public` folder beside the component. */
  assets: Record<string, string>;
  /** Covers the component, the files it imports, and its assets. */
  hash: string;
  at?: Location;
}

/** Undefined when there is none, or the renderer cannot draw it. */
export function findLayer(demo: Demo): ReactLayer | undefined {
  const { layer, renderer } = demo.settings;
  if (layer === undefined || renderer !== 'remotion') return undefined;
  const at = demo.locate(['layer']);
  const file = findUserFile(demo, layer, at, { first: at && dirname(at.file), setting: 'layer' });
  const folder = join(dirname(file), 'public');
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  const assets = names.map((name) => join(folder, name)).filter(isFile);
  const hashes = [...walkImports(file), ...assets].map((each) => [portablePath(dirname(file), each), hashFile(each)]);
  return {
    file,
    assets: Object.fromEntries(assets.map((asset) => [portablePath(folder, asset), asset])),
    hash: hashOf(Object.fromEntries(hashes)),
    at,
  };
}
