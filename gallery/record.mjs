// Records a flow in real apps on the page of `demofly record`, and replays the files on a fresh copy of each.
// docs/gallery.md has the flags.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { chromium } from '@playwright/test';
import sirv from 'sirv';
import { findBrowser } from '../dist/record/browser.js';
import { findWords } from '../dist/scenes/browser/in-page/words.js';
import { ROOT } from '../scripts/system.mjs';
import { FLOWS } from './record-flows.mjs';
import { openRecorder, pointerAndKeys } from './recorder-page.mjs';

const CLI = join(ROOT, 'dist/cli/main.js');
/** A person looks at the page before they do the next thing. */
const GLANCE_MS = 500;
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    dir: { type: 'string', default: join(tmpdir(), 'demofly-gallery') },
    out: { type: 'string', default: join(tmpdir(), 'demofly-recorded') },
    build: { type: 'boolean', default: false },
  },
});

function copyApp(name, folder) {
  const built = join(flags.dir, name, 'public');
  if (!existsSync(built)) throw new Error(`Install it first: npm run gallery -- --install-only ${name}`);
  rmSync(folder, { recursive: true, force: true });
  cpSync(built, join(folder, 'public'), { recursive: true });
  writeFileSync(join(folder, 'demofly.yaml'), 'video: { size: 1280x720 }\n');
  return folder;
}

/** The eyes of the test, which only has a picture of the app that is being recorded. */
async function openSecondCopy(browser, folder) {
  const server = createServer(sirv(join(folder, 'public')));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const page = await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] });
  page.on('close', () => server.close().closeAllConnections());
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  const middle = async (find, across = 0.5, down = 0.5) => {
    const { x, y, width, height } = await find(page).boundingBox();
    return [Math.round(x + width * across), Math.round(y + height * down)];
  };
  const ends = async (words) => {
    await page.getByText(words).first().waitFor();
    const found = await page.locator(':root').evaluateHandle(findWords, words);
    return (await found.evaluate((each) => each.ends())).map(({ x, y }) => [x, y]);
  };
  return { page, middle, ends };
}

function bothHands(recorder, second) {
  const each =
    (name) =>
    async (...args) => {
      for (const hand of [second, recorder]) await hand[name](...args);
      await sleep(GLANCE_MS);
    };
  const hand = Object.fromEntries(Object.keys(second).map((name) => [name, each(name)]));
  return { ...hand, holding: (key, act) => second.holding(key, () => recorder.holding(key, act)) };
}

/** Gives the words that the app shows at the end of the flow. */
async function record(browser, name, folder) {
  const args = [CLI, 'record', name, '--url', 'public', '--no-open', ...(flags.build ? [] : ['--no-build'])];
  const child = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const [recorder, see] = await Promise.all([openRecorder(browser, child), openSecondCopy(browser, folder)]);
  try {
    await recorder.isRecording();
    await FLOWS[name].play(bothHands(recorder, pointerAndKeys(see.page)), see);
    const shown = await see.page.getByText(FLOWS[name].shows).textContent();
    await see.page.close();
    await sleep(2 * GLANCE_MS);
    await recorder.page.screenshot({ path: join(flags.out, `${name}.png`) });
    await recorder.button('Finish');
    const [code] = await closed;
    if (code !== 0) throw new Error(`record exited with ${code}.`);
    return shown;
  } finally {
    child.kill();
    await Promise.all([recorder.page.close(), see.page.close()]);
  }
}

async function tryApp(browser, name) {
  const folder = copyApp(name, join(flags.out, name));
  const shown = await record(browser, name, folder);
  const fresh = copyApp(name, join(flags.out, `${name}-fresh`));
  const sources = ['demo.yaml', 'narration.md', 'actions.yaml'].map((file) => join('demos', name, file));
  for (const file of sources) cpSync(join(folder, file), join(fresh, file));
  // The replay has to leave the app as the person did.
  appendFileSync(join(fresh, sources[2]), `    - wait: { text: ${JSON.stringify(shown)} }\n      timeout: 8s\n`);
  const options = { cwd: fresh, stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8' };
  const { steps, error } = JSON.parse(spawnSync(process.execPath, [CLI, 'verify', name, '--json'], options).stdout);
  if (error) throw new Error(error.message);
  return `${steps.length - 1} steps replay, and end on "${shown}"`;
}

const names = positionals.length > 0 ? positionals : Object.keys(FLOWS);
const unknown = names.find((name) => !Object.hasOwn(FLOWS, name));
if (unknown) throw new Error(`There is no flow for "${unknown}". Use one of: ${Object.keys(FLOWS).join(', ')}.`);
mkdirSync(flags.out, { recursive: true });
const browser = await chromium.launch({ executablePath: findBrowser() });
for (const name of names) {
  try {
    console.log(`ok     ${name}: ${await tryApp(browser, name)}`);
  } catch (error) {
    console.log(`FAILED ${name}: ${error.message}`);
    process.exitCode = 1;
  }
}
await browser.close();
console.log(flags.out);
