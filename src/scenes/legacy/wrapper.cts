// Stands in for '@playwright/test' in the Demofly plugin's specs, and films them as they run at their own pace.
// It is CommonJS and imports nothing of ours, so that it loads under any project's Playwright config.
import fs = require('node:fs');
import path = require('node:path');
import type { BrowserContext, Page } from '@playwright/test';
import type { Input, PluginEvent, PluginJob } from './events.js' with { 'resolution-mode': 'import' };

// By its folder, because its name now leads here.
const playwright = require(
  path.dirname(require.resolve('@playwright/test/package.json')),
) as typeof import('@playwright/test');

const job = JSON.parse(process.env.DEMOFLY_PLUGIN_JOB!) as PluginJob;
const MARKER = /DEMOFLY\|([^|\n]+)\|([^|\n]+)\|(.*)\|[\d.]+/g;
/** The newest open page is the one on screen. */
const filmed: { page: Page; ready: Promise<void>; last?: Extract<PluginEvent, { type: 'frame' }> }[] = [];
let frames = 0;

function log(event: PluginEvent): void {
  fs.appendFileSync(path.join(job.dir, 'events.jsonl'), `${JSON.stringify(event)}\n`);
}

/** A marker's own time counts from wherever its spec chose, so it is timed here, on the frames' clock. */
function listenForMarkers(): void {
  const write = process.stdout.write.bind(process.stdout) as (...args: unknown[]) => boolean;
  process.stdout.write = (...args: unknown[]): boolean => {
    for (const [, scene, action, target] of String(args[0]).matchAll(MARKER))
      log({ type: 'marker', ms: Date.now(), scene: scene!, action: action!, target: target! });
    return write(...args);
  };
}

/** Runs in the page. */
function watchPage(hide: string[]): void {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(hide.map((selector) => `${selector} { display: none !important }`).join('\n'));
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
  if (window !== window.top) return;
  const types = { pointerdown: 'down', pointermove: 'move', keydown: 'key', beforeinput: 'key' } as const;
  for (const [name, type] of Object.entries(types)) {
    const listener = (event: Event): void => {
      const [element] = event.composedPath();
      if (!event.isTrusted || !(element instanceof Element)) return;
      const { x, y, width, height } = (element.closest('a, button, label') ?? element).getBoundingClientRect();
      const box = width * height < innerWidth * innerHeight * 0.5 ? { x, y, width, height } : undefined;
      const position = event instanceof MouseEvent ? { x: event.clientX, y: event.clientY } : undefined;
      const report = Reflect.get(window, 'demoflyInput') as (input: Input, ms: number) => Promise<void>;
      void report({ type, position, box }, performance.timeOrigin + event.timeStamp);
    };
    window.addEventListener(name, listener, true);
  }
}

function film(page: Page): Promise<void> {
  const known = filmed.find((each) => each.page === page);
  if (known) return known.ready;
  const start = async (): Promise<void> => {
    const session = await page.context().newCDPSession(page);
    session.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
      session.send('Page.screencastFrameAck', { sessionId }).catch(() => undefined);
      const file = `${process.pid}-${frames++}.jpg`;
      fs.writeFileSync(path.join(job.dir, file), data, 'base64');
      const viewport = page.viewportSize() ?? { width: metadata.deviceWidth, height: metadata.deviceHeight };
      const ms = metadata.timestamp ? metadata.timestamp * 1000 : Date.now();
      entry.last = { type: 'frame', ms, file, url: page.url(), viewport };
      if (filmed.at(-1) === entry) log(entry.last);
    });
    await session.send('Page.startScreencast', { format: 'jpeg', quality: 93 });
  };
  const entry: (typeof filmed)[number] = { page, ready: start() };
  filmed.push(entry);
  page.once('close', () => {
    filmed.splice(filmed.indexOf(entry), 1);
    const behind = filmed.at(-1)?.last;
    log(behind ? { ...behind, ms: Date.now() } : { type: 'end', ms: Date.now() });
  });
  return entry.ready;
}

async function watch(context: BrowserContext): Promise<BrowserContext> {
  await context.exposeFunction('demoflyInput', (input: Input, ms: number) => {
    // A spec may have set the page's clock.
    const late = Date.now() - ms;
    log({ ...input, ms: late > -50 && late < 2000 ? ms : Date.now() });
  });
  await context.addInitScript(watchPage, job.hide);
  // A pop-up may close before it can be filmed.
  context.on('page', (page) => void film(page).catch(() => undefined));
  const newPage = context.newPage.bind(context);
  context.newPage = async () => {
    const page = await newPage();
    await film(page);
    return page;
  };
  return context;
}

const test = playwright.test.extend<{ onlyInChromium: void }>({
  browser: [
    async ({ playwright: { chromium }, launchOptions }, use) => {
      listenForMarkers();
      const args = [...job.launch.args, ...(launchOptions.args ?? [])];
      const browser = await chromium.launch({ ...launchOptions, ...job.launch, args, channel: undefined });
      const newContext = browser.newContext.bind(browser);
      const ours = {
        recordVideo: undefined,
        deviceScaleFactor: job.scale,
        ...(job.baseURL && { baseURL: job.baseURL }),
      };
      browser.newContext = async (options) => watch(await newContext({ ...options, ...ours }));
      await use(browser);
      await browser.close();
    },
    { scope: 'worker', timeout: 120_000 },
  ],
  // Playwright's own context would record its blurry video as well.
  context: async ({ browser }, use) => {
    const context = await browser.newContext();
    await use(context);
    // The last thing done may not have been drawn yet.
    await new Promise((resolve) => setTimeout(resolve, 250));
    await context.close();
  },
  onlyInChromium: [
    async ({ browserName }, use, testInfo) => {
      testInfo.skip(browserName !== 'chromium');
      await use();
    },
    { auto: true },
  ],
});

const { expect, defineConfig, devices, chromium, request, selectors, errors, mergeTests, mergeExpects } = playwright;

export { test, expect, defineConfig, devices, chromium, request, selectors, errors, mergeTests, mergeExpects };
export default test;
