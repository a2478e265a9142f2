// Fails if a folder of src/ imports from one below it. The order is the table in docs/architecture.md.
import { readFileSync, readdirSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { findSpecifiers, resolveImport } from '../dist/util/imports.js';
import { ROOT } from './system.mjs';

const SRC = join(ROOT, 'src');
const rows = readFileSync(join(ROOT, 'docs/architecture.md'), 'utf8').matchAll(/^\| `([a-z-]+)\/` \|/gm);
const layers = [...rows].map(([, folder]) => folder);
const topFolder = (file) => relative(SRC, file).split(sep).slice(0, -1)[0];

const problems = new Set();
for (const name of readdirSync(SRC, { recursive: true }).filter((each) => /\.c?ts$/.test(each))) {
  const file = join(SRC, name);
  const from = topFolder(file);
  if (from === undefined) continue;
  if (!layers.includes(from)) problems.add(`src/${from} is not in the table of folders in docs/architecture.md.`);
  for (const specifier of findSpecifiers(readFileSync(file, 'utf8')).filter((each) => each.startsWith('../'))) {
    const target = resolveImport(file, specifier);
    const to = target && topFolder(target);
    if (target && (to === undefined || layers.indexOf(to) > layers.indexOf(from)))
      problems.add(`${relative(ROOT, file)} imports ${relative(ROOT, target)}, which is below it.`);
  }
}
for (const problem of problems) console.error(problem);
process.exitCode = problems.size > 0 ? 1 : 0;
