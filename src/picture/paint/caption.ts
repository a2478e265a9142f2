import { inkOn, lifted } from '../color.js';
import { badgeBox, captionBox, captionMetrics } from '../layout.js';
import { textDirection, mainDirection, visualOrder } from '../typeface.js';
import type { CaptionWord, Context, FrameState } from '../types.js';
import type { Box } from '../../util/geometry.js';
import { fillRounded, stroke, trace, type Kit, type Layer } from './kit.js';
import { drawCentred, drawText } from './text.js';

const PLATE = 'rgba(13,14,22,0.94)';

interface SetLine {
  width: number;
  /** From left to right. `word` is the index of the word that a piece shows, and absent for loose punctuation. */
  pieces: { text: string; word?: number; direction: 'ltr' | 'rtl'; x: number; width: number }[];
}

/** Words are set one by one, so the spoken one can be marked without moving the others. */
function setLine(kit: Kit, words: CaptionWord[], base: 'ltr' | 'rtl', size: number): SetLine {
  // Punctuation after a foreign word belongs to the sentence around it, which may put it at the far end of the name.
  const parts = words.flatMap(({ text, joined }, word): (CaptionWord & { word?: number })[] => {
    const stop = (textDirection(text) ?? base) === base ? -1 : text.search(/[.,:;!?،؛؟]+$/);
    if (stop <= 0) return [{ text, joined, word }];
    return [
      { text: text.slice(0, stop), joined, word },
      { text: text.slice(stop), joined: true },
    ];
  });
  const order = visualOrder(
    parts.map(({ text }) => text),
    base,
  );
  const line: SetLine = { width: 0, pieces: [] };
  order.forEach(({ index, direction }, i) => {
    const { text, word } = parts[index]!;
    const spaced = i > 0 && !parts[Math.max(index, order[i - 1]!.index)]!.joined;
    const x = line.width + (spaced ? size * 0.32 : 0);
    const width = kit.measure(text, 'text', size);
    line.pieces.push({ text, word, direction, x, width });
    line.width = x + width;
  });
  return line;
}

function plateLayer(box: Box, radius: number, color: string, opacity: number): Layer {
  return {
    key: `plate ${color} ${opacity}`,
    box,
    draw(ctx) {
      ctx.globalAlpha = opacity;
      fillRounded(ctx, box, radius, color);
    },
  };
}

export function captionLayers(kit: Kit, caption: NonNullable<FrameState['caption']>): Layer[] {
  const { words, wrapAt, spoken, opacity } = caption;
  const { style } = kit;
  const { fontSize, lineHeight, padding } = captionMetrics(style);
  const base = mainDirection(words.map(({ text }) => text));
  const rows = wrapAt ? [words.slice(0, wrapAt), words.slice(wrapAt)] : [words];
  const set = (size: number): SetLine[] => rows.map((row) => setLine(kit, row, base, size));
  const widest = (lines: SetLine[]): number => Math.max(...lines.map(({ width }) => width));
  const room = style.size.width * 0.95 - 2 * padding.width;
  const size = Math.max(1, Math.min(fontSize, Math.floor((fontSize * room) / widest(set(fontSize)))));
  const lines = set(size);
  const plate = captionBox(style, widest(lines), lines.length, caption);
  const lit = lifted(style.theme.accent);
  const layers = [plateLayer(plate, fontSize * 0.46, PLATE, opacity)];
  lines.forEach((line, row) => {
    const top = plate.y + padding.height + row * lineHeight;
    for (const { text, word, direction, x, width } of line.pieces) {
      const at = { x: Math.round(plate.x + (plate.width - line.width) / 2 + x), y: top + lineHeight / 2 };
      const isSpoken = word !== undefined && word + (row > 0 ? wrapAt! : 0) === spoken;
      const color = isSpoken ? inkOn(lit) : '#ffffff';
      if (isSpoken) {
        // It goes under every word, as letters that are joined reach into it.
        const pad = Math.round(size * (words.some(({ joined }) => joined) ? 0.04 : 0.16));
        const chip = { x: at.x - pad, y: top, width: Math.round(width) + 2 * pad, height: lineHeight };
        layers.splice(1, 0, plateLayer(chip, size * 0.24, lit, opacity));
      }
      layers.push({
        key: `word ${color} ${opacity} ${direction} ${text}`,
        box: {
          x: at.x - size * 0.12,
          y: top - size * 0.2,
          width: width + size * 0.24,
          height: lineHeight + size * 0.4,
        },
        draw(ctx) {
          ctx.globalAlpha = opacity;
          drawText(ctx, kit, text, at, { role: 'text', size, color }, direction);
        },
      });
    }
  });
  return layers;
}

/** Key symbols that the bundled font lacks, around 0,0. */
const SYMBOLS: Record<string, string> = {
  '⌘':
    'M-4 -8 L-4 8 C-4 13.3 -12 13.3 -12 8 Q-12 4 -8 4 L8 4 C13.3 4 13.3 12 8 12 Q4 12 4 8 L4 -8 ' +
    'C4 -13.3 12 -13.3 12 -8 Q12 -4 8 -4 L-8 -4 C-13.3 -4 -13.3 -12 -8 -12 Q-4 -12 -4 -8',
  '↑': 'M0 11 L0 -11 M-8 -3 L0 -11 L8 -3',
  '↓': 'M0 -11 L0 11 M-8 3 L0 11 L8 3',
  '←': 'M11 0 L-11 0 M-3 -8 L-11 0 L-3 8',
  '→': 'M-11 0 L11 0 M3 -8 L11 0 L3 8',
};

function drawKey(ctx: Context, kit: Kit, key: string, cap: Box, size: number): void {
  const { unit } = kit;
  const face = { ...cap, height: cap.height - 5 * unit };
  const centre = { x: face.x + face.width / 2, y: face.y + face.height / 2 };
  fillRounded(ctx, cap, 13 * unit, '#aeb1bf');
  fillRounded(ctx, face, 13 * unit, '#fafafc');
  if (!Object.hasOwn(SYMBOLS, key)) return drawCentred(ctx, kit, key, centre, { role: 'text', size, color: '#191b24' });
  ctx.save();
  ctx.translate(centre.x, centre.y);
  ctx.scale(unit, unit);
  trace(ctx, SYMBOLS[key]!);
  stroke(ctx, '#191b24', 2.8);
  ctx.restore();
}

export function badgeLayer(kit: Kit, { keys, amount, ...place }: NonNullable<FrameState['badge']>): Layer {
  const { unit } = kit;
  const [size, gap, padding] = [Math.round(32 * unit), 10 * unit, 14 * unit];
  const widths = keys.map((key) =>
    Math.max(68 * unit, key.length > 1 ? kit.measure(key, 'text', size) + 44 * unit : 0),
  );
  const width = widths.reduce((sum, each) => sum + each + gap, 2 * padding - gap);
  const resting = badgeBox(kit.style, width, place);
  const box = { ...resting, y: resting.y + Math.round((1 - amount) * 12 * unit) };
  return {
    key: JSON.stringify([keys, amount]),
    box,
    draw(ctx) {
      ctx.globalAlpha = amount;
      fillRounded(ctx, box, 24 * unit, PLATE);
      let x = box.x + padding;
      keys.forEach((key, i) => {
        drawKey(ctx, kit, key, { x, y: box.y + padding, width: widths[i]!, height: box.height - 2 * padding }, size);
        x += widths[i]! + gap;
      });
    },
  };
}
