import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { openDemo } from '../../src/project/demo.js';
import { settingsSchema } from '../../src/project/settings/index.js';
import { unmatchedMaskWarnings } from '../../src/record/masks.js';
import { anySpelling } from '../../src/util/encodings.js';
import { unfinishedMatch } from '../../src/util/patterns.js';
import { filesUnder } from '../e2e/support.js';
import { SMALL, shotOf, silentStory } from '../scenes/browser/support.js';
import { makeProject, type Project } from '../support/project.js';
import { page, serveSite } from '../support/site.js';

describe('an entry of mask', () => {
  const accepted = (entry: string) => settingsSchema.safeParse({ mask: [entry] }).success;

  it.each([
    '.api-key',
    '#a > b.c + my-tag ~ *, td:nth-child(2n + 1)',
    `[data-x="a]b, c" i][y='1'][z]`,
    'tr:has(> .key:not([hidden])) td',
    String.raw`.md\:w-1\/2#\31 23`,
    '.größe',
    '/jane@acme/i',
    'Bearer ${TOKEN}',
  ])('may be %s', (entry) => expect(accepted(entry)).toBe(true));

  it.each([
    'jane@acme.test',
    '4242 4242 4242 4242',
    'text=Balance',
    'div:has-text("Balance")',
    'a >> b',
    '//div[@id="a"]',
    '$TOKEN',
    '/\\d+',
    '.a,',
    '#123',
    '[data-id=1]',
    '.key::after',
    '',
  ])('may not be "%s"', (entry) => expect(accepted(entry)).toBe(false));
});

describe('a secret value', () => {
  it('is found in any case, URL-encoded, and in Base64 at any offset', () => {
    const text = (minLength: number) =>
      fc.string({ unit: fc.constantFrom(...'aZ09 +/@.é"\\%?~'.split('')), minLength });
    fc.assert(
      fc.property(text(5), text(0), text(0), (value, before, after) => {
        const bytes = Buffer.from(before + value + after);
        const forms = [
          value.toUpperCase(),
          encodeURIComponent(value.toLowerCase()),
          encodeURIComponent(encodeURIComponent(value)),
          new URLSearchParams({ value }).toString(),
          JSON.stringify(value),
          bytes.toString('base64').replace(/.{7}/g, '$&\n'),
          bytes.toString('base64url'),
          encodeURIComponent(bytes.toString('base64')),
        ];
        for (const form of forms) expect(form).toMatch(anySpelling(value));
      }),
      { numRuns: 60 },
    );
    expect('Zq9.Madeup@Acme.tesx').not.toMatch(anySpelling('Zq9.Madeup@Acme.test'));
  });

  it('may be as long as a private key', () => {
    const value = Buffer.from(Array.from({ length: 4000 }, (_, i) => (i * i) % 251)).toString('base64');
    expect([value, btoa(value)].map((form) => form.replace(anySpelling(value), '').length < 4)).toEqual([true, true]);
  });

  it.each([
    [/\d{4}( \d{4}){3}/, '4242 4242 4242 4242'],
    [/\b(?<kind>sk|pk)-(?!test)[\p{L}\d]{6,}\b/u, 'sk-aé3456'],
    [/(?<=is )[\w.]+@\w+\.com/, 'j.doe@acme.com'],
  ])('is known by each of its starts to %s', (pattern, value) => {
    for (let length = 1; length < value.length; length++)
      expect(unfinishedMatch(pattern).exec(`It is ${value.slice(0, length)}`)?.[0]).toBe(value.slice(0, length));
  });
});

describe('recording with masks', () => {
  const ENV = { KEY: 'Zq6MadeUpMasked55', MAIL: 'Zq9.Madeup@Acme.test', ONLY_IN_SHELL: 'tok-81-made-up' };
  const BLUE = [0, 0, 255];
  /** Writes the text a letter at a time, with a caret after it, and in blue from its third letter. */
  const streaming = (text: string) =>
    page(`<p id=out style="font:bold 30px monospace"></p><button onclick="let i = 0; const text = '${text}', timer = setInterval(() => {
      out.innerHTML = 'Is ' + text.slice(0, Math.min(2, ++i)) + '<b style=color:#00f>' + text.slice(2, i) + '</b>▍';
      if (i === text.length) clearInterval(timer) }, 34)">Go</button>`);
  let project: Project;
  let site: Awaited<ReturnType<typeof serveSite>>;
  let log: string;

  beforeAll(async () => {
    site = await serveSite({
      '/1': streaming(ENV.KEY),
      '/2': streaming('4242 4242 4242'),
      '/3': `${streaming('2031')}<p class=key>Key</p>`,
      '/4': streaming('jane@acme'),
      '/5': page(`<p id=link>?to=${encodeURIComponent(ENV.MAIL.toLowerCase())}</p>`),
    });
    const tui = String.raw`let i = 0; const timer = setInterval(() => {
      process.stdout.write("\x1b[3;1H" + process.env.ONLY_IN_SHELL.slice(0, ++i) + "\x1b[5;1H");
      if (i > 13) clearInterval(timer) }, 40)`;
    project = makeProject({
      'tui.cjs': tui,
      'demos/d/demo.yaml': `url: ${site.url}\n${SMALL}before: echo \${MAIL}
mask:
  - \${KEY}
  - /\\d{4}( \\d{4}){2}/
  - /[a-z]+@acme/
  - .key
  - \${ONLY_IN_SHELL}
  - .api-kye
  - Jane Doe
`,
      'demos/d/narration.md': silentStory(7),
      'demos/d/actions.yaml': `${[1, 2, 3, 4].map((n) => `scene-${n}: { independent: true, start: /${n}, steps: [{ click: Go }] }\n`).join('')}
scene-5: { independent: true, start: /5 }
scene-6: { independent: true, terminal: { size: 60x6 }, steps: [{ run: 'node "$DEMOFLY_ROOT/tui.cjs"' }] }
scene-7: { independent: true, terminal: { size: 61x6 }, steps: [{ run: 'printf "to:%s" "\${MAIL}" | base64' }] }\n`,
    });
    log = (await project.run(['generate', 'd', '--record'], ENV)).stderr;
  });
  afterAll(() => {
    site.close();
    if (!process.env.KEEP_PROJECTS) project.remove();
  });

  it.each([
    ['a variable', 'scene-1'],
    ['a pattern', 'scene-2'],
  ])('covers %s while it is written out', async (_, group) => {
    const pictures = await shotOf(project, group)?.all();
    expect(pictures?.length, log).toBeGreaterThan(10);
    for (const picture of pictures!) expect(picture.find(BLUE, 200)).toBeUndefined();
  });

  it('uncovers what only began like a masked value', async () => {
    expect((await shotOf(project, 'scene-3')!.last()).find(BLUE, 200)).toBeDefined();
  });

  it('warns when the start of a value could not be told from a word', () => {
    expect(log.match(/.*could not cover.*/g)).toEqual([expect.stringMatching(/Entry 3 of `mask` .* scene-4/)]);
  });

  it('covers a value that a full-screen program writes out', () => {
    const cast = project.read('demos/d/recordings/scenes/scene-6/scene-6.cast');
    expect(cast).toContain(String.raw`\u2022`.repeat(5));
    expect(cast).not.toContain('tok');
  });

  it('fails a take that shows a secret encoded, and keeps it out of every file', () => {
    expect(log).toMatch(/scene-5 shows the value of \$\{MAIL\} in p#link/);
    expect(log).toMatch(/scene-7 shows the value of \$\{MAIL\} in row 2 of the terminal/);
    const everything = [log, ...filesUnder(project.root).map((file) => readFileSync(file, 'latin1'))].join();
    expect(everything).not.toMatch(/madeup|WnE5Lk1hZGV1/i);
  });

  it('reports the masks that no take matched, once every scene has one', () => {
    const demo = openDemo('d', { cwd: project.root });
    const scenes = [1, 2, 3, 4, 6].map((n) => shotOf(project, `scene-${n}`)!.scene);
    expect(
      unmatchedMaskWarnings(demo, scenes).map(({ message, at }) => [message.split(' matched')[0], at?.line]),
    ).toEqual([
      ['The mask .api-kye', 11],
      ['Entry 7 of `mask`', 12],
    ]);
    expect(unmatchedMaskWarnings(demo, [...scenes, undefined])).toEqual([]);
    expect(unmatchedMaskWarnings(demo, [...scenes, {}])).toEqual([]);
  });
});
