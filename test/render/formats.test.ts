import { existsSync, readFileSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from '@playwright/test';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { CutTerminal } from '../../src/edit/cut.js';
import { findBrowser } from '../../src/record/browser.js';
import { extraImagesAreWhole } from '../../src/render/formats/extra-images.js';
import { planGuide } from '../../src/render/formats/guide.js';
import { listOutputs } from '../../src/render/outputs.js';
import {
  BUTTON,
  HIT_FRAME,
  PACKAGED_FFMPEG,
  PANEL,
  PANEL_COLORS,
  colorDistance,
  cutOf,
  describeFile,
  framesOf,
  makeDemo,
  pixelAt,
  samplesOf,
  wordsOf,
} from './support.js';

const { project, render, scene, output, open, said } = makeDemo('look: plain\ncaptions: false');
const TITLE = '</title><b>Tidy</b> & "sure" *now*';
const still = {
  ...scene(1).steps[0]!,
  action: 'screenshot',
  index: 1,
  anchor: undefined,
  hitMs: 1500,
  box: undefined,
} as const;
const stills = [
  { ...still, target: '../Sent panel', crop: { x: 0, y: 100, width: 200, height: 120 } },
  { ...still, target: 'marked', box: BUTTON, label: 'Send' },
];
const second = scene(2, { hero: true, words: wordsOf('</script> 2. Now *send* it.', 480) });
const cut = cutOf([scene(1, { steps: [...scene(1).steps, ...stills] }), second], TITLE);

async function imageOf(name: string, page = 0) {
  const { data, info } = await sharp(readFileSync(output(name)), { page })
    .removeAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { ...info, data, at: (x: number, y: number) => pixelAt(data, { x, y }, info.width) };
}

const darkPixels = (rgb: Uint8Array, fromRow: number) =>
  rgb.subarray(fromRow * 640 * 3).filter((value) => value < 100).length;

beforeAll(() => render(cut, { format: 'webm, GIF,webp 9x16,1:1,pdf,html', ffmpeg: PACKAGED_FFMPEG }));
afterAll(project.remove);

test('webm has the same frames, sound and chapters', () => {
  expect(describeFile(output('final.webm'))).toMatch(/Part 2[^]*vp9.*bt709[^]*opus/);
  const frames = framesOf(output('final.webm'));
  expect(frames).toHaveLength(118);
  expect(colorDistance(pixelAt(frames[HIT_FRAME]!, PANEL), PANEL_COLORS[1]!)).toBeLessThan(8);
  const onset = samplesOf(output('final.webm')).findIndex((sample) => Math.abs(sample) > 0.03);
  expect(Math.abs(onset / 48 - 700)).toBeLessThan(10);
});

test('the colours are tagged as sRGB, in the stream and in the container', () => {
  for (const name of ['final.mp4', 'final.webm'])
    expect(describeFile(output(name))).toContain('bt709/bt709/iec61966-2-1');
  const mp4 = readFileSync(output('final.mp4'));
  expect([...mp4.subarray(mp4.indexOf('colrnclx') + 8).subarray(0, 7)]).toEqual([0, 1, 0, 13, 0, 1, 0]);
});

test.each(['final.gif', 'final.webp'])(
  '%s lasts as long as the video, and has captions although the video has none',
  async (name) => {
    const { delay, loop } = await sharp(readFileSync(output(name)), { animated: true }).metadata();
    const pageAt = (ms: number) => delay!.findIndex((each) => (ms -= each) < 0);
    expect(loop).toBe(0);
    expect(Math.abs(delay!.reduce((sum, each) => sum + each) - 3933)).toBeLessThan(140);
    const image = await imageOf(name, pageAt(900));
    expect(colorDistance(image.at(PANEL.x, PANEL.y), PANEL_COLORS[1]!)).toBeLessThan(8);
    expect(colorDistance(image.at(20, 20), [255, 255, 255])).toBeLessThan(5);
    expect(darkPixels(image.data, 280)).toBeGreaterThan(1000);
    expect(darkPixels(framesOf(output('final.mp4'))[27]!, 280)).toBe(0);
  },
);

test('a GIF steps down until it is under its cap, or says that it cannot', async () => {
  const cap = Math.round(statSync(output('final.gif')).size * 0.0006);
  const options = { files: [output('final.gif')] };
  await render(cut, { format: 'gif', gif: { maxSize: `${cap} kB` }, ffmpeg: PACKAGED_FFMPEG }, options);
  const { size } = statSync(output('final.gif'));
  expect(size).toBeLessThanOrEqual(cap * 1000);
  expect(size).toBeGreaterThan(cap * 500);
  expect(said.at(-1)).toMatch(/final.gif fits under \d+ kB at \d+ pixels wide/);
  const tiny = render(cut, { format: 'gif', gif: { maxSize: '1kB' }, ffmpeg: PACKAGED_FFMPEG }, options);
  await expect(tiny).rejects.toThrow('final.gif is over 1 kB');
  expect(statSync(output('final.gif')).size).toBe(size);
});

test.each([
  ['final-9x16.mp4', 360, 640],
  ['final-1x1.mp4', 360, 360],
])('%s is reframed around the click, not letterboxed', (name, width, height) => {
  expect(describeFile(output(name))).toMatch(new RegExp(`${width}x${height}[^]*aac`));
  const frame = framesOf(output(name), { width, height })[HIT_FRAME - 1]!;
  let button = 0;
  for (let i = 0; i < frame.length; i += 3)
    if (colorDistance([...frame.subarray(i, i + 3)], [51, 51, 68]) < 8) button++;
  // Fitted whole into the frame, the button would cover a third of this.
  expect(button).toBeGreaterThan(BUTTON.width * BUTTON.height * 0.6);
});

test("the poster shows the hero scene's result", async () => {
  const poster = await imageOf('poster.png');
  expect([poster.width, poster.height, poster.at(PANEL.x, PANEL.y)]).toEqual([640, 360, PANEL_COLORS[2]]);
});

test('the guide numbers the steps, words them from the narration and marks each target', async () => {
  const guide = readFileSync(output('guide.md'), 'utf8');
  expect(guide).toContain('# \\</title\\>\\<b\\>Tidy\\</b\\> & "sure" \\*now\\*\n');
  expect(guide).toContain(
    '## Part 1\n\nPart 1.\n\n1. **Click “Send”**\n\n   Now send it.\n\n   ![Click “Send”](guide/step-01.png)',
  );
  expect(guide).toContain('2. **Click “Send”**\n\n   Now \\*send\\* it.');
  const image = await imageOf('guide/step-02.png');
  expect(image.at(PANEL.x * 2, PANEL.y * 2)).toEqual(PANEL_COLORS[1]);
  const belowButton = Array.from({ length: 24 }, (_, i) => image.at(960, (BUTTON.y + BUTTON.height) * 2 + i));
  expect(belowButton.some(([red, , blue]) => blue! - red! > 60)).toBe(true);
  const pdf = readFileSync(output('guide.pdf'), 'latin1');
  expect(pdf).toMatch(/^%PDF[^]*\/Title \(Part 2\)[^]*%%EOF\s*$/);
  expect(pdf.match(/\/Subtype \/Image\s+\/Width 1280/g)!.length).toBeGreaterThanOrEqual(2);
});

test('a sentence about two steps is shared between them, and selectors stay out of the guide', () => {
  const words = wordsOf('Name it, then pick a tone.', 0).map((word, i) =>
    i === 1 ? { ...word, breakAfter: 'clause' as const } : word,
  );
  const step = (action: 'type' | 'select', target: string, word: number) => ({
    ...scene(1).steps[0]!,
    action,
    target,
    anchor: { phrase: '', word },
  });
  const [section] = planGuide(
    cutOf([scene(1, { words, steps: [step('type', 'Name', 0), step('select', 'form > select.tone', 3)] })]),
  );
  expect(section!.steps.map(({ instruction, text }) => [instruction, text])).toEqual([
    ['Fill in “Name”', 'Name it.'],
    ['Choose from the marked item', 'Then pick a tone.'],
  ]);
});

test('the guide names the text that a terminal highlights, but not a pattern', () => {
  const steps = ['server.js', '/http:\\S+/'].map((target) => ({
    ...scene(1).steps[0]!,
    action: 'highlight' as const,
    target,
  }));
  const [section] = planGuide(cutOf([scene(1, { steps, terminal: {} as CutTerminal })]));
  expect(section!.steps.map(({ instruction }) => instruction)).toEqual([
    'Look at “server.js”',
    'Look at the marked text',
  ]);
});

test.each([
  ['poster,guide', 'mp4'],
  ['html,gif', 'gif'],
])('the first output of --format %s, which is reported as the video, is the %s', (format, first) => {
  expect(listOutputs(open({ format }))[0]!.name).toBe(first);
});

describe('the player', () => {
  test('plays from disk, seeks by keyboard and transcript, and follows the words', async () => {
    const browser = await chromium.launch({ executablePath: findBrowser() });
    try {
      const page = await browser.newPage();
      const errors: Error[] = [];
      page.on('pageerror', (error) => errors.push(error));
      await page.goto(`${pathToFileURL(output('index.html')).href}#t=0.85`);
      expect([await page.title(), await page.getByRole('heading', { level: 1 }).textContent()]).toEqual([TITLE, TITLE]);
      await expect.poll(() => page.locator('.spoken').textContent()).toBe('send');
      const shown = async () => {
        await page.waitForFunction(
          'document.querySelector("video").readyState >= 2 && !document.querySelector("video").seeking',
        );
        const video = page.locator('video');
        const { width } = (await video.boundingBox())!;
        const { data, info } = await sharp(await video.screenshot())
          .removeAlpha()
          .raw()
          .toBuffer({ resolveWithObject: true });
        return pixelAt(data, { x: Math.round(width * 0.15), y: Math.round(info.height * 0.4) }, info.width);
      };
      expect(colorDistance(await shown(), PANEL_COLORS[1]!)).toBeLessThan(16);

      const chapter = page.getByRole('navigation', { name: 'Chapters' }).getByRole('link', { name: 'Part 2' });
      await chapter.press('Enter');
      expect(await chapter.getAttribute('aria-current')).toBe('true');
      await page.waitForFunction('document.querySelector("video").ended');
      expect(await page.locator('#transcript [aria-current]').textContent()).toBe('Now *send* it.');
      expect(colorDistance(await shown(), PANEL_COLORS[2]!)).toBeLessThan(16);

      await page.getByRole('region', { name: 'Transcript' }).getByRole('link', { name: 'Now send it.' }).click();
      expect(await page.evaluate('document.querySelector("video").currentTime')).toBeLessThan(1.9);
      expect(page.url()).toMatch(/#t=0\.7$/);
      const captions = await page.evaluate(() =>
        [...document.querySelector('video')!.textTracks[0]!.cues!].map(
          (cue) => (cue as VTTCue).getCueAsHTML().textContent,
        ),
      );
      expect(captions.join(' ')).toContain('</script> 2.');
      expect(errors).toEqual([]);
    } finally {
      await browser.close();
    }
  });
});

test('screenshot steps are saved by name, noticed when damaged, and removed with their step', async () => {
  expect(readdirSync(output('screenshots'))).toEqual(['Sent-panel.png', 'marked.png']);
  const panel = await imageOf('screenshots/Sent-panel.png');
  expect([panel.width, panel.height, panel.at(0, 0), panel.at(399, 239)]).toEqual([
    400,
    240,
    PANEL_COLORS[1],
    PANEL_COLORS[1],
  ]);
  expect(extraImagesAreWhole(open(), output('final.mp4'))).toBe(true);
  truncateSync(output('screenshots/marked.png'), 100);
  expect(extraImagesAreWhole(open(), output('final.mp4'))).toBe(false);

  await render(cutOf([scene(1), second]), { ffmpeg: PACKAGED_FFMPEG }, { audio: false });
  expect(existsSync(output('screenshots/Sent-panel.png'))).toBe(false);
});

test.each([
  [{ format: 'mp4,giff' }, /"giff" is not a format. Did you mean "gif"/],
  [{ gif: { maxSize: 10 } }, /write it like 10MB/],
])('%j is refused', (flags, message) => {
  expect(() => open(flags)).toThrow(expect.objectContaining({ fix: expect.stringMatching(message) }));
});
