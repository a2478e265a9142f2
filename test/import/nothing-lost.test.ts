import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { flowToFiles } from '../../src/import/flow-files.js';
import type { Imported } from '../../src/import/imported.js';
import { readPlaywright } from '../../src/import/playwright/reader.js';
import { readDevTools } from '../../src/import/recorder/file.js';
import { importTape } from '../../src/import/tape.js';
import { makeProject } from '../support/project.js';
import { importFile } from './flow-support.js';

// A statement that is neither converted nor listed could be deleted with no change to the import. So each is deleted in
// turn. An `@` in a piece of source becomes a number of its own.

const project = makeProject();
afterAll(project.remove);
const { root } = project;
const URL = 'http://localhost:3000';

const lines = (text: string) => text.trim().split('\n');
const numbered = (pieces: string[]) => pieces.map((piece, i) => piece.replaceAll('@', String(700 + i)));
const someOf = (pieces: string[]) => fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }).map(numbered);
const outcome = ({ files, unconverted }: Imported) =>
  JSON.stringify([files['actions.yaml'], files['demo.yaml'], unconverted]);

function expectNoneLost(pieces: string[], convert: (pieces: string[]) => Imported) {
  const whole = outcome(convert(pieces));
  for (const [i, piece] of pieces.entries())
    expect(outcome(convert(pieces.with(i, ''))), `${piece} left no trace`).not.toBe(whole);
}

function convertTest(file: string) {
  return flowToFiles(readPlaywright(project.path(file), { cwd: root, root, url: URL }), file, 'demo', URL);
}

const STATEMENTS = lines(String.raw`
await page.getByLabel('Find').fill('text @');
await page.getByLabel('Find').pressSequentially('more @');
await page.getByLabel('Find').press('Enter');
await page.getByLabel('Find').dblclick();
await page.getByLabel('Find').focus();
await page.getByLabel('Find').blur();
await page.getByLabel('Find').selectText();
await page.getByLabel('Find').selectOption('option @');
await page.getByLabel('Find').selectOption({ index: @ });
await page.getByLabel('Find').setInputFiles('missing-@.csv');
await page.getByRole('button', { name: 'Go @' }).click({ modifiers: ['Alt'], force: true });
await page.getByRole('button', { name: /go|stop @/i }).nth(2).tap();
await page.getByRole('button').press('Space');
await page.locator('li', { has: page.getByText('@') }).check();
await page.dragAndDrop('#a@', '#b');
await page.keyboard.type('keys @');
await page.keyboard.press('Escape');
await page.keyboard.down('Shift'); await page.keyboard.up('Shift');
await page.keyboard.down('F2');
await page.mouse.click(@, 1, { button: 'middle' });
await page.mouse.move(@, 5); await page.mouse.down(); await page.mouse.move(9, @); await page.mouse.up();
await page.mouse.wheel(0, @);
await page.goto('/page-@');
await page.goBack();
await page.waitForTimeout(@);
await page.waitForURL('/@');
await page.screenshot({ path: '@.png', fullPage: true });
await page.setViewportSize({ width: @, height: 600 });
await page.context().grantPermissions(['other-@']);
await page.context().addCookies([{ name: '@' }]);
await page.route('/@', (route) => route.abort());
await page.evaluate(() => navigator.clipboard.writeText('copied @'));
await page.evaluate(() => localStorage.clear(@));
page.on('dialog', (dialog) => dialog.accept('always @'));
page.once('dialog', (dialog) => dialog.accept('once @'));
page.on('request', () => @);
await expect(page.getByText('Done @')).toBeVisible();
await expect(page.getByRole('row')).toHaveCount(@);
await outside.prepare(@);
const value@ = await page.inputValue('#a');
console.log(await page.click('#logged-@'));
test.setTimeout(@);
`);

/** Ways to reach a statement, which stands for the `%`. */
const WRAPPERS = lines(String.raw`
%
{ async function helper() { % } await helper(); }
{ class Base { constructor(protected page) {} async go() { const { page } = this; % } } class Own extends Base { go() { return super.go(); } } await new Own(page).go(); }
await test.step('Part', async () => { % });
for (let i = 0; i < 1; i++) { % }
[1].forEach(async () => { % });
if (await page.isVisible('#a')) { % }
if (false) {} else { % }
try { % } finally {}
try {} catch { % }
while (await page.isVisible('#a')) { % }
await Promise.all([(async () => { % })()]);
await outside.retry(async () => { % });
await expect(async () => { % }).toPass();
`);

test('every statement of a Playwright test is converted or listed', async () => {
  const places = fc.array(fc.tuple(fc.constantFrom(...WRAPPERS), fc.nat(4)), { minLength: 7, maxLength: 7 });
  let runs = 0;
  const property = fc.asyncProperty(someOf(STATEMENTS), places, async (statements, placed) => {
    const convert = (kept: string[]) => {
      const part = (place: number) =>
        kept.flatMap((each, i) => (placed[i]![1] === place ? placed[i]![0].replace('%', () => each) : [])).join('\n');
      project.write(
        'fixtures.ts',
        `import { test as base } from '@playwright/test';
export const test = base.extend({
  opened: [async ({ page }, use) => { await page.click('#first');\n${part(0)}\nawait use();\n${part(1)} }, { auto: true }],
});`,
      );
      project.write(
        'a.spec.ts',
        `import { test } from './fixtures';
test('a', async ({ page }) => {\n${part(2)}\nawait page.click('#last'); });
test.beforeEach(async ({ page }) => {\n${part(3)} });
test.afterEach(async ({ page }) => {\n${part(4)} });`,
      );
      return convertTest('a.spec.ts');
    };
    // A long statement is listed by its beginning.
    fc.pre(convert(statements).unconverted.every(({ text }) => !text.endsWith('…')));
    if (runs++ % 20 === 0) expect((await importFile(project, 'a.spec.ts', URL)).steps.length).toBeGreaterThan(1);
    expectNoneLost(statements, convert);
  });
  // A step is most easily lost to the one right after it, so each statement is also tried twice in a row.
  const inBody: [string, number] = ['%', 2];
  const examples = STATEMENTS.map((each): [string[], [string, number][]] => [numbered([each, each]), [inBody, inBody]]);
  await fc.assert(property, { seed: 1, numRuns: examples.length + 25, examples });
});

const OPTIONS = lines(String.raw`
locale: 'de-DE'
timezoneId: 'Asia/Tokyo'
colorScheme: 'no-preference'
viewport: { width: @, height: 600 }
testIdAttribute: 'data-@'
storageState: 'missing-@.json'
permissions: ['camera']
geolocation: { latitude: 1, longitude: 0.@ }
httpCredentials: { username: 'user-@', password: 'secret' }
extraHTTPHeaders: { 'X-@': 'yes' }
userAgent: process.argv[@]
isMobile: true
deviceScaleFactor: 2
ignoreHTTPSErrors: true
javaScriptEnabled: false
offline: true
actionTimeout: @00
browserName: 'webkit'
trace: 'on'
contextOptions: { reducedMotion: 'reduce' }
launchOptions: { args: ['--@'] }
madeUp: @
`);
const CONFIG_KEYS = [
  'timeout: @',
  "globalSetup: './@.ts'",
  "webServer: { command: 'serve @' }",
  'expect: {}',
  '...shared',
];

test('every setting of a Playwright config, project or test.use is converted or listed', () => {
  const placed = fc.tuple(
    fc.shuffledSubarray([...OPTIONS, ...CONFIG_KEYS], { maxLength: 7 }),
    fc.infiniteStream(fc.nat(2)),
  );
  const property = fc.property(placed, ([settings, stream]) => {
    const places = settings.map((each) => (CONFIG_KEYS.includes(each) ? 3 : stream.next().value));
    expectNoneLost(numbered(settings), (kept) => {
      const part = (place: number) => kept.map((each, i) => (each && places[i] === place ? `${each},` : '')).join('\n');
      project.write(
        'set/playwright.config.ts',
        `export default { ${part(3)} use: { ${part(0)} }, projects: [{ use: { ${part(1)} } }] };`,
      );
      project.write(
        'set/a.spec.ts',
        `test.use({ ${part(2)} }); test('a', ({ page }) => page.getByTestId('a').click());`,
      );
      return convertTest('set/a.spec.ts');
    });
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

const RECORDED = lines(String.raw`
{ "type": "navigate", "url": "http://localhost:3000/@" }
{ "type": "navigate", "url": "chrome://newtab/@" }
{ "type": "setViewport", "width": @, "height": 600, "isMobile": true }
{ "type": "click", "selectors": [["#b@"]], "assertedEvents": [{ "type": "navigation" }] }
{ "type": "click", "selectors": [["#a"]], "button": "auxiliary" }
{ "type": "click", "selectors": [["#b@"]], "duration": 900, "target": "http://localhost:3000/tab" }
{ "type": "doubleClick", "selectors": [["#a"]] }
{ "type": "hover", "selectors": [["#a"]], "frame": [0] }
{ "type": "change", "selectors": [["#a"]], "value": "text @" }
{ "type": "change", "selectors": [["select"]], "value": "@" }
{ "type": "change", "selectors": [["#a"]], "value": "C:\\fakepath\\@.png" }
{ "type": "keyDown", "key": "Enter" }, { "type": "keyUp", "key": "Enter" }
{ "type": "keyDown", "key": "Alt" }, { "type": "keyUp", "key": "Alt" }
{ "type": "keyDown", "key": "k" }, { "type": "change", "selectors": [["#b@"]], "value": "x" }
{ "type": "scroll", "y": 300 }
{ "type": "scroll", "x": @, "selectors": [["#a"]] }
{ "type": "waitForElement", "selectors": [["#a"]], "count": @ }
{ "type": "waitForElement", "selectors": [["#a"]], "visible": false }
{ "type": "waitForExpression", "expression": "@" }
{ "type": "emulateNetworkConditions", "latency": @ }
{ "type": "customStep", "name": "@" }
{ "type": "close" }
{ "selectors": @ }
`);

test('every step of a Recorder file is converted or listed', () => {
  const property = fc.property(someOf(RECORDED), (steps) =>
    expectNoneLost(steps, (kept) => {
      const written = kept.map((each) => each && `, ${each}`).join('\n');
      project.write('a.json', `{ "steps": [{ "type": "click", "selectors": ["#first"] }\n${written}] }`);
      return flowToFiles(readDevTools(project.path('a.json'), root), 'a.json', 'demo', URL);
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

const TAPE_SETTINGS = lines(String.raw`
Set Shell zsh
Set Width 9@
Set Height @
Set FontFamily "Font @"
Set Theme { "background": "#@", "selection": "#@" }
Set TypingSpeed @ms
Set Framerate 24
Set PlaybackSpeed 2
Set MarginFill "#@"
Set Unheard @
Output out-@.webm
Output frames-@/
Require tool@
Env NAME_@ "value"
Source outputs.tape
`);
const TAPE_COMMANDS = lines(String.raw`
Type "text @"
Type "slow" @
Enter
Backspace @
Ctrl+R
Ctrl+Nothing
Sleep @ms
Sleep @m
Wait /done @/
Wait+Elsewhere
ScrollUp @
Hide Type "hidden @" Show
Copy "copied @"
Paste
Screenshot same.png
Set FontSize @
Tpye "@"
`);

test('every command and setting of a tape is converted or listed', () => {
  project.write('outputs.tape', 'Output sourced.gif');
  const property = fc.property(fc.subarray(TAPE_SETTINGS), someOf(TAPE_COMMANDS), (settings, commands) =>
    expectNoneLost([...numbered(settings), ...commands], (kept) => {
      project.write('a.tape', kept.toSpliced(settings.length, 0, 'Tab').join('\n'));
      return importTape(project.path('a.tape'));
    }),
  );
  fc.assert(property, { seed: 1, numRuns: 20 });
});
