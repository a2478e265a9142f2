import { afterAll, describe, expect, test } from 'vitest';
import { makeProject } from '../support/project.js';
import { importCode, importFile } from './flow-support.js';

const project = makeProject({ 'data.csv': 'a,b' });
afterAll(project.remove);
const imported = (code: string) => importCode(project, code);
const writeAll = (files: Record<string, string>) => Object.entries(files).forEach((file) => project.write(...file));
const clicked = (steps: object[]) => steps.map((step) => (step as { click?: { text: string }[] }).click?.[0]!.text);

describe('fixtures', () => {
  test('are followed through merged tests, aliases, re-exports and CommonJS, in the order of Playwright Test', async () => {
    writeAll({
      'fix/tsconfig.json': '{ "compilerOptions": { "paths": { "@pages/*": ["./pages/*"] } } }',
      'fix/playwright.config.js': "module.exports = { use: { baseURL: 'http://localhost:1', team: 'Red' } };",
      'fix/pages/index.ts': "export * from './board'; export { default as Menu } from './menu';",
      'fix/pages/board.ts': `import Menu from './menu';
export class Board {
  static first = 'Board';
  constructor(readonly page) {}
  async pick(...names) { for (const name of names) await this.page.getByText(name).click(); return new Menu(this.page); }
}`,
      'fix/pages/menu.ts': `import { Board } from './board';
export default class Menu { constructor(private page) {} back = () => new Board(this.page).pick(Board.first); }`,
      'fix/cookies.js': `const base = require('@playwright/test');
exports.test = base.test.extend({
  banner: [async ({ page }, use) => { await page.getByText('Auto').click(); await use(); }, { auto: true }],
  page: async ({ page }, use) => { await page.goto('/home'); await use(page); },
  unused: async ({ page }, use) => { await page.getByText('Never').click(); await use(); },
});`,
      'fix/fixtures.ts': `import { mergeTests, test as base } from '@playwright/test';
import * as pages from '@pages/index';
import { test as cookies } from './cookies';
const boards = base.extend({
  team: ['Blue', { option: true }],
  size: ['Small', { option: true }],
  board: async ({ page, team, size }, use) => {
    const board = new pages.Board(page);
    await board.pick(team, size);
    await use(board);
    await page.getByText('Tear down').click();
  },
});
export const test = mergeTests(cookies, boards);`,
      'fix/a.spec.ts': `import { test as it } from './fixtures';
it('one', async ({ board }) => { await (await board.pick('Body')).back(); });
it.beforeEach(({ page }) => page.getByText('Hook').click());
it.use({ size: 'Large' });`,
    });
    const { steps, scenes, listed } = await importFile(project, 'fix/a.spec.ts');
    expect(scenes[0]!.start).toBe('/home');
    expect(clicked(steps)).toEqual(['Auto', 'Hook', 'Red', 'Large', 'Body', 'Board']);
    expect(listed).toEqual(["await page.getByText('Tear down').click();"]);
  });

  test('from a package are listed, and a page made before all tests is shared by them', async () => {
    const { scenes, steps, unconverted } = await imported(`import { test } from 'some-package';
let page;
test.beforeAll(async ({ browser }) => { page = await browser.newPage(); await page.goto('/a'); });
test('one', () => page.getByText('One').click());
test('two', async ({ account }) => { await page.getByText('Two').click(); await account.open(); });`);
    expect(scenes.filter(({ start }) => start)).toHaveLength(1);
    expect(clicked(steps)).toEqual(['One', 'Two']);
    expect(unconverted.map(({ line }) => line)).toEqual([1, 5]);
  });
});

describe('settings', () => {
  test("come from the config, the file's project and test.use, with no secret written", async () => {
    writeAll({
      'conf/auth/user.json': '{ "cookies": [], "origins": [] }',
      'conf/playwright.config.ts': `import { defineConfig, devices } from '@playwright/test';
export default defineConfig({
  retries: process.env.CI ? 2 : 0,
  use: {
    baseURL: 'http://localhost:4000/shop/', testIdAttribute: 'data-qa', locale: 'de-DE', viewport: { width: 900, height: 600 },
    httpCredentials: { username: 'ada', password: 'one-s3cr' }, proxy: { server: 'localhost:9', password: 'two-s3cr' },
    extraHTTPHeaders: { 'X-Team': 'red', Authorization: 'Bearer three-s3cr' },
  },
  projects: [
    { name: 'setup', testMatch: /setup/, use: { locale: 'it-IT' } },
    { name: 'firefox', use: devices['Desktop Firefox'] },
    { name: 'phone', use: { ...devices['Pixel 7'], storageState: 'auth/user.json' }, dependencies: ['setup'] },
  ],
  webServer: { command: 'npm start', port: 4000 },
});`,
      'conf/a.spec.ts': `test.use({ geolocation: { latitude: 1, longitude: 2 }, permissions: ['camera'], userAgent: 'Demo', locale: 'fr-FR' });
test('a', async ({ page }) => { await page.goto('http://localhost:5000/in'); await page.goto('cart'); await page.getByTestId('pay').tap(); });`,
    });
    const { settings, scenes, steps, listed, variables, yaml } = await importFile(project, 'conf/a.spec.ts');
    expect(settings).toMatchObject({
      url: 'http://localhost:4000/shop/',
      server: { command: 'npm start', cwd: 'conf' },
      device: 'Pixel 7',
      locale: 'fr-FR',
      storageState: 'conf/auth/user.json',
      httpCredentials: { username: 'ada', password: '${DEMO_PASSWORD}' },
      headers: { 'X-Team': 'red', Authorization: '${DEMO_TOKEN}' },
      geolocation: { latitude: 1, longitude: 2 },
      permissions: ['camera'],
      userAgent: 'Demo',
    });
    expect(settings.viewport).toBeUndefined();
    expect(scenes[0]!.start).toBe('http://localhost:5000/in');
    expect(steps).toMatchObject([{ goto: 'cart' }, { click: [{ css: '[data-qa="pay"]' }] }]);
    expect(listed).toEqual(["dependencies: ['setup']", "name: 'setup'", "name: 'firefox'", 'proxy: …', 'retries']);
    expect(variables).toEqual(['DEMO_PASSWORD', 'DEMO_TOKEN']);
    expect(yaml).not.toContain('s3cr');
  });

  test('that a demo cannot have, or cannot change, are listed', async () => {
    const { settings, scenes, listed } = await imported(`test.use({ storageState: 'missing.json' });
test('wide', async ({ page }) => {
  await page.setViewportSize({ width: 900, height: 600 });
  await page.goto('/a');
});
test('usual', async ({ page, browser }) => {
  await page.goto('/b');
  await page.click('#a');
  await page.emulateMedia({ colorScheme: 'dark' });
  await (await browser.newPage({ viewport: { width: 900, height: 600 } })).goto('/c');
  await page.click('#b');
});`);
    expect(settings.viewport).toEqual({ width: 900, height: 600 });
    expect(scenes.map(({ start }) => start)).toEqual(['/a', '/b', '/c']);
    expect(listed).toEqual([
      "await page.emulateMedia({ colorScheme: 'dark' });",
      "'usual'",
      "await page.click('#b');",
      "storageState: 'missing.json'",
    ]);
  });
});

test('a dialog handler holds until it is removed or its test ends, and `once` for one dialog', async () => {
  const { steps, settings, unconverted } = await imported(`const yes = (dialog) => dialog.accept('Ada');
test('on', async ({ page }) => {
  page.on('dialog', yes);
  await page.click('#a'); await page.click('#b');
  page.off('dialog', yes);
  await page.click('#c');
  page.context().on('dialog', yes);
});
test('once', async ({ page }) => {
  await page.click('#d');
  page.once('dialog', (dialog) => dialog.accept());
  await page.click('#e'); await page.click('#f');
  const asked = page.waitForEvent('dialog');
  await page.click('#g');
  await (await asked).accept();
});`);
  const ada = { text: 'Ada' };
  expect(steps.map(({ dialog }) => dialog)).toEqual([ada, ada, undefined, undefined, 'accept', undefined, 'accept']);
  expect(settings.dialog).toBe('dismiss');
  expect(unconverted).toMatchObject([{ line: 11, reason: expect.stringContaining('next step') }]);
});

const BOX = "const box = await page.locator('#a').boundingBox();";
const CENTRE = 'box.x + box.width / 2, box.y + box.height / 2';
const TOUCH = "const page = await browser.newPage(devices['Pixel 7']);";
const A = [{ css: '#a' }];

test.each([
  ["await page.fill('#a', 'x'); await page.fill('#a', 'y');", [{ text: 'x' }, { text: 'y' }]],
  ["await page.dblclick('#a'); await page.fill('#a', 'y');", [{ dblclick: A }, { type: A }]],
  ["await page.locator('#a').pressSequentially('x');", [{ click: A }, { write: 'x' }]],
  ["await page.locator('#a').clear(); await page.type('#a', 'x');", [{ type: A, text: 'x' }]],
  ["await page.getByRole('slider').fill('7.5');", [{ slide: [{ role: 'slider' }], value: 7.5 }]],
  ["await page.getByText('Some words', { exact: true }).selectText();", [{ selectText: 'Some words' }]],
  ['await page.goBack(); await page.reload();', [{ history: 'back' }, { history: 'reload' }]],
  ['await page.mouse.wheel(0, 90);', [{ scroll: 90 }]],
  ["await page.hover('#a'); await page.mouse.wheel(5, 90);", [{ wheel: A, by: { x: 5, y: 90 } }]],
  [
    "await page.hover('#a'); await page.mouse.down(); await page.hover('#b'); await page.mouse.up();",
    [{ drag: A, to: [{ css: '#b' }] }],
  ],
  [`${TOUCH} await page.click('#a', { delay: 900 });`, [{ longpress: A, duration: 900 }]],
  [
    `${TOUCH} ${BOX} await page.mouse.move(${CENTRE}); await page.mouse.down(); await page.mouse.move(${CENTRE} - 80); await page.mouse.up();`,
    [{ swipe: A, by: { x: 0, y: -80 } }],
  ],
  [
    "await page.click('#a'); await page.evaluate((text) => navigator.clipboard.writeText(text), 'x'); await page.keyboard.press('Control+V');",
    [{ paste: A, text: 'x' }],
  ],
  [
    "const chooser = page.waitForEvent('filechooser'); await page.click('#a'); await (await chooser).setFiles('data.csv');",
    [{ upload: A, file: ['files/data.csv'] }],
  ],
  [
    "async function f() { for (const id of ['#a', '#b']) { await page.click(id); return; } } await f();",
    [{ click: A }],
  ],
])('%s', async (code, expected) => {
  const { steps, listed } = await imported(code);
  expect(steps).toMatchObject(expected);
  expect(listed).toEqual([]);
});

test('what a statement that was left out would have set is not taken as unchanged', async () => {
  const { steps, unconverted } = await imported(`let name = 'Old'; const names = [];
if (await page.isVisible('#a')) { name = 'New'; names.push('x'); }
await page.getByText(name).click();
for (const each of names) await page.getByText(each).click();
await page.hover('#a');
await page.mouse.move(somewhere, 1);
await page.mouse.down();
await page.mouse.up();`);
  expect(steps).toMatchObject([{ hover: A }]);
  expect(unconverted.map(({ line }) => line)).toEqual([2, 3, 4, 6, 7, 8]);
});

test('lists a decorator, a setter and a permission for one origin', async () => {
  const result = await imported(`import { test } from '@playwright/test';
class Board {
  constructor(readonly page) {}
  @retry
  async open() { await this.page.getByText('Open').click(); }
  set name(text) { this.page.getByLabel('Name').fill(text); }
}
test('t', async ({ page, context }) => {
  await context.grantPermissions(['camera'], { origin: 'http://localhost:2' });
  await page.goto('http://localhost:1');
  await new Board(page).open();
});`);
  expect(JSON.stringify(result)).toMatch(/this decorator[^]*setter is not followed[^]*every origin/);
});
