import { grow, intersection, type Box } from '../../util/geometry.js';
import { graphicUnit } from '../graphic-layout.js';
import { outerBox, frameTrim } from '../layout.js';
import { sizeToBox, contains, wholePixels } from '../maths.js';
import type { PagePicture, Picture } from '../types.js';
import { arrowLayer } from './arrow.js';
import { asideLayers } from './aside.js';
import { backgroundLayer, shadowLayer } from './backdrop.js';
import { blurLayers } from './blur.js';
import { cardLayers } from './card.js';
import { chromeLayer } from './chrome.js';
import { contentLayers } from './content.js';
import { cursorLayer, rippleLayer } from './cursor.js';
import { addRounded, cornerBoxes, fillRounded, strokeRounded, type Kit, type Layer } from './kit.js';
import { labelLayer, ringLayer, spotlightLayer } from './marks.js';

function markLayers(kit: Kit, { marks }: PagePicture, outer: Box, radius: number): Layer[] {
  const frame = sizeToBox(kit.style.size);
  const unit = graphicUnit(frame);
  return marks.flatMap((mark) =>
    mark.style === 'arrow'
      ? [arrowLayer(kit, mark, unit, frame)]
      : [
          mark.style === 'spotlight'
            ? spotlightLayer(mark, unit, outer, radius)
            : ringLayer(kit, mark.box, mark.amount, unit, grow(outer, kit.style.look === 'plain' ? 0 : 20 * unit)),
          ...(mark.label && intersection(mark.box, frame)
            ? [labelLayer(kit, { ...mark, label: mark.label }, unit, frame)]
            : []),
        ],
  );
}

function pageLayers(kit: Kit, picture: PagePicture): Layer[] {
  const { frame, viewport, page } = picture;
  const scale = page.width / viewport.width;
  const trim = frameTrim(frame, viewport);
  const outer = outerBox(frame, viewport, page);
  const radius = trim.radius * scale;
  const round = frame === 'phone' ? 0 : (trim.radius - trim.bezel) * scale;
  const corners = trim.top > 0 ? [0, 0, round, round] : [round, round, round, round];
  // The part that the page hides for certain: clear of its corners, and of any edge that falls between pixels.
  const covered = grow(
    wholePixels(page),
    contains(page, wholePixels(page)) && round === 0 ? 0 : -Math.ceil(round * 0.3) - 2,
  );

  // A blurred picture is drawn small, where the parts of a background with a hole would not meet.
  const layers = [backgroundLayer(kit, picture.streak ? undefined : covered)];
  if (frame !== 'none') layers.push(shadowLayer(kit, outer, radius, covered));
  if (frame !== 'none' && frame !== 'panel') layers.push(chromeLayer(kit, picture, covered));
  const paper: Layer = { key: 'paper', box: page, draw: (ctx) => fillRounded(ctx, page, 0, '#ffffff') };
  const content = contentLayers(kit.host, picture.content, viewport, page);
  const blurs = blurLayers(kit, picture.blurs ?? [], picture.content, viewport, page);
  for (const layer of [...(picture.bare ? [paper] : []), ...content, ...blurs]) {
    layers.push({
      ...layer,
      draw(ctx, area) {
        if (cornerBoxes(page, round).some((corner) => intersection(corner, area))) {
          ctx.beginPath();
          addRounded(ctx, page, corners);
          ctx.clip();
        }
        layer.draw(ctx, area);
      },
    });
  }
  if (frame === 'terminal' || (frame === 'browser' && kit.style.darkChrome)) {
    // A dark window needs a lit edge to stand clear of a dark background.
    layers.push({
      key: 'edge',
      box: grow(outer, 2 * kit.unit),
      hollow: covered,
      draw: (ctx) => strokeRounded(ctx, outer, radius, 'rgba(255,255,255,0.16)', 1.5 * kit.unit),
    });
  }
  layers.push(...markLayers(kit, picture, outer, radius));
  if (picture.aside) layers.push(...asideLayers(kit, picture.aside));
  layers.push(...picture.ripples.map((ripple) => rippleLayer(kit, ripple, scale)));
  if (picture.cursor) layers.push(cursorLayer(kit, picture.cursor));
  return layers;
}

/** A picture from back to front. The first layer is the background. */
export function pictureLayers(kit: Kit, picture: Picture): Layer[] {
  return picture.kind === 'page' ? pageLayers(kit, picture) : [backgroundLayer(kit), ...cardLayers(kit, picture)];
}
