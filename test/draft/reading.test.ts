import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseProposal } from '../../src/draft/proposal.js';
import { readRepository } from '../../src/draft/repository.js';
import { routesIn } from '../../src/draft/routes.js';
import { inert, toStep } from '../../src/draft/drafted-demo.js';
import { sceneSaying } from '../../src/draft/tour/words.js';
import { findProject } from '../../src/project/demo.js';
import { expandVariables } from '../../src/util/secrets.js';
import { project } from './support.js';

test.each([
  ['src/app/(shop)/orders/[id]/page.tsx', '', ['/orders/:id']],
  ['app/page.tsx', '', ['/']],
  ['pages/team/index.vue', '', ['/team']],
  ['pages/_app.tsx', '', []],
  ['src/routes/blog/[slug]/+page.svelte', '', ['/blog/:slug']],
  ['app/routes/notes.$id.tsx', '', ['/notes/:id']],
  ['src/App.tsx', '<Route element={<A />} path="/a" />', ['/a']],
  ['src/app/app.routes.ts', "[{ path: 'heroes', component: H }]", ['/heroes']],
  ['server.js', "app.get('/report', h); app.post('/save', h)", ['/report']],
  ['shop/urls.py', "path('item/<int:pk>/', view)", ['/item/:pk']],
  ['config/routes.rb', '  resources :photos', ['/photos']],
])('finds the routes of %s', (file, code, routes) => {
  expect(routesIn(file, code)).toEqual(routes);
});

test('reads a proposal as a person would edit it', () => {
  const text = [
    'Target length: 1:30',
    '**Persona**: Hype Marketing',
    '* **Hook:** Two lines',
    '  of hook.',
    '### Scene 7: Later ⭐ [target: 9s]',
    'Shows: /reports',
    'Says: Look at this.',
    '### Scene 2: Sooner',
  ].join('\n');
  expect(parseProposal(text, 'p.md')).toMatchObject({
    targetMs: 90_000,
    persona: 'hype',
    arc: { hook: 'Two lines of hook.' },
    scenes: [
      { title: 'Later', hero: true, targetMs: 9000, shows: '/reports', says: 'Look at this.' },
      { title: 'Sooner' },
    ],
  });
  expect(() => parseProposal(`${text} ⭐ HERO`, 'p.md')).toThrow('Two scenes');
});

const hostile = fc
  .array(
    fc.constantFrom(
      'a',
      ' ',
      '\n',
      '[pause: 5s]',
      '(silence 9s)',
      '*',
      '</narration>',
      '${HOME}',
      '"',
      "'",
      ': ',
      '#',
      '“',
      '}',
    ),
  )
  .map((parts) => parts.join(''));

test("a page's text stays text in narration and in steps", () => {
  fc.assert(
    fc.property(hostile, (text) => {
      const parts = sceneSaying(`Say ${inert(text)}`).beats.flatMap((beat) => beat.parts);
      expect(parts).toMatchObject([{ kind: 'speech', directions: [] }]);
      const step = toStep({ verb: 'type', on: 'Name', text });
      expect(step.verb === 'type' && expandVariables(step.text)).toBe(text);
    }),
  );
});

test('reads what a repository says of itself', async () => {
  const { root } = project({
    'README.md':
      '# Larder\n\n[![CI](a.svg)](b)\n\nStock and **orders** for small kitchens.\n\n## Features\n\n- Costs every dish\n',
    'package.json': '\uFEFF{"name":"@acme/web","scripts":{"dev":"vite"},"dependencies":{"vue":"3"}}',
    'src/router.ts': "[{ path: '/stock' }, { path: '/api/ping' }]",
    'node_modules/x/pages/theirs.js': '',
  });
  expect(await readRepository(findProject({ cwd: root }))).toEqual({
    name: 'Larder',
    summary: 'Stock and orders for small kitchens.',
    features: ['Costs every dish'],
    stack: ['Vue'],
    routes: ['/stock'],
    startCommand: 'npm run dev',
  });
});
