import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from '@playwright/test';
import { findBrowser } from '../../record/browser.js';
import { writeAtomic } from '../../util/files.js';
import { escapeAttribute, escapeMarkup } from '../../util/markup.js';
import { demoLanguage } from '../../voice/choose-voice.js';
import type { RenderJob } from '../job.js';
import { paintGuide, planGuide, type GuideSection } from './guide.js';

const TIMEOUT_MS = 120_000;

const STYLE = `
@page { size: A4; margin: 16mm 20mm }
body { margin: 0; color: #17171c; font-size: 10.5pt; line-height: 1.5; overflow-wrap: anywhere }
h1 { margin: 0 0 4mm; padding-bottom: 3mm; border-bottom: 2pt solid var(--accent); font-size: 24pt; line-height: 1.2 }
h2 { margin: 7mm 0 2mm; font-size: 15pt }
h3 { margin: 0; font-size: 11.5pt }
h2, h2 + p { break-after: avoid }
p { margin: 1mm 0; color: #44444f }
figure { margin: 5mm 0; break-inside: avoid }
img { display: block; max-width: 100%; max-height: 84mm; margin-top: 2mm; border: 0.5pt solid #d5d5dd; border-radius: 2mm }`;

function sectionHtml({ title, intro, steps }: GuideSection, images: Map<number, string>): string {
  const paragraph = (text: string): string => text && `<p dir="auto">${escapeMarkup(text)}</p>`;
  const figures = steps.map(
    ({ number, instruction, text }) => `<figure><h3>${number}. ${escapeMarkup(instruction)}</h3>${paragraph(text)}
      <img src="${pathToFileURL(images.get(number)!).href}" alt="${escapeAttribute(instruction)}"></figure>`,
  );
  const body = paragraph(intro) + figures.join('');
  return body && `<h2 dir="auto">${escapeMarkup(title)}</h2>${body}`;
}

/** Prints the guide with the browser, which lays out every script and gives the PDF real text and an outline. */
export async function writeGuidePdf(job: RenderJob, file: string): Promise<void> {
  const guide = planGuide(job.cut);
  const images = await paintGuide(job, guide, join(job.scratch, 'guide'));
  const { fonts, timeline } = job.input();
  const faces = fonts.map(
    ({ family, weight, file: font }) =>
      `@font-face { font-family: "${family}"; font-weight: ${weight}; src: url("${pathToFileURL(font).href}") }`,
  );
  const families = (heading: boolean): string =>
    [
      ...fonts.filter(({ family }) => /heading/i.test(family) === heading).map(({ family }) => `"${family}"`),
      'sans-serif',
    ].join();
  const title = escapeMarkup(job.cut.title);
  const source = join(job.scratch, 'guide.html');
  writeFileSync(
    source,
    `<!doctype html><html lang="${escapeAttribute(demoLanguage(job.demo))}" style="--accent: ${timeline.style.theme.accent}">
    <meta charset="utf-8"><title>${title}</title>
    <style>${faces.join('\n')} body { font-family: ${families(false)} } h1, h2, h3 { font-family: ${families(true)} }${STYLE}</style>
    <h1 dir="auto">${title}</h1>${guide.map((section) => sectionHtml(section, images)).join('')}</html>`,
  );

  const browser = await chromium.launch({
    executablePath: findBrowser(job.demo.settings.browser),
    handleSIGINT: false,
  });
  // Printing has no time-out of its own, but fails when the browser closes.
  const timer = setTimeout(() => void browser.close(), TIMEOUT_MS);
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(source).href);
    await page.evaluate(() => document.fonts.ready);
    writeAtomic(file, await page.pdf({ preferCSSPageSize: true, printBackground: true, tagged: true, outline: true }));
  } finally {
    clearTimeout(timer);
    await browser.close();
  }
}
