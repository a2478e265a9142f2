import type { InPage } from './types.js';

/** Steps CSS, Web and SVG animations by hand, the recorder having stopped the browser's own timeline. */
export function installMotion(inPage: InPage): void {
  // Libraries start animations at performance.now(), which no longer matches the stopped timeline.
  const timelineTime = Object.getOwnPropertyDescriptor(AnimationTimeline.prototype, 'currentTime')!;
  const startTime = Object.getOwnPropertyDescriptor(Animation.prototype, 'startTime')!;
  const lead = (animation: Animation): number =>
    animation.timeline instanceof DocumentTimeline
      ? inPage.now() - Number(timelineTime.get!.call(animation.timeline))
      : 0;
  Object.defineProperty(DocumentTimeline.prototype, 'currentTime', { configurable: true, get: () => inPage.now() });
  Object.defineProperty(Animation.prototype, 'startTime', {
    get(this: Animation) {
      const time: unknown = startTime.get!.call(this);
      return typeof time === 'number' ? time + lead(this) : time;
    },
    set(this: Animation, time: unknown) {
      startTime.set!.call(this, typeof time === 'number' ? time - lead(this) : time);
    },
  });

  const running = (): Animation[] =>
    inPage
      .roots()
      .flatMap((root) => root.getAnimations())
      .filter((each) => each.playState === 'running' && each.timeline instanceof DocumentTimeline);
  const svgAnimations = (): SVGAnimationElement[] =>
    inPage
      .roots()
      .flatMap((root) => [...root.querySelectorAll<SVGAnimationElement>('animate, animateTransform, animateMotion')]);

  function inView(element: Element | null | undefined): boolean {
    if (!element?.checkVisibility({ visibilityProperty: true })) return false;
    // Its own opacity may be what is animated; a transparent parent hides it for good.
    if (element.parentElement?.checkVisibility() && !element.parentElement.checkVisibility({ opacityProperty: true }))
      return false;
    const { top, bottom, left, right } = element.getBoundingClientRect();
    return bottom >= 0 && right >= 0 && top <= innerHeight && left <= innerWidth;
  }

  inPage.stepAnimations = (ms) => {
    for (const animation of running()) {
      const end = Number(animation.effect?.getComputedTiming().endTime ?? Infinity);
      animation.currentTime = Math.max(0, Math.min(end, Number(animation.currentTime) + ms * animation.playbackRate));
    }
    for (const svg of new Set(svgAnimations().map((each) => each.ownerSVGElement))) {
      svg?.pauseAnimations();
      svg?.setCurrentTime(svg.getCurrentTime() + ms / 1000);
    }
  };

  inPage.motion = () => {
    let animating = inPage.isGliding();
    const periodsMs: number[] = [];
    for (const animation of running()) {
      const timing = animation.effect?.getComputedTiming();
      if (!timing) continue;
      const left = (Number(timing.endTime) - Number(animation.currentTime)) / Math.abs(animation.playbackRate);
      const { target } = animation.effect as KeyframeEffect;
      if (left === Infinity || (left > 8000 && Number(timing.iterations) > 2)) {
        const turns = timing.direction?.startsWith('alternate') ? 2 : 1;
        if (animation.playbackRate !== 0 && inView(target))
          periodsMs.push((Number(timing.duration) * turns) / Math.abs(animation.playbackRate));
      } else if (timing.progress !== null && Number(animation.currentTime) >= (timing.delay ?? 0)) {
        // A sliver that takes seconds, like a toast's countdown, is no part of the reaction.
        const sliver = Number(timing.duration) > 2500 && (target?.getBoundingClientRect().height ?? 0) <= 6;
        if (sliver) periodsMs.push(0);
        else animating = true;
      }
      // One that waits seconds to begin, like a toast leaving, is not worth standing by for.
      else if ((timing.delay ?? 0) - Number(animation.currentTime) < 700) animating = true;
    }
    for (const each of svgAnimations().filter((element) => inView(element.ownerSVGElement))) {
      const duration = each.getAttribute('dur') ?? '';
      const ms = Number.parseFloat(duration) * (duration.endsWith('ms') ? 1 : 1000);
      if (each.getAttribute('repeatCount') === 'indefinite' && ms > 0) periodsMs.push(ms);
      else if (each.getCurrentTime() * 1000 < ms) animating = true;
    }
    return { animating, periodsMs };
  };
}
