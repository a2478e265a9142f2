import { existsSync, readFileSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { importDemo } from '../../src/import/index.js';
import { loadBuild } from '../../src/pipeline/build.js';
import { openDemo } from '../../src/project/demo.js';
import { expandVariables } from '../../src/util/secrets.js';
import { makeProject } from '../support/project.js';
import { importCode } from './flow-support.js';

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');
const project = makeProject({
  'app.html': `<meta charset="utf-8">${fixture('app.html')}`,
  'codegen.spec.ts': fixture('codegen.ts.txt'),
  'recorder.json': fixture('recorder.json'),
  'data.csv': 'a,b',
});
afterAll(project.remove);
const cwd = project.root;
const imported = (code: string) => importCode(project, code);

test.each([
  ['codegen.spec.ts', [14, 17]],
  [
    'recorder.json',
    [
      fixture('recorder.json')
        .split('\n')
        .findIndex((line) => line.includes('waitForExpression')) + 1,
    ],
  ],
])('%s becomes a demo that replays against the app', async (file, lines) => {
  const { name, unconverted, variables, files } = await project.ok(['import', file, '--url', 'app.html']);
  expect(unconverted.map(({ line }: { line: number }) => line)).toEqual(lines);
  expect(variables).toEqual(['DEMO_PASSWORD']);
  const written = files.map((each: string) => project.read(`demos/${name}/${each}`)).join('\n');
  for (const line of lines) expect(written).toContain(`# Not converted (line ${line})`);
  expect(written + JSON.stringify(unconverted)).not.toContain('hunter2');

  // The last step waits for a text that the app builds from everything that was typed and picked.
  const { steps } = await project.ok(['verify', name], { DEMO_PASSWORD: 'hunter2-café' });
  expect(steps.at(-1)).toMatchObject({ action: 'wait', status: 'ok' });
});

test('tests, steps, hooks, helpers and loops are followed, and nothing is run', async () => {
  const { scenes, steps, unconverted } = await imported(`import { test } from '@playwright/test';
require('fs').writeFileSync(${JSON.stringify(project.path('ran'))}, '');
const user = { name: 'Ada' };
async function add(page, item) { await page.getByPlaceholder('Item').fill(\`\${item} for \${user.name}\`); }
test.describe('Lists', () => {
  test.beforeEach(async ({ page }) => { await page.goto('/lists'); });
  test('adding', async ({ page }) => {
    for (const item of ['Tea', 'Jam']) { await add(page, item); await page.keyboard.press('Enter'); }
    await test.step('Tidy', async () => {
      const row = page.getByRole('row').filter({ hasText: 'Tea' });
      page.once('dialog', (dialog) => { dialog.dismiss().catch(() => {}); });
      await row.getByRole('button').last().click({ button: 'right' });
      if (await row.isVisible()) await row.click();
    });
  });
  test('files', async ({ page }) => {
    await page.locator('#embed').contentFrame().getByLabel('File').setInputFiles('data.csv');
    await new ListPage(page).open();
  });
});`);
  expect(existsSync(project.path('ran'))).toBe(false);
  expect(scenes.map(({ start }) => start)).toEqual(['/lists', undefined, '/lists']);
  expect(steps).toMatchObject([
    { type: [{ placeholder: 'Item' }], text: 'Tea for Ada' },
    { press: 'Enter' },
    { text: 'Jam for Ada' },
    { press: 'Enter' },
    { rightclick: [{ role: 'button', nth: -1, within: { role: 'row', text: 'Tea' } }], dialog: 'dismiss' },
    { upload: [{ label: 'File', frame: ['#embed'] }], file: ['files/data.csv'] },
  ]);
  expect(unconverted.map(({ line }) => line)).toEqual([2, 13, 18]);
});

test('page objects, data and the base URL are read from the files around a test', async () => {
  project.write(
    'e2e/playwright.config.ts',
    "export default { use: { baseURL: process.env.URL ?? 'http://localhost:4000' } };",
  );
  project.write('e2e/users.json', '{ "ada": { "name": "Ada" } }');
  project.write(
    'e2e/pages.ts',
    `class Base {
  constructor(protected page) {}
  async open(path = '/team') { await this.page.goto(path); }
}
export class Team extends Base {
  readonly name = this.page.getByLabel('Name');
  constructor(page) { super(page); this.form = page.locator('form'); }
  get save() { return this.form.getByText('Save'); }
  async add({ name }) {
    await this.name.fill(name);
    await this.page.pdf();
    await this.save.click();
  }
}`,
  );
  project.write(
    'e2e/team.spec.ts',
    `import { test } from '@playwright/test';
import { Team } from './pages';
import users from './users.json';
let team: Team;
test.beforeEach(async ({ page }) => { team = new Team(page); await team.open(); });
test('adds', async () => { await team.add(users.ada); });`,
  );
  const { unconverted } = await importDemo('e2e/team.spec.ts', { cwd });
  const demo = openDemo('team', { cwd });
  expect(demo.settings.url).toBe('http://localhost:4000');
  expect(loadBuild(demo).actions().scenes).toMatchObject([
    {
      start: '/team',
      steps: [{ step: { text: 'Ada' } }, { step: { click: [{ text: 'Save', within: { css: 'form' } }] } }],
    },
  ]);
  expect(unconverted).toMatchObject([{ file: project.path('e2e/pages.ts'), line: 11 }]);
});

test('a script from codegen is read through its pop-up', async () => {
  const { steps, unconverted } = await imported(`const { chromium } = require('playwright');
(async () => {
  const browser = await chromium.launch({ headless: false });
  const context = await browser.newContext();
  const page = await context.newPage();
  await page.goto('https://shop.example/');
  const page1Promise = page.waitForEvent('popup');
  await page.click('text=Help');
  const page1 = await page1Promise;
  await page1.getByText('Returns').dblclick();
  await context.close();
  await browser.close();
})();`);
  expect(steps).toMatchObject([
    { click: [{ css: 'text=Help' }], at: 'choose Help' },
    { dblclick: [{ text: 'Returns' }] },
  ]);
  expect(unconverted).toEqual([]);
});

test('no password is written, converted or not', async () => {
  const { yaml, variables, unconverted } = await imported(`const adminPassword = 'one-s3cr';
await page.goto('http://ada:two-s3cr@localhost:3000/?token=three-s3cr');
await page.fill('#field', adminPassword);
await page.getByLabel('API key').fill(process.env.KEY);
if (needed) await page.getByLabel('Password').fill('four-s3cr');
await api.post({ password: "five-s3cr" });
await login(page, 'ada', 'six-s3cr');`);
  expect(yaml + JSON.stringify(unconverted)).not.toContain('s3cr');
  expect(variables).toEqual(['DEMO_TOKEN', 'DEMO_PASSWORD_2', 'KEY']);
});

test('any text is typed as it was written, and gives a narration that can be anchored', async () => {
  const piece = fc.constantFrom(
    ...'a É ${HOME} $ { } " \' : # \n <narration> [pause] * - 007 1.50 true “ ’ \\ 日本'.split(' '),
    ' ',
  );
  const text = fc.array(piece, { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(''));
  const property = fc.asyncProperty(text, text, async (name, typed) => {
    const { steps } = await imported(
      `await page.getByLabel(${JSON.stringify(`x${name}`)}).fill(${JSON.stringify(typed)});`,
    );
    const [step] = steps as { type: { label: string }[]; text: string }[];
    expect([step!.type[0]!.label, step!.text].map((each) => expandVariables(each))).toEqual([`x${name}`, typed]);
  });
  await fc.assert(property, { numRuns: 30, seed: 1 });
});

test("a video is read with the project's ffmpeg", async () => {
  const other = makeProject({ 'demofly.yaml': 'ffmpeg: ./no-such-ffmpeg\nlocale: ${UNSET_HERE}\n', 'a.mp4': '' });
  await expect(importDemo('a.mp4', { cwd: other.root })).rejects.toThrow('There is no ffmpeg at ./no-such-ffmpeg');
  other.remove();
});

test('bad input is refused, and an existing demo is left alone', async () => {
  project.write('demos/mine/notes.txt', 'mine');
  project.write('broken.ts', 'test("a", () => {\n  await page.(\n');
  project.write('relative.ts', "await page.goto('/');");
  project.write('other.json', '{ "name": "x" }');
  const before = readdirSync(project.path('demos'));
  const refusal = (file: string, options = {}) => importDemo(file, { cwd, ...options }).catch((error) => error);

  expect((await refusal('recorder.json', { name: 'mine' })).message).toMatch(/already exists/);
  expect(await refusal('broken.ts')).toMatchObject({ exitCode: 2, at: { line: 2 } });
  expect((await refusal('relative.ts')).fix).toMatch(/--url/);
  expect((await refusal('other.json')).message).toMatch(/not from the DevTools Recorder/);
  expect((await refusal('data.csv')).message).toMatch(/cannot be imported/);
  expect((await refusal('relative.ts', { idle: '1s' })).message).toMatch(/--idle does not apply/);
  expect(readdirSync(project.path('demos'))).toEqual(before);
  expect(project.read('demos/mine/notes.txt')).toBe('mine');
});
