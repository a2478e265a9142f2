import { cropPixels, differOutside } from '../../../take/pixels.js';
import { areaOf, grow, intersection, scaleBox, type Box } from '../../../util/geometry.js';
import type { Change, FrameStore } from './frame-store.js';
import type { Display, Tab } from './tab.js';

/** Room for shadows and rings around what changed, in CSS pixels. It widens for a while when that proves too little. */
const MARGIN_PX = { least: 12, most: 100 };
/** A part of more than this share of the page costs nearly as much as all of it. */
const LARGEST_SHARE = 0.7;
/** At every capture scale, multiples of this are whole pixels. */
const GRID_PX = 4;
const CHECK_EVERY = 15;

/**
 * Photographs only the part of the page that says it changed, at a fraction of the cost. Its word is checked against a
 * whole picture twice a second and whenever it settles. After one miss, only whole pictures are taken.
 */
export class PartialPictures {
  /** How many frames have rested on the page's word since the last whole picture. */
  unchecked = 0;
  private trusted = process.env.DEMOFLY_WHOLE_PICTURES === undefined;
  private marginPx = MARGIN_PX.least;
  /** The tab whose last screenshot is the store's newest frame. */
  private shown?: Tab;
  private readonly page: Box;

  /** `photograph` takes a screenshot, of a part if one is given. */
  constructor(
    private readonly store: FrameStore,
    private readonly screen: Display,
    private readonly photograph: (part?: Box) => Promise<Buffer>,
  ) {
    this.page = { x: 0, y: 0, ...screen.viewport };
  }

  /** The newest frame is about to be something other than a screenshot of the page. */
  interrupt(): void {
    this.shown = undefined;
  }

  /** The page now: as a change to the newest frame, as a whole picture yet to be compared, or nothing if it is the same. */
  async take(tab: Tab, check = false): Promise<Change | Buffer | undefined> {
    const damage = this.trusted ? await tab.takeDamage() : 'all';
    const known = damage !== 'all' && tab === this.shown;
    const part = known && damage !== 'none' ? this.widen(damage) : undefined;
    this.shown = tab;
    if (!known) this.marginPx = MARGIN_PX.least;
    const wanted = known && !check && this.unchecked < CHECK_EVERY && areaOf(part) < LARGEST_SHARE * areaOf(this.page);
    if (wanted) {
      this.unchecked++;
      const change = part && (await this.takePart(part));
      if (change || !part) return change;
    }
    const png = await this.photograph();
    if (this.unchecked === 0) return png;
    this.unchecked = 0;
    const change = (await this.store.compare(png))!;
    const { previous } = this.store;
    const allowed = part ? [scaleBox(grow(part, MARGIN_PX.most), this.screen.scale)] : [];
    if (known && previous && differOutside(previous, change.shot, allowed)) this.trusted = false;
    return change;
  }

  private widen(damage: Box): Box | undefined {
    const { x, y, width, height } = grow(damage, this.marginPx);
    const [left, top] = [x, y].map((edge) => Math.floor(edge / GRID_PX) * GRID_PX) as [number, number];
    const [right, bottom] = [x + width, y + height].map((edge) => Math.ceil(edge / GRID_PX) * GRID_PX);
    return intersection({ x: left, y: top, width: right! - left, height: bottom! - top }, this.page);
  }

  /** Undefined if the change reaches the part's edge, and so may go on beyond it. */
  private async takePart(part: Box): Promise<Change | undefined> {
    const { scale } = this.screen;
    const at = scaleBox(part, scale);
    const change = await this.store.compare(await this.photograph(part), at);
    if (!change?.box) return change;
    // An edge that is the page's own has nothing beyond it.
    const inside = grow(scaleBox(part, scale), -2);
    const [left, top] = [part.x > 0 ? inside.x : 0, part.y > 0 ? inside.y : 0];
    const width = part.x + part.width < this.page.width ? inside.x + inside.width - left : Infinity;
    const height = part.y + part.height < this.page.height ? inside.y + inside.height - top : Infinity;
    const middle = { x: left - at.x, y: top - at.y, width, height };
    if (!differOutside(cropPixels(this.store.previous!, at), change.shot, [middle])) return change;
    this.marginPx = Math.min(MARGIN_PX.most, this.marginPx * 3);
    return undefined;
  }
}
