import type { Span } from '../../util/units.js';
import type { CutScene, CutStep } from '../../edit/cut.js';
import { areaOf, grow, intersection, type Box } from '../../util/geometry.js';
import { badgeBox, captionBand, captionBox, captionMetrics, baseUnit } from '../layout.js';
import { around, sizeToBox, placeBox } from '../maths.js';
import { countColumns } from '../typeface.js';
import type { Badge, CameraPlan, Cue, Edge, Layout, Mark, Style } from '../types.js';
import { pointerAt } from './pointer.js';
import { pageAt } from './view.js';
import { isKind } from '../../take/verbs.js';

const MARK_MS = 2000;
const BADGE_MS = 1400;

/** A scene with its camera settled, which is what overlays are placed around. */
export interface Framing {
  scene: CutScene;
  style: Style;
  layout: Layout;
  camera: CameraPlan;
  /** The time of the scene's last frame. */
  lastMs: number;
}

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

export function planMarks({ scene, style, layout, camera, lastMs }: Framing): Mark[] {
  return scene.steps.flatMap((step): Mark[] => {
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
}

/** What the viewer must be able to see at this moment, in video pixels. */
function actionAt({ scene, style, layout, camera }: Framing, marks: Mark[], ms: number): Box[] {
  const page = pageAt(layout, camera, ms);
  const small = (box: Box | undefined): box is Box => box !== undefined && box.height < scene.viewport.height * 0.4;
  const boxes = scene.steps
    .filter(({ startMs, endMs, action }) => ms >= startMs - 200 && ms <= endMs + 700 && action !== 'scroll')
    .flatMap(({ box, changed, hitMs }) => [box, ms >= hitMs ? changed : undefined].filter(small));
  if (scene.presses.some(({ downMs, upMs }) => ms >= downMs - 200 && ms <= upMs + 200))
    boxes.push(around(pointerAt(scene, ms), 16));
  const shown = boxes.map((box) => placeBox(box, scene.viewport, page));
  for (const mark of marks.filter(({ startMs, endMs }) => ms >= startMs && ms < endMs)) {
    const box = placeBox(mark.box, scene.viewport, page);
    const label = mark.label ? 90 * baseUnit(style.size) : 0;
    shown.push({ ...box, y: box.y - (mark.side === 'top' ? label : 0), height: box.height + label });
  }
  return shown;
}

/** The bottom, unless the overlay would hide clearly less of the action at the top. */
function clearEdge(framing: Framing, marks: Mark[], span: Span, boxAt: (edge: Edge) => Box): Edge {
  const hidden = { top: 0, bottom: 0 };
  for (let ms = span.startMs; ms < span.endMs; ms += 100) {
    for (const box of actionAt(framing, marks, ms)) {
      for (const edge of ['top', 'bottom'] as const) {
        const share = areaOf(intersection(grow(boxAt(edge), 4), box)) / (areaOf(box) || 1);
        if (share > 0.08) hidden[edge] += share;
      }
    }
  }
  return hidden.bottom > hidden.top * 1.5 ? 'top' : 'bottom';
}

/** Each caption keeps one place for as long as it shows, since text that moves cannot be read. */
export function placeCues(framing: Framing, marks: Mark[], cues: Cue[]): Cue[] {
  const { style } = framing;
  const letter = captionMetrics(style).fontSize * 0.54;
  return cues.map((cue) => {
    const lines = cue.wrapAt ? cue.lines : [cue.lines.join(' ')];
    const width = Math.max(...lines.map(countColumns)) * letter;
    return { ...cue, edge: clearEdge(framing, marks, cue, (edge) => captionBox(style, width, lines.length, edge)) };
  });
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

export function planBadges(framing: Framing, marks: Mark[]): Badge[] {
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
    const width = keys.length * 130 * baseUnit(style.size);
    return { ...span, keys, edge: clearEdge(framing, marks, span, (edge) => badgeBox(style, width, edge)) };
  });
}
