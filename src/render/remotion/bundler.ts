// A program: bundler.js <@remotion/bundler's entry file> <entry point> <output folder>
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type * as Bundler from '@remotion/bundler';
import { messageOf } from '../../util/errors.js';

const [bundler, entryPoint, outDir] = process.argv.slice(2) as [string, string, string];

try {
  const { bundle } = createRequire(import.meta.url)(bundler) as typeof Bundler;
  await bundle({ entryPoint, outDir, rootDir: dirname(entryPoint), enableCaching: false, rspack: true });
} catch (error) {
  const lines = stripVTControlCharacters(messageOf(error)).split('\n');
  process.stderr.write(
    lines
      .filter((line) => !/^\s*(at |undefined$|$)/.test(line))
      .slice(0, 16)
      .join('\n'),
  );
  process.exitCode = 1;
}
