import type { FrameCapture, Tick } from './frame-capture.js';

/** How much drawing passes between two pictures, while they differ. */
const LOOK_EVERY_MS = 250;

/**
 * Off camera no pictures are compared, so a canvas that is drawn anew on every frame would seem never to rest. This
 * looks at such a page now and then.
 */
export class Redraws {
  private drawnMs = 0;
  private seen?: Buffer;
  private same = false;

  constructor(private readonly capture: FrameCapture) {}

  /** Whether the page is known to look as it did, although it drew in this tick. */
  async showNothingNew({ scripted, animating, ms }: Tick): Promise<boolean> {
    const { filming, store, tabs } = this.capture;
    if (filming || !store || !scripted || animating || tabs.inTransit) return false;
    this.drawnMs += ms;
    if (!this.same && this.drawnMs < LOOK_EVERY_MS) return false;
    const picture = await tabs.active.screenshot();
    this.same = picture !== undefined && this.seen?.equals(picture) === true;
    [this.seen, this.drawnMs] = [picture, 0];
    return this.same;
  }
}
