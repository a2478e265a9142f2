import { readFileSync, readdirSync } from 'node:fs';
import { packageFile } from './files.js';
import { hashOf } from './hash.js';

let known: string | undefined;

/** A hash of demofly's own code. What it solves or draws is keyed by this, so nobody has a number to raise. */
export function codeVersion(): string {
  const hashFolder = (folder: string): string[] =>
    readdirSync(packageFile(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => /(?<!\.d)\.(js|tsx?|css|html)$/.test(name))
      .sort()
      .map((name) => hashOf(readFileSync(packageFile(`${folder}/${name}`))));
  // The build has hashed all of dist/. The other two folders are used as they are written.
  const compiled = (): string => readFileSync(packageFile('dist/code-version.txt'), 'utf8');
  return (known ??= hashOf([compiled(), ...['remotion', 'templates'].map(hashFolder)]));
}
