// Compiles src/ to dist/. Arguments go to tsc.
import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ensureDependencies } from './dependencies.mjs';
import { ROOT, WINDOWS, fail, run } from './system.mjs';
import { YUV_KERNEL } from './yuv-kernel.mjs';

const DIST = join(ROOT, 'dist');
const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');

/** Makes dist/ equal to `fresh`. Unchanged files are not touched, so a demofly running from dist/ is not disturbed. */
function publish(fresh) {
  mkdirSync(DIST, { recursive: true });
  // Commands are found by listing a folder, so a leftover file would be a leftover command.
  for (const name of readdirSync(DIST, { recursive: true })) {
    if (!existsSync(join(fresh, name))) rmSync(join(DIST, name), { recursive: true, force: true });
  }
  for (const name of readdirSync(fresh, { recursive: true })) {
    if (!statSync(join(fresh, name)).isFile()) continue;
    const [content, file] = [readFileSync(join(fresh, name)), join(DIST, name)];
    if (existsSync(file) && content.equals(readFileSync(file))) continue;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  }
  chmodSync(join(DIST, 'cli/main.js'), 0o755);
}

/** Worked out here, so that a run need not read every file to know whether demofly has changed. */
function hashFolder(folder) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(c?js|wasm)$/.test(name));
  const hash = createHash('sha256');
  for (const name of names.sort((a, b) => (a < b ? -1 : 1))) hash.update(readFileSync(join(folder, name)));
  return hash.digest('hex');
}

/** Installing globally from a git URL, npm links to its own temporary clone and then deletes that clone. */
function isDoomedGlobalInstall() {
  const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global_prefix: prefix } = process.env;
  if (!fromGit || !prefix) return false;
  const link = join(prefix, WINDOWS ? '' : 'lib', 'node_modules/demofly');
  return existsSync(link) && realpathSync(link) === realpathSync(ROOT);
}

if (isDoomedGlobalInstall()) fail('a global install from a git URL needs a flag: npm install -g --install-links <url>');
if (!existsSync(TSC)) ensureDependencies();
const fresh = realpathSync(mkdtempSync(join(tmpdir(), 'demofly-build-')));
try {
  if (run(process.execPath, [TSC, '--outDir', fresh, ...process.argv.slice(2)])) {
    const { default: compile } = await import('watr/compile');
    writeFileSync(join(fresh, 'render/video/yuv.wasm'), compile(YUV_KERNEL));
    writeFileSync(join(fresh, 'code-version.txt'), hashFolder(fresh));
    const { bundleCli } = await import('./bundle.mjs');
    for (const { path, contents } of await bundleCli(fresh)) writeFileSync(path, contents);
    publish(fresh);
  } else process.exitCode = 1;
} finally {
  rmSync(fresh, { recursive: true, force: true });
}
