import type { InPage } from '../types.js';
import type { Mover, Spinner } from './types.js';

/** Moves everything in a document on by one frame, and says what came of it. */
export function installTick(inPage: InPage): void {
  type Motions = ReturnType<Mover['motions']>;
  const findMotions = (): Motions => inPage.movers.flatMap((mover) => mover.motions());
  const places = new Map<Element, { id: number; rect: string }>();
  let nextId = 1;

  /** A spinner that the page has moved, as opposed to its own animation, counts as a new one. */
  function measureSpinners(byAnimation: boolean): void {
    for (const [element, place] of places) {
      const rect = JSON.stringify(element.getBoundingClientRect());
      if (rect !== place.rect && !byAnimation) place.id = nextId++;
      place.rect = rect;
    }
  }

  function findRect(node: Node): DOMRect {
    if (node instanceof Element) return node.getBoundingClientRect();
    const range = new Range();
    range.selectNodeContents(node);
    return range.getBoundingClientRect();
  }

  function findSpinners(motions: Motions, scripted: boolean): Spinner[] {
    const changed = inPage.takeChangedNodes();
    const endless = window === window.top ? motions.filter(({ target, periodMs }) => target && periodMs) : [];
    for (const element of places.keys()) if (!endless.some(({ target }) => target === element)) places.delete(element);
    if (endless.length === 0) return [];
    const others = [
      ...changed,
      ...motions.flatMap(({ target, periodMs }) => (target && !periodMs ? target : [])),
      ...(scripted ? document.querySelectorAll('canvas, video') : []),
    ].map(findRect);
    const zoom = visualViewport?.scale ?? 1;
    return endless.flatMap(({ target, periodMs }) => {
      const rect = target!.getBoundingClientRect();
      if (!places.has(target!)) places.set(target!, { id: nextId++, rect: JSON.stringify(rect) });
      const overlaps = ({ left, right, top, bottom }: DOMRect): boolean =>
        Math.min(right, rect.right) - Math.max(left, rect.left) > 1 &&
        Math.min(bottom, rect.bottom) - Math.max(top, rect.top) > 1;
      if (others.some(overlaps)) return [];
      const box = { x: rect.x * zoom, y: rect.y * zoom, width: rect.width * zoom, height: rect.height * zoom };
      return { id: places.get(target!)!.id, box, periodMs: periodMs! };
    });
  }

  inPage.tick = async ({ ms, waitForFrame, paced, loopMs, dateMs }) => {
    inPage.setRealtime(ms === 0);
    if (dateMs !== undefined) inPage.catchUpDate(dateMs);
    await inPage.keepPace(loopMs ? 0 : ms, paced);
    await inPage.replayLinkScroll();
    const moved = inPage.isGliding() || findMotions().length > 0;
    // Pages count on 60 animation frames a second, whatever the video's rate. Long waits take longer strides.
    const strides = ms === 0 ? 0 : Math.max(1, Math.min(6, Math.round(ms / (1000 / 60))));
    for (let i = 0; i < strides; i++) {
      measureSpinners(false);
      for (const mover of inPage.movers) mover.step(ms / strides, loopMs);
      measureSpinners(true);
      if (!loopMs) await inPage.advance(ms / strides);
    }
    if (ms > 0) await Promise.all(inPage.movers.map(async (mover) => mover.show?.()));
    let changes = inPage.takeChanges();
    if (waitForFrame && !changes.dirty && !moved) {
      // Scroll events and observers report only when the browser next draws.
      await inPage.realFrame();
      const late = inPage.takeChanges();
      changes = { ...late, inputs: [...changes.inputs, ...late.inputs] };
    }
    measureSpinners(ms === 0);
    const motions = findMotions();
    const dirty = changes.dirty || moved || inPage.isGliding() || motions.length > 0;
    const periodsMs = [...motions.flatMap(({ periodMs }) => periodMs ?? []), ...(inPage.blinked ? [0] : [])];
    inPage.blinked = false;
    const pending = inPage.pending();
    // A timer that follows a press may as well take a notice away as bring a result.
    const { typing, press } = inPage.nextReactionMs();
    const awaitsPress = press < Math.min(typing, pending.dueMs) && !inPage.hasAnswered();
    return {
      ...changes,
      ...pending,
      dirty,
      animating: inPage.isGliding() || motions.some(({ periodMs }) => periodMs === undefined),
      periodsMs,
      spinners: findSpinners(motions, changes.scripted),
      dueMs: awaitsPress ? press : Math.min(typing, pending.dueMs),
      // A video may show the same picture for a while, and is not at rest for that.
      nextTimerMs: inPage.isPlaying() ? 0 : inPage.nextTimerMs(),
      dateMs: inPage.dateMs(),
      untrue: [...new Set(inPage.untrue.splice(0))],
      leak: dirty ? inPage.findLeak() : undefined,
    };
  };
}
