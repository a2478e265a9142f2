import { sizeToBox } from './maths.js';
import { badgeLayer, captionLayers } from './paint/caption.js';
import { faceLayers } from './paint/face.js';
import { graphicLayer, watermarkLayer } from './paint/graphics.js';
import { createKit, type Layer } from './paint/kit.js';
import { damage, drawLayers } from './paint/layers.js';
import { createMotionBlur } from './paint/motion-blur.js';
import { pictureLayers } from './paint/scene.js';
import { createTransitions } from './paint/transitions.js';
import type { Context, FrameState, Host, Painter, Picture, Timeline } from './types.js';

/** The host must have registered the fonts that `fontsOf` names. */
export function createPainter({ style }: Pick<Timeline, 'style'>, host: Host): Painter {
  const kit = createKit(style, host);
  const frame = sizeToBox(style.size);
  const transitionLayer = createTransitions(kit);
  const blur = createMotionBlur(kit);
  let last: { state: FrameState; layers: Layer[] } | undefined;

  function sceneLayers(picture: Picture): Layer[] {
    const layers = pictureLayers(kit, picture);
    return picture.kind === 'page' && picture.streak ? blur(layers, picture.streak) : layers;
  }

  function frameLayers({ picture, transition, graphics = [], watermark, face, caption, badge }: FrameState): Layer[] {
    return [
      ...(transition ? [transitionLayer(picture, transition)] : sceneLayers(picture)),
      ...graphics.map((graphic) => graphicLayer(kit, graphic)),
      ...(watermark ? [watermarkLayer(kit, watermark)] : []),
      ...(face ? faceLayers(kit, face) : []),
      ...(badge ? [badgeLayer(kit, badge)] : []),
      ...(caption ? captionLayers(kit, caption) : []),
    ];
  }

  return {
    paint(ctx, state, previous) {
      const layers = frameLayers(state);
      const shown = previous && (last?.state === previous ? last.layers : frameLayers(previous));
      const areas = shown ? damage(shown, layers, frame) : [frame];
      drawLayers(ctx as Context, layers, frame, areas);
      last = { state, layers };
      return areas;
    },
  };
}

/** Draws a caption alone, where the video has it. */
export function paintCaption(
  ctx: object,
  host: Host,
  style: Timeline['style'],
  caption: NonNullable<FrameState['caption']>,
): void {
  drawLayers(ctx as Context, captionLayers(createKit(style, host), caption), sizeToBox(style.size));
}
