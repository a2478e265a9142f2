import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { findBrowser, launchOptions } from '../dist/record/browser.js';
import { argoProject, zoomPage } from './argo/project.mjs';
import { printTable } from './markdown.mjs';
import { findScroll, ssim } from './video.mjs';
import { demoflyProject, note } from './workspace.mjs';

const SCROLL_PX = 900;

/** A demo in which nothing moves but one scroll, so the scroll can be found in any tool's video. */
const scrollStory = (app) => ({
  narration: '## Scene 1\n\n<narration>The page is still, and now it moves. [pause: 2.5s] That is all.</narration>\n',
  actions: { 'scene-1': { start: app.longPage, steps: [{ scroll: SCROLL_PX, at: 'now it moves' }] } },
});

/** Lossless 1080p screenshots before and after the scroll, with the page laid out and its text drawn as the tool had it. */
async function screenshots(app, stem, zoomed) {
  const browser = await chromium.launch(zoomed ? { executablePath: findBrowser() } : launchOptions(findBrowser(), 1.5));
  try {
    const screen = zoomed
      ? { viewport: { width: 1920, height: 1080 } }
      : { viewport: { width: 1280, height: 720 }, deviceScaleFactor: 1.5 };
    const page = await browser.newPage({ ...screen, storageState: app.storageState });
    if (zoomed) await page.addInitScript(zoomPage);
    await page.goto(app.url + app.longPage, { waitUntil: 'networkidle' });
    await page.screenshot({ path: `${stem}-before.png` });
    await page.evaluate((top) => scrollTo(0, top), SCROLL_PX * (zoomed ? 1.5 : 1));
    await page.waitForTimeout(300);
    await page.screenshot({ path: `${stem}-after.png` });
  } finally {
    await browser.close();
  }
  return [`${stem}-before.png`, `${stem}-after.png`];
}

export async function benchPicture(app, { folder, argo }) {
  const story = scrollStory(app);
  const projects = {
    demofly: demoflyProject(join(folder, 'picture'), app, story, { look: 'plain', captions: false }),
    Argo: argo && argoProject(argo, app, story),
  };
  const rows = [];
  for (const [tool, project] of Object.entries(projects)) {
    if (!project) continue;
    note(`${tool}: smoothness and sharpness`);
    const { video } = await project.generate('--voice', 'slt');
    const { first, last, distinctFps } = await findScroll(video);
    const [before, after] = await screenshots(app, join(folder, tool), tool === 'Argo');
    const scores = [await ssim(video, Math.max(0, first - 10), before), await ssim(video, last + 15, after)];
    rows.push([tool, distinctFps.toFixed(1), last - first + 1, ...scores.map((score) => score.toFixed(4))]);
  }
  const head = [
    'Tool',
    'Distinct frames a second in a scroll',
    'Frames in the scroll',
    'SSIM before it',
    'SSIM after it',
  ];
  printTable(`${app.title}: smoothness and sharpness`, head, rows);
}
