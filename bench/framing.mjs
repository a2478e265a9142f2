// Counts what an editor would fix by hand. It reads only what is drawn (frame states) and what the page held (outlines),
// and shares no code with the planner whose work it judges.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { frameState } from '../dist/picture/index.js';
import { badgeLayer, captionLayers } from '../dist/picture/paint/caption.js';
import { cursorLayer } from '../dist/picture/paint/cursor.js';
import { createKit } from '../dist/picture/paint/kit.js';
import { loadBuild } from '../dist/pipeline/build.js';
import { loadCut } from '../dist/pipeline/cut.js';
import { openDemo } from '../dist/project/demo.js';
import { prepareRender } from '../dist/render/input.js';
import { skiaHost } from '../dist/render/native/canvas.js';
import { printTable } from './markdown.mjs';

const SIZES = {
  '16:9': { width: 1920, height: 1080 },
  '9:16': { width: 1080, height: 1920 },
  '1:1': { width: 1080, height: 1080 },
};
/** Something is at rest if it stays the same for this long on both sides of a frame. */
const STILL_SECONDS = 0.1;
const PARKED_SECONDS = 0.3;
/** A frame is near-empty with fewer words than this, if that is under a third of the page's, and no picture to speak of. */
const FEW_WORDS = 15;
const PICTURE_SHARE = 0.05;

/** The width and height that two boxes share, or nothing if that is no more than a pixel. */
function overlap(a, b) {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return width > 1 && height > 1 ? { width, height } : undefined;
}

/** The inked part of the cursor's sprite, which is mostly margin. */
function cursorInk(kit, cursor) {
  const { width, height } = cursorLayer(kit, cursor).box;
  return { x: cursor.x, y: cursor.y, width: width * 0.37, height: height * 0.48 };
}

/** The faults of one cut at one size. Each word is counted once in a scene, however long it lasts. */
export function findFaults(demo, cut, size) {
  const input = prepareRender(demo, cut, { size });
  const { timeline } = input;
  const kit = createKit(timeline.style, skiaHost(input));
  const frame = { x: 0, y: 0, ...size };
  const faults = { cut: new Map(), covered: new Map(), emptySeconds: 0, restSeconds: 0 };
  for (const scene of cut.scenes.filter(({ outlines }) => outlines)) {
    const states = Array.from({ length: scene.frames }, (_, i) => frameState(timeline, scene.startFrame + i));
    const stays = (i, seconds, read) => {
      const reach = Math.round(seconds * cut.fps);
      const [now, ...others] = [states[i], ...states.slice(Math.max(0, i - reach), i + reach + 1)].map((state) =>
        JSON.stringify(read(state.picture)),
      );
      return others.every((other) => other === now);
    };
    states.forEach(({ picture, transition, caption, badge }, i) => {
      const outline = scene.outlines[scene.shots.findLast((shot) => shot.frame <= i)?.outline];
      if (!outline || transition || !stays(i, STILL_SECONDS, ({ page }) => page)) return;
      const { page, viewport, cursor } = picture;
      const scale = page.width / viewport.width;
      const place = ({ x, y, width, height }) => ({
        x: page.x + x * scale,
        y: page.y + y * scale,
        width: width * scale,
        height: height * scale,
      });
      const pressing = scene.presses.some(
        ({ downMs, upMs }) => i >= (downMs * cut.fps) / 1000 && i <= (upMs * cut.fps) / 1000,
      );
      const parked =
        cursor &&
        !pressing &&
        stays(i, PARKED_SECONDS, (each) => [each.cursor?.x, each.cursor?.y, each.cursor?.opacity]);
      const covers = [
        caption && captionLayers(kit, caption)[0].box,
        badge && badgeLayer(kit, badge).box,
        parked && cursorInk(kit, cursor),
      ].filter(Boolean);
      let seen = 0;
      for (const word of outline.words) {
        const box = place(word.box);
        const shown = overlap(box, frame);
        if (!shown) continue;
        const note = (list) => {
          const key = `${scene.id} ${word.text} ${word.box.x} ${word.box.y}`;
          if (!list.has(key)) list.set(key, { text: word.text, seconds: (scene.startFrame + i) / cut.fps });
        };
        if (shown.width < box.width - 1.5 || shown.height < box.height - 1.5) note(faults.cut);
        else seen += word.text.split(' ').length;
        if (covers.some((cover) => overlap(box, cover))) note(faults.covered);
      }
      const pictured = outline.elements.some(({ region, box }) => {
        const shown = region === 'picture' && overlap(place(box), frame);
        return shown && shown.width * shown.height > PICTURE_SHARE * size.width * size.height;
      });
      faults.restSeconds += 1 / cut.fps;
      if (!pictured && seen < Math.min(FEW_WORDS, outline.words.length / 3)) faults.emptySeconds += 1 / cut.fps;
    });
  }
  return { ...faults, cut: [...faults.cut.values()], covered: [...faults.covered.values()] };
}

/** The demos that `npm run gallery` has built in this folder, as `benchFraming` takes them. */
export function galleryDemos(folder) {
  const built = (name) => existsSync(join(folder, name, 'demos', name, 'recordings/edit-decisions.json'));
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter(built)
    .map((name) => ({ title: name, name, cwd: join(folder, name) }));
}

/** Prints the counts for built demos, each `{title, name, cwd}`. It needs no app and renders nothing. */
export function benchFraming(demos) {
  const examples = [];
  const rows = demos.map(({ title, name, cwd }) => {
    const demo = openDemo(name, { cwd });
    const cut = loadCut(loadBuild(demo));
    if (!cut.scenes.some(({ outlines }) => outlines)) return [title, ...Array(4).fill('no outline')];
    const found = Object.entries(SIZES).map(([shape, size]) => {
      const faults = findFaults(demo, cut, size);
      for (const kind of ['cut', 'covered']) {
        const words = faults[kind].slice(0, 6).map(({ text, seconds }) => `"${text}" at ${seconds.toFixed(1)} s`);
        if (words.length > 0) examples.push(`- ${title}, ${shape}, ${kind}: ${words.join(', ')}`);
      }
      return faults;
    });
    const column = (count) => found.map(count).join(', ');
    return [
      title,
      column(({ restSeconds }) => restSeconds.toFixed(0)),
      column((faults) => faults.cut.length),
      column(({ covered }) => covered.length),
      column(({ emptySeconds }) => Number(emptySeconds.toFixed(1))),
    ];
  });
  const head = ['Demo', 'Seconds at rest', 'Cut words', 'Covered words', 'Near-empty seconds'];
  printTable(`Framing, in ${Object.keys(SIZES).join(', ')}`, head, rows);
  if (examples.length > 0) console.log(`${examples.join('\n')}\n`);
}
