import type { CutStep } from '../../edit/cut.js';
import { centreOf, clamp, union, type Box } from '../../util/geometry.js';
import { videoShape } from '../layout.js';
import { around } from '../maths.js';
import type { View } from '../types.js';
import { onPage, type Subject } from './framing.js';
import { follow, MOVE_MS, setOff, type CameraTarget, type CameraInput } from './camera-targets.js';
import { movesPage } from './overlays.js';
import { pointerAt } from './pointer.js';
import { isKind } from '../../take/verbs.js';

/** With this long before its first action, a scene opens on the start of the page, so the viewer knows where they are. */
const OPENING_MS = 1800;

/** As much of a step's result as the frame can hold: where reading starts on a new page, or else nearest the action. */
function resultBox({ scene, layout, framer }: CameraInput, step: CutStep): Box | undefined {
  const changed = onPage(layout, step.changed);
  if (!changed || step.action === 'highlight' || isKind(step, 'typing')) return undefined;
  const target = onPage(layout, step.box);
  if (target && step.action === 'wait') return framer.part(changed, target, framer.widest);
  const pointer = onPage(layout, around(pointerAt(scene, step.doneMs), 20)) ?? changed;
  const near = centreOf(target && !isKind(step, 'stroke') ? union(target, pointer) : pointer);
  if (!movesPage(step)) return framer.part(changed, near, framer.widest);
  // A link at the far left is in a side bar, and the new page starts beside it.
  const beside = target && step.navigates ? target.x + target.width + layout.page.width * 0.04 : Infinity;
  const skipped =
    beside < layout.page.x + layout.page.width * 0.3 ? clamp(beside - changed.x, 0, changed.width / 2) : 0;
  return framer.part({ ...changed, x: changed.x + skipped, width: changed.width - skipped }, changed, framer.widest);
}

/** In a narrow video the camera goes to each target, and then to its result if there is time to look at it. */
export function reframe(input: CameraInput, from: View | undefined): { start: View; targets: CameraTarget[] } {
  const { scene, style, layout, framer } = input;
  // A square video shows so much of the page that typing still needs a closer look.
  const closer = style.autoCamera && videoShape(style.size) === 'square';
  const acted = input.subjects
    .filter(({ step }) => step.action !== 'wait' || !step.changed)
    .map((subject) => {
      const { step, box } = subject;
      // A row or a line of text that is wider than the frame is read from its start.
      if (step.action === 'wait' || step.action === 'highlight')
        return { ...subject, box: framer.part(box, box, framer.widest) };
      return closer && isKind(step, 'typing') ? { ...subject, zoom: 1.4 } : subject;
    });
  const results = scene.steps.flatMap((step, i): Subject[] => {
    const box = resultBox(input, step);
    const approachMs = isKind(step, 'scroll', 'navigation', 'observe') ? step.hitMs : step.doneMs + 150;
    const next = acted.find((subject) => subject.dueMs > step.hitMs && subject.step !== step);
    const nextMs = Math.min(next ? setOff(next) : Infinity, scene.steps[i + 1]?.hitMs ?? Infinity);
    if (!box || nextMs - approachMs < MOVE_MS + 400) return [];
    return [{ step, box, approachMs, dueMs: approachMs + MOVE_MS - 100, overMs: approachMs + MOVE_MS, loose: true }];
  });
  const subjects = [...acted, ...results].toSorted((a, b) => a.dueMs - b.dueMs);
  const early = subjects[0] && setOff(subjects[0]) < OPENING_MS;
  const opening = from ?? (early ? undefined : framer.on(around(layout.outer, 0), 1));
  const targets = follow(input, subjects, 1, opening);
  return { start: opening ?? targets[0]!.view, targets };
}
