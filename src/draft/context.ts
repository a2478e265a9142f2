import { oneLine } from '../util/text.js';
import type { AppMap, View } from './explore/app-map.js';
import type { Repository } from './repository.js';
import { inert } from './drafted-demo.js';

const STOCK_TITLE =
  /^(?:home|index|document|untitled|app|dashboard|overview|swagger ui|react app|create next app|vite\b.*|localhost.*)$/i;

export interface Product {
  /** Absent when nothing names it. */
  name?: string;
  summary?: string;
}

export function productIn({ views }: AppMap, repository: Repository): Product {
  const home = views[0]!;
  const parts = home.title
    .split(/ [\p{Pd}|•·:»]+ |: /u)
    .map(oneLine)
    .filter((part) => part !== '' && !STOCK_TITLE.test(part));
  const same = (a: string, b = ''): boolean =>
    a.toLowerCase().replace(/\W/g, '') === b.toLowerCase().replace(/\W/g, '');
  const steady = parts.filter((part) => views.every(({ title }) => title.includes(part)));
  const pool = (steady.length > 0 ? steady : parts).filter((part) => part.split(' ').length <= 3);
  // "Page | Product", but "Product – what it does".
  const titled =
    parts.find((part) => same(part, repository.name)) ?? (/ [|•·] /.test(home.title) ? pool.at(-1) : pool[0]);
  const name = home.siteName || titled || repository.name || home.heading;
  const tagline = parts.find((part) => part !== name && part.split(' ').length > 3);
  return { name: name && inert(name).slice(0, 60), summary: home.summary || repository.summary || tagline };
}

const clip = (text: string, most = 200): string => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const some = (items: string[], most: number): string =>
  items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
const code = (text: string): string => `\`${clip(oneLine(text).replaceAll('`', ''), 80)}\``;

function pageLine({ name, path, description, sections }: View): string {
  const about =
    description ||
    some(
      sections.map((section) => section.name),
      5,
    );
  return `${inert(name)} (${code(path.replace(/\?[^#]*/, ''))})${about ? `: ${clip(inert(about), 140)}` : ''}`;
}

function listFeatures({ views }: AppMap): string[] {
  // A panel that unfolds has its page's controls too.
  return views
    .filter(({ kind, dialog }) => kind === 'page' || dialog)
    .flatMap((view) => {
      const fields = view.controls
        .filter(({ field, inNav, inRow }) => field && !inNav && !inRow)
        .map(({ name }) => name);
      const buttons = view.controls
        .filter(({ role, inNav, inRow }) => role === 'button' && !inNav && !inRow)
        .map(({ name }) => name);
      const parts = [
        ...(fields.length > 0 ? [`asks for ${some([...new Set(fields)], 5)}`] : []),
        ...(buttons.length > 0 ? [`offers ${some([...new Set(buttons)], 5)}`] : []),
      ];
      return parts.length > 0 ? [clip(inert(`${view.name} ${parts.join('; ')}`))] : [];
    });
}

export const asksToLogIn = ({ views }: AppMap): boolean => views[0]!.controls.some(({ field }) => field === 'password');

function listQuirks(app: AppMap): string[] {
  const { views, blocked, setup, partial } = app;
  const pages = views.filter(({ kind }) => kind === 'page');
  const unprompted = blocked.filter(({ by }) => !by).map(({ request }) => code(request));
  return [
    asksToLogIn(app) && 'The first page asks for a password: add `login` steps to demo.yaml.',
    setup.length > 0 && 'A cookie notice covers the first page.',
    pages.length > 1 && pages.every(({ path }) => path === pages[0]!.path) && 'All screens share one address.',
    partial && 'There are more pages than were explored; `draft.pages` raises the limit.',
    unprompted.length > 0 &&
      `Held back while exploring: ${some(unprompted, 3)}. List any that only read under \`draft.allow\`.`,
    ...blocked.flatMap(({ request, by }) => (by ? [`“${inert(by)}” may change data (${code(request)}).`] : [])),
  ].filter((line) => line !== false);
}

function listSampleData({ views }: AppMap): string[] {
  return views.flatMap(({ name, kind, table, sections }) => {
    const figures = sections.flatMap((section) => (section.figure ? [`${section.name} ${section.figure}`] : []));
    const rows = table && table.rows > 1 ? [`${table.rows} rows, such as ${table.samples.join(', ')}`] : [];
    const facts = [...figures.slice(0, 4), ...rows];
    return kind === 'page' && facts.length > 0 ? [clip(inert(`${name}: ${facts.join('; ')}`))] : [];
  });
}

/** demos/context.md. Each section is capped, which keeps the whole under 60 lines. */
export function contextText(url: string, app: AppMap, repository: Repository): string {
  const { name, summary } = productIn(app, repository);
  const pages = app.views.filter(({ kind }) => kind === 'page');
  const unvisited = repository.routes.filter((route) => !pages.some(({ path }) => path === route)).map(code);
  const section = (title: string, lines: string[], most: number, none: string): string[] => [
    '',
    `## ${title}`,
    '',
    ...(lines.length > 0 ? lines.slice(0, most) : [none]).map((line) => `- ${line}`),
  ];
  const routes = unvisited.length > 0 ? [`Other routes in the code: ${some(unvisited, 15)}`] : [];
  return [
    '# Product context',
    '',
    `- **Product:** ${name ?? 'Unnamed'}${summary ? ` — ${clip(inert(summary))}` : ''}`,
    `- **URL:** ${publicUrl(url)}`,
    `- **Stack:** ${repository.stack.join(', ') || 'not stated in the repository'}`,
    ...(repository.startCommand ? [`- **Start:** ${code(repository.startCommand)}`] : []),
    ...section('Pages', [...pages.slice(0, 11).map(pageLine), ...routes], 12, 'None seen.'),
    ...section(
      'Features',
      [...repository.features.map((each) => clip(inert(each))), ...listFeatures(app)],
      12,
      'None seen.',
    ),
    ...section('Quirks', listQuirks(app), 7, 'None seen.'),
    ...section('Demo data', listSampleData(app), 6, 'No tables or figures seen. `before` in demo.yaml can seed some.'),
    '',
  ].join('\n');
}

/** Without a password or a query, either of which may be a secret. */
export const publicUrl = (url: string): string => oneLine(url).replace(/(?<=\/\/)[^/]*@|\?[^#]*/g, '');

export function urlInContext(context: string): string | undefined {
  return /^[\s*_-]*(?:base |app )?url[*_]*:[*_\s<`]*([^\s>`]+)/im.exec(context)?.[1];
}
