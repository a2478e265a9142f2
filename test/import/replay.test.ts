import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { chromium } from '@playwright/test';
import { expect, onTestFinished, test } from 'vitest';
import { findBrowser, launchOptions } from '../../src/record/browser.js';
import { makeProject } from '../support/project.js';

const BODY = `
await page.goto(origin);
await page.reload();
await page.getByRole('button', { name: 'Add', exact: true }).nth(1).click({ modifiers: ['Shift'] });
await page.keyboard.down('Alt');
await page.locator('li').nth(2).click();
await page.keyboard.up('Alt');
await page.getByRole('listitem').filter({ has: page.getByText(/ne+w/), hasNotText: 'Jam' }).click();
await page.getByText('Delete').click();
page.on('dialog', (dialog) => dialog.accept());
await page.getByText('Delete').click();
const box = await page.locator('#pad').boundingBox();
await page.mouse.move(box.x + 20, box.y + 20);
await page.mouse.down();
await page.mouse.move(box.x + 80, box.y + 100);
await page.mouse.move(box.x + 150, box.y + 30);
await page.mouse.up();
await page.mouse.click(200, 60);
await page.locator('#pad').hover();
await page.mouse.wheel(0, 120);
await page.getByLabel('Note').click();
await page.keyboard.type(' Ada');
await page.getByLabel('Link').click();
await page.evaluate(() => navigator.clipboard.writeText('pasted'));
await page.keyboard.press('ControlOrMeta+v');
await page.getByRole('slider').fill('80');
await page.getByText('Some words', { exact: true }).selectText();
await page.keyboard.press('Escape');
`;

test('an imported test does to the page what Playwright does', async () => {
  const html = readFileSync(new URL('fixtures/gestures.html', import.meta.url));
  const log: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    if (url.startsWith('/log?')) log.push(decodeURIComponent(url.slice('/log?'.length)));
    response.setHeader('content-type', 'text/html').end(html);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const project = makeProject({
    'run.mjs': `export default async (page, origin) => {${BODY}};`,
    'a.spec.ts': `const origin = '${origin}'; test('a', async ({ page }) => {${BODY}});`,
  });
  const browser = await chromium.launch(launchOptions(findBrowser()));
  onTestFinished(async () => {
    await browser.close();
    server.close();
    project.remove();
  });

  const { default: run } = await import(project.path('run.mjs'));
  await run(await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] }), origin);
  await expect.poll(() => log, { timeout: 30_000 }).toContain('Dear Ada,pasted,80 120 Some words');
  const expected = log.splice(0).sort();
  expect(expected).toEqual(expect.arrayContaining(['reload', 'sure false', 'sure true', 'up 150,30 true']));

  expect((await project.ok(['import', 'a.spec.ts'])).unconverted).toEqual([]);
  await project.ok(['verify', 'a']);
  expect(log.sort()).toEqual(expected);
});
