import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { REPO } from '../support/project.js';

const pagesIn = (folder: string) =>
  readdirSync(join(REPO, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));

const prose = (file: string) => readFileSync(file, 'utf8').replace(/^```[^]*?^```/gm, '');

const links = (page: string) =>
  [...prose(join(REPO, page)).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)/g)].map(([link, path, heading]) => ({
    where: `${page}: ${link}`,
    file: path ? resolve(REPO, dirname(page), path) : join(REPO, page),
    heading,
  }));

/** As GitHub names them. */
const headings = (file: string) =>
  [...prose(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link in the manual leads to a file and a heading', () => {
  const all = ['README.md', ...pagesIn('docs'), ...pagesIn('templates/skill')].flatMap(links);
  expect(all.length).toBeGreaterThan(100);
  const broken = all.filter(({ file, heading }) => !existsSync(file) || (heading && !headings(file).includes(heading)));
  expect(broken.map(({ where }) => where)).toEqual([]);
});
