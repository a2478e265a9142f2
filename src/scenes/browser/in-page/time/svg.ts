import type { InPage } from '../types.js';
import type { Mover } from './types.js';

/** Steps SVG's own animations, each drawing having a clock that the browser's timeline does not stop. */
export function installSvg(inPage: InPage): void {
  const { prototype } = SVGSVGElement;
  const [pause, unpause] = [Reflect.get(prototype, 'pauseAnimations'), Reflect.get(prototype, 'unpauseAnimations')];
  const stopped = new WeakSet<SVGSVGElement>();
  const pausedByPage = new WeakSet<SVGSVGElement>();
  prototype.pauseAnimations = function (this: SVGSVGElement) {
    pausedByPage.add(this);
    pause.call(this);
  };
  prototype.unpauseAnimations = function (this: SVGSVGElement) {
    pausedByPage.delete(this);
    if (!stopped.has(this)) unpause.call(this);
  };
  prototype.animationsPaused = function (this: SVGSVGElement) {
    return pausedByPage.has(this);
  };

  /** The outermost drawings that the page has left playing, with their animations. */
  function drawings(): Map<SVGSVGElement, SVGAnimationElement[]> {
    const found = new Map<SVGSVGElement, SVGAnimationElement[]>();
    for (const root of inPage.roots()) {
      for (const each of root.querySelectorAll<SVGAnimationElement>('animate, animateTransform, animateMotion, set')) {
        let svg = each.ownerSVGElement;
        while (svg?.ownerSVGElement) svg = svg.ownerSVGElement;
        if (svg && !pausedByPage.has(svg)) found.set(svg, [...(found.get(svg) ?? []), each]);
      }
    }
    return found;
  }

  function setRealtime(on: boolean): void {
    for (const svg of drawings().keys()) {
      if (on ? stopped.delete(svg) : !stopped.has(svg) && stopped.add(svg)) (on ? unpause : pause).call(svg);
    }
  }
  // A new drawing would run on the real clock until the next step.
  inPage.changeListeners.push(() => {
    if (document.readyState !== 'loading' && !inPage.isRealtime()) setRealtime(false);
  });

  /** The browser throws when an animation has no interval ahead of it, or no duration. */
  function read(seconds: () => number): number {
    try {
      return seconds() * 1000;
    } catch {
      return Number.NaN;
    }
  }

  function findMotion(each: SVGAnimationElement): ReturnType<Mover['motions']> {
    const ms = read(() => each.getSimpleDuration());
    const sinceMs = read(() => each.getCurrentTime() - each.getStartTime());
    const target = each.ownerSVGElement;
    const repeats = ['repeatCount', 'repeatDur'].map((name) => each.getAttribute(name));
    if (!(sinceMs > -700)) return [];
    if (repeats.includes('indefinite') && ms > 0) return [{ target, periodMs: ms }];
    return sinceMs <= (repeats[1] ? Infinity : (ms || 0) * (Number(repeats[0]) || 1)) ? [{ target }] : [];
  }

  inPage.movers.push({
    setRealtime,
    step(ms, loopMs) {
      setRealtime(false);
      for (const [svg, animations] of drawings()) {
        const periodsMs =
          loopMs === undefined ? [] : animations.flatMap(findMotion).map(({ periodMs }) => periodMs ?? Number.NaN);
        const periodMs = Math.max(0, ...periodsMs);
        if (loopMs === undefined || periodMs > 0)
          svg.setCurrentTime(svg.getCurrentTime() + inPage.loopStep(ms, periodMs, loopMs) / 1000);
      }
    },
    motions: () =>
      [...drawings()].flatMap(([svg, animations]) => (inPage.inView(svg) ? animations.flatMap(findMotion) : [])),
  });
}
