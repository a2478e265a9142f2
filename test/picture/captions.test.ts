import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findFonts } from '../../src/render/look/style.js';
import { visualOrder } from '../../src/picture/typeface.js';
import { cutOf, demoOf, paintCut, isDark, isWhite, sceneOf, SIZE, spoken, timelineOf } from './support.js';

const PLAIN = { look: 'plain', cursorSize: 0, brand: { color: '#5050ff' } } as const;
const isLit = ([r, g, b]: number[]) => r === 0x50 && g === 0x50 && b === 255;
const saying = (text: string) => cutOf(sceneOf({ frames: 600, words: spoken(text) }));

describe('cues', () => {
  test('break at sentences and phrases', () => {
    const text =
      'Month end is here. Somewhere in your invoices, buried under everything that went right, are six awkward emails that nobody wants to write.';
    expect(timelineOf(saying(text)).scenes[0].cues.map(({ lines }) => lines)).toEqual([
      ['Month end is here.'],
      ['Somewhere in your invoices,', 'buried under everything that went right,'],
      ['are six awkward emails', 'that nobody wants to write.'],
    ]);
  });

  test('hold every word once, in at most two short lines, while it is spoken', () => {
    const word = fc.stringMatching(/^[a-z]{1,12}[,.]?$/);
    const size = fc.constantFrom(SIZE, { width: 540, height: 960 }, { width: 540, height: 540 });
    fc.assert(
      fc.property(fc.array(word, { minLength: 1, maxLength: 60 }), size, (words, each) => {
        const { cues } = timelineOf(saying(words.join(' ')), { captions: false }, each).scenes[0];
        expect(cues.flatMap(({ lines }) => lines).join(' ')).toBe(words.join(' '));
        cues.forEach((cue, i) => {
          expect(cue.lines.length).toBeLessThanOrEqual(2);
          expect(Math.max(...cue.lines.map((line) => line.length))).toBeLessThanOrEqual(42);
          expect(cue.startMs).toBeGreaterThanOrEqual(cues[i - 1]?.endMs ?? 0);
          expect(cue.startMs).toBeLessThanOrEqual(cue.words[0].startMs);
          expect(cue.endMs).toBeGreaterThanOrEqual(cue.words.at(-1)!.endMs);
        });
      }),
    );
  });
});

describe('captions in the picture', () => {
  const highlights = (text: string) => {
    const video = paintCut(saying(text), PLAIN);
    return text.split(' ').map((_, i) => video.at(350 + i * 300).find(isLit).x);
  };
  const order = (places: number[]) => places.map((x) => places.toSorted((a, b) => a - b).indexOf(x));

  test('light each word as it is spoken', () => {
    expect(order(highlights('One two three four.'))).toEqual([0, 1, 2, 3]);
  });

  test('run right to left, with a Latin name in its own order', () => {
    expect(order(highlights('افتح تطبيق Sooner Pro, ثم أرسل'))).toEqual([5, 4, 2, 3, 1, 0]);
    expect(visualOrder(['Say', 'שלום', 'עולם', 'twice'], 'ltr').map(({ index }) => index)).toEqual([0, 2, 1, 3]);
  });

  test('move to the top when the action is under them', () => {
    const plateWith = (y: number) => {
      const scene = sceneOf({ words: spoken('Press the button to send them all.') }, [
        { action: 'click', hitMs: 1000, box: { x: 580, y, width: 120, height: 40 } },
      ]);
      return paintCut(cutOf(scene), PLAIN).at(1000).find(isDark);
    };
    expect(plateWith(300).y).toBeGreaterThan(440);
    expect(plateWith(650).y + plateWith(650).height).toBeLessThan(100);
  });

  test('shrink to fit a word wider than the frame', () => {
    const plate = paintCut(saying('W'.repeat(90)), PLAIN)
      .at(700)
      .find((rgb) => !isWhite(rgb));
    expect(plate.x).toBeGreaterThan(10);
    expect(plate.width).toBeGreaterThan(800);
  });

  test('can be turned off', () => {
    const pixels = paintCut(saying('One two three.'), { ...PLAIN, captions: false }).at(700);
    expect(pixels.find(isWhite).count).toBe(SIZE.width * SIZE.height);
  });
});

describe('fonts', () => {
  test('the bundled font needs nothing installed for Latin, Greek and Cyrillic', () => {
    const { fonts, warnings } = findFonts(demoOf(), saying('“Łódź” — Привет κόσμε Việt'), []);
    expect(warnings).toEqual([]);
    expect(fonts.every(({ file }) => file.includes('inter'))).toBe(true);
  });

  test('Japanese and emoji get installed fonts, and are drawn as glyphs', () => {
    const { fonts, warnings } = findFonts(demoOf(), saying('請求 書類 🎉'));
    expect(warnings).toEqual([]);
    expect(fonts.filter(({ family }) => family.includes('Fallback'))).toHaveLength(2);
    // Missing glyphs would all be the same box.
    const [first, second] = ['請求', '書類'].map((text) => paintCut(saying(text), PLAIN).at(350).data);
    expect(first.equals(second)).toBe(false);
    expect(
      paintCut(saying('🎉'), PLAIN)
        .at(350)
        .find(([r, , b]) => r > b + 80).count,
    ).toBeGreaterThan(10);
  });

  test('a character that no font has is named in a warning', () => {
    const scene = sceneOf({ card: { kind: 'title', title: 'Hello 世界' } });
    expect(findFonts(demoOf(), cutOf(scene), []).warnings).toEqual([
      expect.stringMatching(/世 \(U\+4E16\).*brand\.font/),
    ]);
  });
});
