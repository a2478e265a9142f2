import { centreOf, grow } from '../../util/geometry.js';
import { around } from '../maths.js';
import type { Bubble } from '../types.js';
import { drawScaled } from './content.js';
import { drawImage, fillCircle, type Kit, type Layer } from './kit.js';

const RIM = 5;
const SHADOW = { reach: 24, blur: 14, drop: 5 };

/** The reader's face in a circle. Its rim and shadow are a layer apart, so they are not painted with every new picture. */
export function faceLayers(kit: Kit, { image, box, amount }: Bubble): Layer[] {
  const { unit } = kit;
  const centre = centreOf(box);
  const reach = grow(box, Math.ceil(SHADOW.reach * unit));
  const [radius, inner] = [box.width / 2, (box.width / 2 - RIM * unit) * amount];
  const picture = around(centre, inner);
  const rim: Layer = {
    key: `rim ${amount}`,
    box: reach,
    draw(ctx) {
      const sprite = kit.sprite(`rim ${box.width}`, reach, (own) => {
        own.shadowColor = 'rgba(8,10,28,0.35)';
        own.shadowBlur = SHADOW.blur * unit;
        own.shadowOffsetY = SHADOW.drop * unit;
        fillCircle(own, reach.width / 2, reach.height / 2, radius, '#ffffff');
      });
      drawImage(ctx, sprite, around(centre, (reach.width / 2) * amount));
    },
  };
  const face: Layer = {
    key: image,
    box: picture,
    draw(ctx) {
      ctx.beginPath();
      ctx.arc(centre.x, centre.y, inner, 0, 2 * Math.PI);
      ctx.clip();
      drawScaled(ctx, kit.host, image, picture);
    },
  };
  return [rim, face];
}
