import { clamp, type Size } from '../util/geometry.js';

export const DEFAULT_VIEWPORT: Size = { width: 1280, height: 720 };
/** The take's own typing rate. Every velocity is within the cut's speed limits of it. */
export const KEY_MS = 35;

/** Device pixels to the CSS pixel that make a viewport sharp in a video of this size. */
export function captureScale(viewport: Size, video: Size, touch = false): number {
  const fit = Math.min(video.width / viewport.width, video.height / viewport.height);
  // Only a scale that gives whole pixels leaves the page's own size as it was.
  const steps = [4, 2].find((n) => viewport.width % n === 0 && viewport.height % n === 0) ?? 1;
  // A phone take may also be cut upright, where it is drawn larger.
  return clamp(Math.ceil(fit * steps - 0.01) / steps, touch ? 2 : 1, 4);
}

/** How much finer than that a settled page is captured, so that the camera can move in on it. */
export function detailFactor(viewport: Size, scale: number): number {
  return viewport.width * viewport.height * scale ** 2 > 4e6 ? 1.25 : 1.5;
}
