import type { Cut } from '../edit/cut.js';
import { frameMs } from '../edit/frame-clock.js';
import { fitTerminal, layOutScene } from './layout.js';
import { planCamera } from './plan/camera.js';
import { planCursor } from './plan/cursor.js';
import { planCues } from './plan/cues.js';
import { bubbleAt, planFace } from './plan/face.js';
import { placeGraphics } from './plan/graphics.js';
import { planBadges, planMarks, placeCues } from './plan/overlays.js';
import { pictureAt } from './state.js';
import type { Framing, Style, Timeline, TimelineScene } from './types.js';

const TRANSITION_MS = {
  cut: 0,
  fade: 500,
  wipe: 600,
  'slide-up': 650,
  'slide-left': 650,
  zoom: 600,
  doorway: 800,
  swap: 850,
  cube: 800,
};

/** Plans the camera, captions, highlights and transitions. A scene depends only on itself and on how the last one ends. */
export function buildTimeline(given: Cut, style: Style): Timeline {
  const cut = { ...given, scenes: given.scenes.map((scene) => fitTerminal(scene, style)) };
  const { fps } = cut;
  const scenes: TimelineScene[] = [];
  cut.scenes.forEach((scene, index) => {
    const [before, planned] = [cut.scenes[index - 1], scenes[index - 1]];
    const lastMs = frameMs(scene.words, scene.frames - 1, fps);
    const layout = layOutScene(scene, style, planned?.layout);
    const spoken = planCues(scene.words, (scene.frames * 1000) / fps, style);
    const camera = planCamera({ scene, style, fps, layout, lastMs }, spoken, scene.continues ? planned : undefined);
    const framing: Framing = { scene, style, fps, layout, camera, lastMs };
    const marks = (framing.marks = planMarks(framing));
    const cues = (framing.cues = placeCues(framing, spoken));
    const graphics = placeGraphics(framing);
    const lastFace = before && bubbleAt(before, planned!, ((before.frames - 1) * 1000) / fps);
    const face = (framing.face = planFace(framing, index === 0, lastFace));
    const name = scene.transition ?? (scene.continues ? 'cut' : style.transition);
    const frames = Math.min(Math.round((TRANSITION_MS[name] * fps) / 1000), scene.frames - 1);
    const from = before && planned && frames > 0 && pictureAt({ fps, style }, before, planned, before.frames - 1);
    scenes.push({
      id: scene.id,
      title: scene.title,
      startFrame: scene.startFrame,
      frames: scene.frames,
      cues,
      layout,
      camera,
      cursor: planCursor(framing),
      marks,
      badges: planBadges(framing),
      graphics,
      ...(face && { face }),
      ...(!from && layout.aside && planned?.layout.aside && { titleBefore: planned.title }),
      ...(from && { transition: { name, frames, from } }),
    });
  });
  const last = cut.scenes.at(-1);
  const frames = last ? last.startFrame + last.frames : 0;
  // Only planning needs the outlines, and the timeline is sent to every render worker.
  const light = { ...cut, scenes: cut.scenes.map(({ outlines: _outlines, ...scene }) => scene) };
  return { size: style.size, fps, frames, cut: light, style, scenes };
}
