// Compiling the bundled pipeline is a quarter of a run that has nothing to do. Node 20 can keep compiled code only for a
// script, so scripts/bundle.mjs makes one of it, which is loaded here.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
// Importing these would load all their lazy parts, such as streams.
const fs = require('node:fs') as typeof import('node:fs');
const { Script } = require('node:vm') as typeof import('node:vm');

type Run = (module: object, load: NodeJS.Require, url: string, later: (path: string) => Promise<unknown>) => void;

function readIfPresent(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

function keep(file: string, code: Buffer): void {
  const draft = `${file}.${process.pid}`;
  try {
    fs.writeFileSync(draft, code);
    fs.renameSync(draft, file);
  } catch {
    // Where demofly's folder cannot be written, it is compiled on every run.
  }
}

/**
 * Runs a script that lies beside this file, and returns its exports. Its name must change with its content, since V8
 * checks only the length of the source, and its own version and flags.
 */
export function runCached(name: string): unknown {
  const filename = require.resolve(`./${name}`);
  // What is kept is what the first run compiled, so the command that most needs to be quick has a file of its own.
  const cache = `${filename}.${process.versions.v8}-${process.argv[2] === 'generate' ? 'generate' : 'other'}.cache`;
  const cachedData = readIfPresent(cache);
  const script = new Script(fs.readFileSync(filename, 'utf8'), { filename, cachedData });
  if (!cachedData || script.cachedDataRejected)
    process.once('exit', (code) => code === 0 && keep(cache, script.createCachedData()));
  const module = { exports: {} };
  (script.runInThisContext() as Run)(module, require, import.meta.url, (path) => import(path));
  return module.exports;
}
