import type { InPage } from '../types.js';
import type { Mover } from './types.js';

/** Steps CSS and Web animations by hand, the recorder having stopped the browser's own timeline. */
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

  inPage.inView = (element) => {
    if (!element?.checkVisibility({ visibilityProperty: true })) return false;
    // Its own opacity may be what is animated; a transparent parent hides it for good.
    if (element.parentElement?.checkVisibility() && !element.parentElement.checkVisibility({ opacityProperty: true }))
      return false;
    const { top, bottom, left, right } = element.getBoundingClientRect();
    return bottom >= 0 && right >= 0 && top <= innerHeight && left <= innerWidth;
  };
  inPage.loopStep = (ms, periodMs, loopMs) =>
    loopMs === undefined ? ms : (ms * Math.max(1, Math.round(loopMs / periodMs)) * periodMs) / loopMs;

  /** Undefined for an animation that will end soon enough to be waited for. */
  function findPeriod({ effect, currentTime, playbackRate }: Animation): number | undefined {
    const timing = effect?.getComputedTiming();
    const left = (Number(timing?.endTime) - Number(currentTime)) / Math.abs(playbackRate);
    if (!timing || !(left === Infinity || (left > 8000 && Number(timing.iterations) > 2))) return undefined;
    return (Number(timing.duration) * (timing.direction?.startsWith('alternate') ? 2 : 1)) / Math.abs(playbackRate);
  }

  // The browser draws a bar with no value by the real clock, so it gets a likeness that is an ordinary animation.
  const progressLook = new CSSStyleSheet();
  progressLook.replaceSync(`@layer demofly {
    progress:indeterminate { appearance: none; box-sizing: border-box; padding-block: 0.25em; border-radius: 0.5em / 0.5em;
      background: linear-gradient(#0075ff, #0075ff) 0 0 / 20% 100% no-repeat content-box, linear-gradient(#e4e4e4, #e4e4e4) content-box;
      animation: demofly-progress 1s linear infinite alternate }
    progress:indeterminate::-webkit-progress-bar { background: none }
    @keyframes demofly-progress { to { background-position: 100% 0, 0 0 } } }`);
  function replaceNativeProgress(): void {
    for (const root of inPage.roots().filter((each) => !each.adoptedStyleSheets.includes(progressLook))) {
      const bars = [...root.querySelectorAll('progress:indeterminate')].map((bar) => getComputedStyle(bar));
      if (bars.some(({ appearance, animationName }) => appearance !== 'none' && animationName === 'none'))
        root.adoptedStyleSheets = [...root.adoptedStyleSheets, progressLook];
    }
  }

  inPage.movers.push({
    step(ms, loopMs) {
      for (const animation of running()) {
        const periodMs = findPeriod(animation);
        if (loopMs !== undefined && !periodMs) continue;
        const end = Number(animation.effect?.getComputedTiming().endTime ?? Infinity);
        const moved = inPage.loopStep(ms, periodMs ?? 0, loopMs) * animation.playbackRate;
        animation.currentTime = Math.max(0, Math.min(end, Number(animation.currentTime) + (moved || 0)));
      }
    },
    motions() {
      replaceNativeProgress();
      return running().flatMap((animation): ReturnType<Mover['motions']> => {
        const timing = animation.effect?.getComputedTiming();
        if (!timing || animation.playbackRate === 0) return [];
        const { target } = animation.effect as KeyframeEffect;
        const periodMs = findPeriod(animation);
        if (periodMs !== undefined) return inPage.inView(target) ? [{ target, periodMs }] : [];
        const untilStartMs = (timing.delay ?? 0) - Number(animation.currentTime);
        // One that waits seconds to begin, like a toast leaving, is not worth standing by for.
        if (timing.progress === null || untilStartMs > 0) return untilStartMs < 700 ? [{ target }] : [];
        // A sliver that takes seconds, like a toast's countdown, is no part of the reaction.
        const sliver = Number(timing.duration) > 2500 && (target?.getBoundingClientRect().height ?? 0) <= 6;
        return [{ target, periodMs: sliver ? 0 : undefined }];
      });
    },
  });
}
