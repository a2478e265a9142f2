import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Project } from '../project/demo.js';
import { oneLine, readText } from '../util/text.js';
import { isRecord } from '../util/validate.js';
import { plainText } from '../story/markdown.js';
import { routesIn, mayHoldRoutes } from './routes.js';

const MOST_FILES = 4000;
const MOST_READ = 300;
const MOST_BYTES = 300_000;
const SKIPPED = /^(?:[._]{2}|\.|node_modules$|dist$|build$|out$|coverage$|vendor$|target$|venv$|tests?$|e2e$)/;

const STACK: Record<string, string> = {
  next: 'Next.js',
  nuxt: 'Nuxt',
  '@sveltejs/kit': 'SvelteKit',
  '@remix-run/react': 'Remix',
  astro: 'Astro',
  '@angular/core': 'Angular',
  react: 'React',
  'react-router': 'React Router',
  'react-router-dom': 'React Router',
  '@tanstack/react-router': 'TanStack Router',
  vue: 'Vue',
  svelte: 'Svelte',
  'solid-js': 'Solid',
  express: 'Express',
  fastify: 'Fastify',
  hono: 'Hono',
  vite: 'Vite',
  tailwindcss: 'Tailwind CSS',
  typescript: 'TypeScript',
};
const MANIFESTS = ['requirements.txt', 'pyproject.toml', 'Gemfile', 'composer.json'];
const OTHER_STACKS = ['Django', 'Flask', 'FastAPI', 'Rails', 'Laravel'];

/** What the project's own files say about the product. */
export interface Repository {
  name?: string;
  summary?: string;
  features: string[];
  stack: string[];
  routes: string[];
  /** The command that seems to start the app. */
  startCommand?: string;
}

/** A file that cannot be read only tells us nothing. */
function readStart(file: string): string {
  try {
    return readText(file, MOST_BYTES);
  } catch {
    return '';
  }
}

function readPackage(root: string): Record<string, unknown> {
  try {
    const value: unknown = JSON.parse(readStart(join(root, 'package.json')));
    return isRecord(value) ? value : {};
  } catch {
    return {};
  }
}

/** Shallow files first, so that a huge repository still gives its outline. Links are not followed. */
async function listProjectFiles({ root, demosDir }: Project): Promise<string[]> {
  const files: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    const entries = await readdir(join(root, folder), { withFileTypes: true }).catch(() => []);
    for (const entry of entries.filter(({ name }) => !SKIPPED.test(name)).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (entry.isFile()) files.push(folder + entry.name);
      else if (entry.isDirectory() && join(root, folder, entry.name) !== demosDir)
        folders.push(`${folder}${entry.name}/`);
    }
    if (files.length + folders.length > MOST_FILES) break;
  }
  return files;
}

function readReadme(markdown: string): Pick<Repository, 'name' | 'summary' | 'features'> {
  const text = markdown.replace(/^```[^]*?^```|<!--[^]*?-->|!\[[^\]\n]*\]\([^)\n]*\)/gm, '');
  const plain = (inline: string): string => oneLine(plainText(inline.replace(/<[^<>]*>/g, ' ')));
  // A starter kit's README describes the kit.
  if (/bootstrapped with|This template (?:provides|should)|generated (?:with|using) \[?Angular CLI/i.test(text))
    return { features: [] };
  const [intro = ''] = text.split(/^##+ /m);
  const title = /^# +(.+)|<h1[^<>]*>(.+)<\/h1>|^(.+)\n==+$/m.exec(intro)?.slice(1).find(Boolean);
  const summary = intro
    .split(/\n\s*\n|^# .*$/m)
    .filter((block) => !/^\s*(?:[#|*-] |\[\]|<h1)|\n==+$/.test(block))
    .map((block) => plain(block.replace(/^> ?/gm, '')))
    .find((block) => block.split(' ').length >= 3);
  const list = text.split(/^##+ /m).find((section) => /^.*(?:features|highlights|what it does)/i.test(section)) ?? '';
  const features = [...list.matchAll(/^[-*+] +(.+)/gm)].slice(0, 6).map(([, item]) => plain(item!));
  return { name: title && plain(title).split(/ \p{Pd} |: /u)[0], summary, features };
}

export async function readRepository(project: Project): Promise<Repository> {
  const { root } = project;
  const files = await listProjectFiles(project);
  const manifest = readPackage(root);
  const objectKeys = (value: unknown): string[] => (isRecord(value) ? Object.keys(value) : []);
  const string = (value: unknown): string | undefined => (typeof value === 'string' && oneLine(value)) || undefined;
  const used = [...objectKeys(manifest.dependencies), ...objectKeys(manifest.devDependencies)];
  const others = MANIFESTS.map((name) => readStart(join(root, name)).toLowerCase()).join('\n');
  const stack = [
    ...Object.entries(STACK).flatMap(([name, title]) => (used.includes(name) ? [title] : [])),
    ...OTHER_STACKS.filter((name) => others.includes(name.toLowerCase())),
  ];
  const readmeFile = files.find((file) => /^readme(?:\.(?:md|markdown|txt))?$/i.test(file));
  const readme = readReadme(readmeFile ? readStart(join(root, readmeFile)) : '');
  const read = new Set(files.filter(mayHoldRoutes).slice(0, MOST_READ));
  const routes = files.flatMap((file) => routesIn(file, read.has(file) ? readStart(join(root, file)) : ''));
  const script = ['dev', 'start', 'serve'].find((name) => objectKeys(manifest.scripts).includes(name));
  const runner = files.includes('pnpm-lock.yaml') ? 'pnpm' : files.includes('yarn.lock') ? 'yarn' : 'npm';
  return {
    name: readme.name ?? string(manifest.name)?.replace(/^@.*\//, ''),
    summary: string(manifest.description) ?? readme.summary,
    features: readme.features,
    stack: [...new Set(stack)],
    routes: [...new Set(routes)].filter((route) => !/^\/api(?:\/|$)|\*/.test(route)).sort(),
    startCommand: script && `${runner} run ${script}`,
  };
}
