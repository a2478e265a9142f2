import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { compareScreens } from '../../src/check/cells.js';
import { compareImages } from '../../src/check/pixels.js';
import { junitReport, markdownReport } from '../../src/check/reports.js';
import type { DemoCheck } from '../../src/check/types.js';

const VIEWPORT = { width: 400, height: 200 };

/** Thin slanted strokes, which are nearly all anti-aliasing, beside a button that covers a tenth of the page. */
function page({ shift = 0, button = '#d02020', ground = '#ffffff', ink = '#111' } = {}) {
  const strokes = Array.from({ length: 60 }, (_, i) => `M${10 + i * 6 + shift} ${20 + shift}l${(i % 5) + 1} 70`);
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="200"><rect width="400" height="200" fill="${ground}"/>
    <path d="${strokes.join('')}" stroke="${ink}" stroke-width="1.6"/><rect x="20" y="130" width="200" height="40" fill="${button}"/></svg>`;
  return sharp(Buffer.from(svg)).webp({ quality: 80, smartSubsample: true }).toBuffer();
}

const differ = async (change: Parameters<typeof page>[0], ignore: Parameters<typeof compareImages>[3] = []) =>
  compareImages(await page(), await page(change), VIEWPORT, ignore);

describe('comparing pictures', () => {
  it('takes edges drawn a fraction of a pixel away for the same picture', async () => {
    expect((await page()).equals(await page({ shift: 0.4 }))).toBe(false);
    expect((await differ({ shift: 0.4 })).percent).toBeLessThan(0.2);
  });

  it('notices a hue of the same brightness, and marks just that', async () => {
    const { percent, overlay } = await differ({ button: '#108010' });
    expect(percent).toBeGreaterThan(9.5);
    expect(percent).toBeLessThan(11.5);
    const marks = await sharp(await overlay())
      .raw()
      .toBuffer();
    const alphaAt = (x: number, y: number) => marks[(y * 400 + x) * 4 + 3];
    expect([alphaAt(100, 150)! > 0, alphaAt(300, 150)! > 0]).toEqual([true, false]);
  });

  it('notices a faint tint, and thin strokes in a new colour', async () => {
    expect((await differ({ ground: '#eef2ff' })).percent).toBeGreaterThan(50);
    expect((await differ({ ink: '#e11' })).percent).toBeGreaterThan(5);
  });

  it('leaves out ignored regions, also those that overhang the page', async () => {
    const ignore = [
      { x: -30, y: 128, width: 252, height: 500 },
      { x: 900, y: 0, width: 50, height: 50 },
    ];
    const { percent, ignoredPercent } = await differ({ button: '#108010' }, ignore);
    expect(percent).toBeLessThan(0.02);
    expect(ignoredPercent).toBeCloseTo(20.3, 0);
  });

  it("compares a terminal's text and colours", () => {
    const screen = (text: string, fg: number) => [[{ text: '$ test' }], [{ text, fg }]];
    expect(compareScreens(screen('pass', 2), screen('pass', 2)).percent).toBe(0);
    expect(compareScreens(screen('pass', 2), screen('pass', 1)).percent).toBe(40);
    expect(compareScreens(screen('pass', 2), screen('past', 2)).percent).toBe(10);
  });
});

it("keeps a user's text as text in the reports", () => {
  const target = '<b>"A" | @team & \u0007[x](y)';
  const step = { take: 'scene-1', sceneId: 'scene-1', action: 'click', target, percent: 9 };
  const demos: DemoCheck[] = [{ name: 'shop', status: 'changed', steps: [{ ...step, status: 'changed' }] }];
  expect(junitReport(demos)).toContain('click &lt;b&gt;&quot;A&quot; | @team &amp; [x](y)"');
  expect(markdownReport(demos)).toContain('click \\<b\\>"A" \\| @\u200bteam & \\[x\\](y) | changed |');
});
