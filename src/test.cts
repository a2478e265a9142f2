// `demofly/test`. CommonJS, so that specs load in any project, whatever its module type; the recorder itself is imported late.
import playwright = require('@playwright/test');
import type { Locator, Page, PlaywrightTestConfig } from '@playwright/test';
import type { DemoFixture, StepTarget } from './scenes/browser/fixture.js' with { 'resolution-mode': 'import' };
import type { WorkerJob } from './scenes/browser/runner/worker.js' with { 'resolution-mode': 'import' };

const test = playwright.test.extend<{ demo: DemoFixture }, { demoflyJob: WorkerJob }>({
  demoflyJob: [
    // oxlint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, use, { project }) => {
      const { withJob } = await import('./scenes/browser/runner/worker.js');
      await withJob(project.testDir, playwright.devices, use);
    },
    { scope: 'worker', timeout: 0 },
  ],
  launchOptions: [
    ({ launchOptions, demoflyJob }, use) => use(demoflyJob.launchOptions(launchOptions)),
    { scope: 'worker' },
  ],
  context: ({ browser, userAgent, demoflyJob }, use) => demoflyJob.withContext(browser, userAgent, use),
  demo: [({ page, demoflyJob }, use, testInfo) => demoflyJob.withDemo(page, testInfo, use), { auto: true, timeout: 0 }],
});

/** A Playwright config for a demo's folder. */
function defineDemoConfig(config: PlaywrightTestConfig = {}): PlaywrightTestConfig {
  return playwright.defineConfig({
    testDir: 'scenes',
    outputDir: '.tmp/playwright',
    // Steps have their own time-outs, and demofly stops a spec that goes quiet.
    timeout: 0,
    workers: 1,
    ...config,
    build: { external: [`${__dirname.replaceAll('\\', '/')}/**`, ...(config.build?.external ?? [])] },
  });
}

const { expect } = playwright;

export { test, expect, defineDemoConfig };
export type { DemoFixture, Locator, Page, StepTarget };
