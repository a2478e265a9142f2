import { textLines, type Outline, type OutlineElement } from '../../take/outline.js';
import type { Box } from '../../util/geometry.js';
import { placeBox } from '../maths.js';
import type { Layout } from '../types.js';
import { controlsIn, drawingsIn } from './in-view.js';

/** The cost of a view that an editor would reject. All that is merely untidy adds up to far less. */
export const FAULT = 100;

/** Something that the frame's edge should not pass through, in the layout's pixels. */
export interface Obstacle {
  box: Box;
  /** The cost of cutting it, and of a caption over it. */
  cut: number;
  covered?: number;
  /** How many words it is worth to a viewer who sees it whole. */
  words?: number;
  /** Only the top and the bottom of the frame can cut it. */
  level?: boolean;
}

/** Words this close to the frame's edge look cramped. In CSS pixels. */
const BREATHING = { x: 16, y: 10 };
const PICTURE_WORDS = 18;
const UNTIDY: Record<string, number> = {
  card: 0.07,
  picture: 0.1,
  form: 0.07,
  table: 0.07,
  sidebar: 0.07,
  row: 0.01,
  item: 0.01,
};
/** A small panel looks broken when it is cut, even if its words are whole. */
const PANEL = { cut: 0.2, widest: 420, heights: [48, 320] } as const;

function isPanel({ region, role, box }: OutlineElement): boolean {
  const boxed = region === 'card' || region === 'item' || role === 'paragraph';
  return boxed && box.width <= PANEL.widest && box.height >= PANEL.heights[0] && box.height <= PANEL.heights[1];
}

function pageObstacles(outline: Outline): Obstacle[] {
  // Words behind a dialog can still be read, and half a line is as wrong as half a word.
  const lines = textLines({ ...outline, words: outline.words.map((word) => ({ ...word, covered: undefined })) });
  const drawings = drawingsIn(outline);
  const widen = ({ x, y, width, height }: Box, by: { x: number; y: number }): Box => ({
    x: x - by.x,
    y: y - by.y,
    width: width + 2 * by.x,
    height: height + 2 * by.y,
  });
  return [
    ...lines.flatMap(({ box, text }) => [
      { box: widen(box, { x: 3, y: 3 }), cut: FAULT, covered: FAULT, words: text.split(' ').length },
      { box: widen(box, BREATHING), cut: 0.025, covered: 0.015 },
    ]),
    ...controlsIn(outline).map(({ box }) => ({ box, cut: FAULT, covered: FAULT })),
    ...drawings.map(({ box }) => ({ box: widen(box, BREATHING), cut: 0.1 })),
    ...outline.elements.flatMap((element): Obstacle[] => {
      const { box, region = '', covered } = element;
      if (covered) return [];
      // A sliver of a bar along the top of the frame looks like a fault in the video.
      if (region === 'header')
        return [{ box: { ...box, y: box.y + box.height - 20, height: 20 }, cut: 0.06, level: true }];
      if (region === 'dialog' || region === 'menu') return [{ box, cut: FAULT, covered: 0.1 }];
      const cut = drawings.includes(element) ? FAULT : isPanel(element) ? PANEL.cut : UNTIDY[region];
      // A low form or card is a field with its frame.
      const field = (region === 'form' || region === 'card') && box.height < 100;
      const spaced = cut === FAULT || field ? box : widen(box, { x: 12, y: 0 });
      return cut
        ? [{ box: spaced, cut, covered: field ? FAULT : 0, words: region === 'picture' ? PICTURE_WORDS : 0 }]
        : [];
    }),
  ];
}

/** The window is best whole, and a sliver of background beside it is worse than none. Its bars have words too. */
function windowObstacles({ frame, page, outer }: Layout): Obstacle[] {
  if (frame === 'none') return [];
  const sliver = page.width * 0.012;
  const sides = [outer.x - sliver, outer.x + outer.width].map((x) => ({
    x,
    y: page.y + page.height / 2,
    width: sliver,
    height: 1,
  }));
  const foot = page.y + page.height;
  const bars = [
    { ...outer, height: page.y - outer.y },
    { ...outer, y: foot, height: outer.y + outer.height - foot },
  ];
  return [
    { box: outer, cut: 0.04 },
    // A caption is best wholly on the window or wholly off it.
    { box: { ...outer, y: outer.y + outer.height, height: 2 * sliver }, cut: 0.1, covered: 0.1, level: true },
    ...sides.map((box) => ({ box, cut: 0.06 })),
    // The address moves along its bar to stay in the frame.
    ...bars.filter(({ height }) => height > 1).map((box) => ({ box, cut: FAULT, covered: 0.1, level: true })),
  ];
}

/** Returns a function that lists the obstacles of several outlines, each once. */
export function createObstacleLister(layout: Layout): (outlines: Outline[]) => Obstacle[] {
  const known = new Map<Outline, [string, Obstacle][]>();
  const keyed = (outline: Outline): [string, Obstacle][] => {
    const entries =
      known.get(outline) ??
      pageObstacles(outline).map(({ box, ...costs }): [string, Obstacle] => [
        `${box.x} ${box.y} ${box.width} ${box.height} ${costs.cut}`,
        { ...costs, box: placeBox(box, layout.viewport, layout.page) },
      ]);
    known.set(outline, entries);
    return entries;
  };
  return (outlines) =>
    outlines.length > 0 ? [...new Map(outlines.flatMap(keyed)).values(), ...windowObstacles(layout)] : [];
}
