import type { Span } from '../../util/units.js';
import type { CutScene, CutStep } from '../../edit/cut.js';
import { intersection, type Box } from '../../util/geometry.js';
import { badgeBox, captionBand, cueBox, baseUnit } from '../layout.js';
import { contains, sizeToBox, placeBox } from '../maths.js';
import type { Badge, Cue, Framing, Mark, Placement } from '../types.js';
import { clearestPlace } from './free-space.js';
import { chooseArrowSide } from './graphics.js';
import { pageAt } from './view.js';
import { isKind } from '../../take/verbs.js';

const MARK_MS = 2000;
const BADGE_MS = 1400;

/** The step moves the page away from under anything drawn on it. */
export function movesPage(step: CutStep): boolean {
  return isKind(step, 'scroll', 'navigation') || step.navigates === true;
}

/** How long a `highlight` step is shown: as asked, but not once its target has moved or changed. */
export function markSpan(scene: CutScene, step: CutStep, lastMs: number): Span {
  const ends = scene.steps
    .slice(scene.steps.indexOf(step) + 1)
    .find(
      (later) =>
        movesPage(later) ||
        (later.action === 'highlight' && (later.style === 'spotlight' || step.style === 'spotlight')) ||
        (!isKind(later, 'typing') && later.changed && step.box && intersection(later.changed, step.box)),
    );
  const asked = step.hitMs + (step.holdMs ?? Math.max(MARK_MS, step.endMs - step.hitMs));
  return { startMs: step.hitMs, endMs: Math.min(asked, (ends?.hitMs ?? Infinity) + 120, lastMs) };
}

export function planMarks(framing: Framing): Mark[] {
  const { scene, style, layout, camera, lastMs } = framing;
  const arrows = (scene.graphics ?? []).flatMap(({ startMs, endMs, ...graphic }): Mark[] =>
    graphic.kind === 'arrow' && graphic.box
      ? [
          {
            startMs,
            endMs: Math.min(endMs, lastMs),
            box: graphic.box,
            label: graphic.label,
            side: 'bottom',
            style: 'arrow',
          },
        ]
      : [],
  );
  const highlights = scene.steps.flatMap((step): Mark[] => {
    const box = step.action === 'highlight' && step.box && intersection(step.box, sizeToBox(scene.viewport));
    if (!box) return [];
    const span = markSpan(scene, step, lastMs);
    const page = pageAt(layout, camera, (span.startMs + span.endMs) / 2);
    const shown = placeBox(box, scene.viewport, page);
    const floor = Math.min(page.y + page.height, style.size.height - captionBand(style));
    const [above, below] = [shown.y - Math.max(0, page.y), floor - shown.y - shown.height];
    const side = below > 130 * baseUnit(style.size) || below > above ? 'bottom' : 'top';
    const label = step.label?.trim();
    return [{ ...span, box, side, style: step.style ?? (label ? 'callout' : 'ring'), ...(label && { label }) }];
  });
  return [...highlights, ...arrows].map((mark) =>
    mark.style === 'arrow' ? { ...mark, degrees: chooseArrowSide(framing, mark) } : mark,
  );
}

/** The bottom if it is free, then the top, and then the nearest place to either that is. */
function clearPlacement(framing: Framing, span: Span, boxAt: (place: Placement) => Box): Placement {
  const { size } = framing.style;
  const unit = baseUnit(size);
  const places: Placement[] = [{ edge: 'bottom' }, { edge: 'top' }];
  // Only an outline can tell that another place is really free.
  for (const inwards of framing.scene.outlines ? [0, -20, 20, 40, 60, 80, 110, 140, 170, 200] : [])
    for (const across of [0, 120, -120, 260, -260, 420, -420, 600, -600])
      for (const edge of ['bottom', 'top'] as const) {
        const y = Math.round(inwards * unit * (edge === 'top' ? 1 : -1)) + 0;
        places.push({ edge, shift: { x: Math.round(across * unit), y } });
      }
  const usual = { bottom: boxAt({ edge: 'bottom' }), top: boxAt({ edge: 'top' }) };
  const candidates = places
    .map((place) => {
      const { x, y, width, height } = usual[place.edge];
      return { x: x + (place.shift?.x ?? 0), y: y + (place.shift?.y ?? 0), width, height, place };
    })
    .filter((box) => !box.place.shift || contains(sizeToBox(size), box));
  return clearestPlace(framing, span, candidates).place;
}

/** Each caption keeps one place for as long as it shows, since text that moves cannot be read. */
export function placeCues(framing: Framing, cues: Cue[]): Cue[] {
  const { style } = framing;
  return cues.map((cue) => ({
    ...cue,
    ...clearPlacement(framing, cue, (place) => cueBox(style, { ...cue, ...place })),
  }));
}

const KEY_NAMES: Record<string, string> = {
  meta: '⌘',
  cmd: '⌘',
  command: '⌘',
  control: 'Ctrl',
  controlormeta: 'Ctrl',
  escape: 'Esc',
  arrowup: '↑',
  arrowdown: '↓',
  arrowleft: '←',
  arrowright: '→',
  pageup: 'Page Up',
  pagedown: 'Page Down',
  ' ': 'Space',
};

/** Playwright's `Control+Shift+KeyK` as the caps of its keys. */
function keyCaps(chord: string): string[] {
  return (chord.match(/[^+]+|(?<=^|\+)\+/g) ?? []).map((written) => {
    const key = (written.trim() || written).replace(/^(Key|Digit)(?=.$)/, '');
    const name = key.toLowerCase();
    return Object.hasOwn(KEY_NAMES, name) ? KEY_NAMES[name]! : key.charAt(0).toUpperCase() + key.slice(1);
  });
}

/** The chord that a step's badge shows; empty if it has none. */
export function badgeChord(step: CutStep): string {
  return isKind(step, 'key') ? step.target : (step.keys ?? '');
}

export function planBadges(framing: Framing): Badge[] {
  const { scene, style, lastMs } = framing;
  const presses = style.keys ? scene.steps.filter(badgeChord) : [];
  // A key that is held goes down before the button does.
  const stepStart = (step: CutStep | undefined): number =>
    step ? Math.max(0, step.hitMs - (isKind(step, 'key', 'typing') ? 120 : 400)) : Infinity;
  // Held keys must not seem to go with the next step too.
  const released = (step: CutStep): number =>
    (step.keys
      ? scene.steps.find((next) => next.hitMs > step.doneMs && !isKind(next, 'observe', 'mark'))?.hitMs
      : undefined) ?? Infinity;
  return presses.map((step, i) => {
    const keys = keyCaps(badgeChord(step));
    const span = {
      startMs: stepStart(step),
      endMs: Math.min(step.doneMs + BADGE_MS, stepStart(presses[i + 1]), released(step), lastMs),
    };
    const width = keys.reduce((sum, key) => sum + Math.max(78, 54 + 20 * key.length), 18) * baseUnit(style.size);
    return { ...span, keys, ...clearPlacement(framing, span, (place) => badgeBox(style, width, place)) };
  });
}
