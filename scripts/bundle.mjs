// Node spends longer finding and linking some 400 small modules than a run with nothing to do spends on its work. So the
// CLI is bundled. The modules stay in dist/ too, for the library, the worker processes and the browser.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { build, transform } from 'esbuild';
import { ROOT } from './system.mjs';

/** The packages that nearly every command needs. The others are loaded from node_modules, when they are used. */
const BUNDLED = ['commander', 'fastest-levenshtein', 'yaml', 'zod'];
const PIPELINE = 'pipeline/generate.js';
const STATIC_IMPORT = /^(?:import|export) (?:.* from )?'(\.[^']*)';$/gm;
/** The CommonJS packages among those call `require`, which a module lacks. */
const REQUIRE = `import { createRequire as makeRequire } from 'node:module';\nconst require = makeRequire(import.meta.url);`;

function staticImports(entry) {
  const files = new Set([entry]);
  for (const file of files) {
    const paths = [...readFileSync(file, 'utf8').matchAll(STATIC_IMPORT)].map(([, path]) =>
      resolve(dirname(file), path),
    );
    // The templates of generated code hold such lines too.
    for (const path of paths.filter(existsSync)) files.add(path);
  }
  return files;
}

function demoflyModules(dist) {
  const pipeline = join(dist, PIPELINE);
  const core = staticImports(pipeline);
  // Modules that the same entry points reach share a file, so this line in all the others puts the pipeline in one.
  const withPipeline = `\nimport ${JSON.stringify(pipeline)};\n`;
  return {
    name: 'demofly',
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^/ }, ({ path, kind, importer, resolveDir }) => {
        if (!importer.startsWith(dist) || isAbsolute(path)) return undefined;
        if (!path.startsWith('.')) return BUNDLED.includes(path) ? undefined : { external: true };
        const target = resolve(resolveDir, path);
        // As an entry point of its own, it would be cut out of the pipeline's file.
        return kind === 'dynamic-import' && core.has(target) ? { path: target, namespace: 'later' } : undefined;
      });
      onLoad({ filter: /^/, namespace: 'later' }, ({ path }) => ({
        contents: `export * from ${JSON.stringify(path)};${withPipeline}`,
        resolveDir: dist,
      }));
      onLoad({ filter: /\.js$/ }, async ({ path }) => {
        if (!path.startsWith(dist)) return undefined;
        let contents = readFileSync(path, 'utf8');
        if (contents.includes('import.meta.url')) {
          const own = relative(join(dist, 'cli'), path).split(sep).join('/');
          const { code } = await transform(contents, { define: { 'import.meta.url': 'ownModuleUrl' } });
          contents = code.replace(/^(#!.*\n)?/, `$1const ownModuleUrl = new URL('${own}', import.meta.url).href;\n`);
        }
        return { contents: core.has(path) ? contents : contents + withPipeline };
      });
    },
  };
}

/** The licences of the packages whose code the bundle holds. */
function licences() {
  return BUNDLED.map((name) => {
    const folder = join(ROOT, 'node_modules', name);
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `${name}\n\n${readFileSync(join(folder, file), 'utf8')}`;
  }).join('\n\n');
}

/** Turns a bundled module into a script that cli/cached-script.js runs, and a module with the same exports. */
async function asCachedScript({ path, text }, exports) {
  const options = { format: 'cjs', charset: 'ascii', define: { 'import.meta.url': 'bundleUrl' } };
  const { code } = await transform(text.replace(REQUIRE, ''), options);
  // A script that is compiled from a cache cannot import for itself.
  const body = code.replace(/(?<=await )import\(|\bimport\((?="[\w@./])/g, 'importLater(');
  const contents = `(function (module, require, bundleUrl, importLater) {'use strict';\n${body}})`;
  const name = `bundle-pipeline-${createHash('sha256').update(contents).digest('hex').slice(0, 16)}.cjs`;
  const names = exports.join(', ');
  return [
    { path: join(dirname(path), name), contents },
    {
      path,
      contents: `import { runCached } from './cached-script.js';\nexport const { ${names} } = runCached('${name}');\n`,
    },
  ];
}

/** Replaces cli/main.js in the compiled folder `dist` by a bundle. Returns the files to write. */
export async function bundleCli(dist) {
  const { outputFiles, metafile } = await build({
    entryPoints: [join(dist, 'cli/main.js')],
    absWorkingDir: dist,
    outdir: join(dist, 'cli'),
    chunkNames: 'bundle-[name]-[hash]',
    nodePaths: [join(ROOT, 'node_modules')],
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    banner: { js: REQUIRE },
    plugins: [demoflyModules(dist)],
    logLevel: 'error',
    metafile: true,
    write: false,
  });
  const [name, { exports, imports }] = Object.entries(metafile.outputs).find(([, { inputs }]) => PIPELINE in inputs);
  const pipeline = outputFiles.find(({ path }) => path === join(dist, name));
  // A script can neither import a package that is only a module, nor export a variable that changes.
  const needsModule =
    imports.some(({ kind, path }) => kind === 'import-statement' && !isBuiltin(path)) ||
    [...staticImports(join(dist, PIPELINE))].some((file) => /^export let /m.test(readFileSync(file, 'utf8')));
  if (needsModule)
    console.warn('The CLI will start slowly: the pipeline imports a package at once, or has an `export let`.');
  return [
    ...outputFiles.filter((file) => file !== pipeline),
    ...(needsModule ? [pipeline] : await asCachedScript(pipeline, exports)),
    { path: join(dist, 'cli/bundle-licences.txt'), contents: licences() },
  ];
}
