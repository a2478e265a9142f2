import type { Blur, CutScene } from '../edit/cut.js';
import { frameMs } from '../edit/frame-clock.js';
import { clamp } from '../util/geometry.js';
import { contentFiles } from './paint/content.js';
import { indexAt, placeBox, placePoint, presence, progress, quantise, quantiseBox, spanAt } from './maths.js';
import { asideAt } from './plan/aside.js';
import { cursorAt, cursorGrowth } from './plan/cursor.js';
import { graphicsAt } from './plan/graphics.js';
import { hasPointer, pushAt, ripplesAt } from './plan/pointer.js';
import { cameraStreak, cursorStreak } from './plan/streaks.js';
import { bubbleAt } from './plan/face.js';
import { pageAt } from './plan/view.js';
import { terminalContent } from './terminal/layers.js';
import type { Cue, FrameState, PagePicture, Picture, Style, Timeline, TimelineScene } from './types.js';

const CARD_REVEAL_MS = 1000;
const CAPTION_FADE_MS = 130;

/** Host and path. The query is left out: it is noise, and may hold a token. */
function shownAddress(url: string, style: Style): string {
  // A take keeps only the path when the host came from a variable.
  if (url.startsWith('/')) return (style.address ?? '') + url.replace(/\/?(\?.*)?$/, '');
  if (!URL.canParse(url)) return url;
  const { protocol, host, pathname, hash } = new URL(url);
  if (!/^https?:$/.test(protocol)) return style.address ?? '';
  const path = (pathname + (hash.startsWith('#/') ? hash.split('?')[0] : '')).replace(
    /(\/index\.html)?(\/?#)?\/?$/,
    '',
  );
  // A port that the system chose changes with every recording.
  const shown = host
    .replace(/^www\./, '')
    .replace(/^(127\.0\.0\.1|\[::1\])/, 'localhost')
    .replace(/:[3-6]\d{4}$/, '');
  return (style.address ?? shown) + path;
}

export function blursAt({ blurs = [] }: CutScene, frame: number): Blur[] {
  return blurs[indexAt(blurs, frame, (each) => each.frame)]?.boxes ?? [];
}

/** A scene at one of its own frames, without captions, badges or its transition. */
export function pictureAt(
  { fps, style }: Pick<Timeline, 'fps' | 'style'>,
  scene: CutScene,
  plan: TimelineScene,
  frame: number,
): Picture {
  const ms = frameMs(scene.words, frame, fps);
  const lastMs = frameMs(scene.words, scene.frames - 1, fps);
  const shot = scene.shots[indexAt(scene.shots, frame, (each) => each.frame)];
  if (scene.card || !shot) {
    const { kind: role, title, subtitle } = scene.card ?? { kind: 'chapter', title: scene.title };
    // With nothing to fade from, the card is whole at once, so that no frame is blank.
    const reveal = plan.transition ? progress({ startMs: 0, endMs: Math.min(CARD_REVEAL_MS, lastMs) }, ms) : 1;
    const logo = role === 'chapter' ? undefined : style.logo?.file;
    return {
      kind: 'card',
      role,
      title,
      ...(subtitle && { subtitle }),
      ...(logo && { logo }),
      reveal: quantise(reveal),
    };
  }
  const { viewport, terminal } = scene;
  const page = pageAt(plan.layout, plan.camera, ms);
  const picture: PagePicture = {
    kind: 'page',
    frame: plan.layout.frame,
    viewport,
    page,
    content: terminal
      ? { dir: '', image: shot.image, terminal: terminalContent(terminal, shot) }
      : {
          dir: scene.imageDir,
          image: shot.image,
          ...(shot.blend && { blend: shot.blend }),
          ...(shot.repeat && { repeat: shot.repeat }),
        },
    ...(scene.chrome === 'none' && { bare: true }),
    address: plan.layout.frame === 'none' ? '' : (terminal?.title ?? shownAddress(shot.url, style)),
    marks: plan.marks.flatMap(({ startMs, endMs, box, ...mark }) => {
      const amount = presence({ startMs, endMs }, ms, 320, 220);
      return amount > 0 ? [{ ...mark, box: quantiseBox(placeBox(box, viewport, page)), amount }] : [];
    }),
    ripples: [],
  };
  const blurs = blursAt(scene, frame);
  if (blurs.length > 0) picture.blurs = blurs;
  const aside = asideAt(style, plan, picture, ms);
  if (aside) picture.aside = aside;
  // A callout is drawn beside the phone, unless the camera has left no room there.
  if (aside || (plan.layout.aside && page.width < plan.layout.page.width * 1.9))
    picture.marks = picture.marks.map(({ label: _label, ...mark }) => mark);
  const beforeMs = Math.max(0, ms - 1000 / fps);
  const pageBefore = pageAt(plan.layout, plan.camera, beforeMs);
  const streak = style.motionBlur && cameraStreak(style.size, pageBefore, page);
  if (streak) picture.streak = streak;
  if (!hasPointer(scene) || style.cursorSize === 0) return picture;
  picture.ripples = ripplesAt(scene, ms, lastMs).map((each) => ({ ...each, ...placePoint(each, viewport, page) }));
  const { shape, opacity, ...point } = cursorAt(scene, plan.cursor, ms);
  if (opacity > 0 && !scene.touch) {
    const at = placePoint(point, viewport, page);
    const scale = quantise(cursorGrowth(page.width / plan.layout.page.width) * (1 - 0.14 * pushAt(scene, ms)));
    const atBefore = placePoint(cursorAt(scene, plan.cursor, beforeMs), viewport, pageBefore);
    const trail = style.motionBlur && cursorStreak(style.size, atBefore, at);
    picture.cursor = { ...at, shape, scale, opacity, ...(trail && { streak: trail }) };
  }
  return picture;
}

function captionAt(cues: Cue[], ms: number): FrameState['caption'] {
  const cue = spanAt(cues, ms);
  if (!cue) return undefined;
  // One caption gives way to the next without a fade, and one that opens a scene is there from its first frame.
  const touches = cues.some(({ endMs }) => endMs === cue.startMs) || cue.startMs === 0;
  const followed = cues.some(({ startMs }) => startMs === cue.endMs);
  const shown = { startMs: touches ? -Infinity : cue.startMs, endMs: followed ? Infinity : cue.endMs };
  const latest = indexAt(cue.words, ms, ({ startMs }) => startMs);
  return {
    words: cue.words.map(({ text, joined }) => ({ text, ...(joined && { joined }) })),
    ...(cue.wrapAt && { wrapAt: cue.wrapAt }),
    spoken: latest >= 0 && ms < cue.words[latest]!.endMs + 250 ? latest : -1,
    edge: cue.edge,
    ...(cue.shift && { shift: cue.shift }),
    opacity: presence(shown, ms, CAPTION_FADE_MS, CAPTION_FADE_MS),
  };
}

/** What a frame of the video shows. Frames before the first or after the last show those. */
export function frameState(timeline: Timeline, frame: number): FrameState {
  const index = Math.max(
    0,
    indexAt(timeline.scenes, frame, ({ startFrame }) => startFrame),
  );
  const plan = timeline.scenes[index]!;
  const own = clamp(Math.floor(frame) - plan.startFrame, 0, plan.frames - 1);
  const ms = frameMs(timeline.cut.scenes[index]!.words, own, timeline.fps);
  const state: FrameState = { picture: pictureAt(timeline, timeline.cut.scenes[index]!, plan, own) };
  if (plan.transition && own < plan.transition.frames) {
    const { name, frames, from } = plan.transition;
    state.transition = { name, progress: quantise((own + 1) / (frames + 1), 1000), from };
  }
  const caption = timeline.style.captions ? captionAt(plan.cues, ms) : undefined;
  if (caption && caption.opacity > 0) state.caption = caption;
  const face = bubbleAt(timeline.cut.scenes[index]!, plan, ms);
  if (face) state.face = face;
  const graphics = graphicsAt(plan.graphics, ms);
  if (graphics.length > 0) state.graphics = graphics;
  if (timeline.style.watermark) state.watermark = timeline.style.watermark;
  const badge = spanAt(plan.badges, ms);
  const amount = badge ? presence(badge, ms, 160, 160) : 0;
  if (badge && amount > 0)
    state.badge = { keys: badge.keys, edge: badge.edge, ...(badge.shift && { shift: badge.shift }), amount };
  return state;
}

/** The images that the host must have decoded before painting this state, relative to the demo's folder. */
export function frameImages({ picture, transition, face, graphics = [], watermark }: FrameState): string[] {
  const pictures = transition ? [transition.from, picture] : [picture];
  return [
    ...new Set(pictures.flatMap((each) => (each.kind === 'page' ? contentFiles(each.content) : (each.logo ?? [])))),
    ...(face ? [face.image] : []),
    ...new Set([...graphics, watermark].flatMap((each) => (each && 'image' in each ? [each.image!.file] : []))),
  ];
}
