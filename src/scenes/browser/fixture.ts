import type { Locator, Page } from '@playwright/test';
import type { Point } from '../../util/geometry.js';

/** A locator, an accessible name or visible text, or a list of those tried in order. */
export type StepTarget = string | Locator | (string | Locator)[];

export interface StepOptions {
  /** The phrase of the narration that the step lands on, or one for each language. */
  at?: string | Record<string, string>;
  /** Milliseconds to look for the target. */
  timeout?: number;
  /** How to answer an alert, confirm or prompt. They are accepted by default. */
  dialog?: 'accept' | 'dismiss' | { text: string };
}

export interface PointOptions extends StepOptions {
  /** CSS pixels from the target's top left corner. */
  position?: Point;
}

export interface SceneOptions {
  /** Where the scene opens. Omit it to carry on in the previous scene's page. */
  start?: string;
  /** Runs off camera, after `start`. */
  setup?: () => Promise<void>;
  /** `realtime` leaves the page's clock alone, for video and live sockets. */
  capture?: 'stepped' | 'realtime';
}

/** The `demo` fixture. Each step finds its target, acts as a person would, and returns when the page has settled. */
export interface DemoFixture {
  /** The tab that the video is showing. Steps look for their targets there, whichever page made the locator. */
  readonly page: Page;
  /** Ends the previous scene and starts filming this one. */
  scene(id: string, options?: SceneOptions): Promise<void>;
  /** Reads an environment variable, and keeps its value out of every frame, file and log. */
  env(name: string): string;
  click(target: StepTarget, options?: PointOptions): Promise<void>;
  dblclick(target: StepTarget, options?: PointOptions): Promise<void>;
  rightclick(target: StepTarget, options?: PointOptions): Promise<void>;
  hover(target: StepTarget, options?: PointOptions): Promise<void>;
  /** Replaces what the field held. */
  type(target: StepTarget, text: string, options?: StepOptions): Promise<void>;
  /** A key or a chord, such as `Enter` or `Control+k`. */
  press(keys: string, options?: StepOptions): Promise<void>;
  select(target: StepTarget, option: string, options?: StepOptions): Promise<void>;
  check(target: StepTarget, options?: StepOptions): Promise<void>;
  uncheck(target: StepTarget, options?: StepOptions): Promise<void>;
  drag(target: StepTarget, to: StepTarget, options?: PointOptions & { toPosition?: Point }): Promise<void>;
  /** Paths are from the demo's folder or the project's root. */
  upload(target: StepTarget, file: string | string[], options?: StepOptions): Promise<void>;
  /** To a target, or down by a number of pixels. */
  scroll(to: StepTarget | number, options?: StepOptions): Promise<void>;
  goto(url: string, options?: StepOptions): Promise<void>;
  /** Until the target appears, which is the moment that lands on `at`. The cut shortens the wait. */
  wait(target: StepTarget, options?: StepOptions & { state?: 'visible' | 'hidden' }): Promise<void>;
  /** Records the page for a time, and plays it as it happened. */
  watch(durationMs: number, options?: StepOptions): Promise<void>;
  highlight(
    target: StepTarget,
    options?: StepOptions & {
      style?: 'ring' | 'spotlight' | 'callout';
      label?: string | Record<string, string>;
      hold?: number;
    },
  ): Promise<void>;
  /** Moves the camera in on a target; `'out'` pulls it back. */
  zoom(target: StepTarget, options?: StepOptions & { scale?: number; hold?: number }): Promise<void>;
  /** Saves a still for docs, as recordings/screenshots/<name>.png. */
  screenshot(
    name: string,
    options?: StepOptions & { crop?: StepTarget; mark?: StepTarget; label?: string | Record<string, string> },
  ): Promise<void>;
}
