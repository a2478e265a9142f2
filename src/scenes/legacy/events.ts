import type { Box, Point, Size } from '../../util/geometry.js';

/** What the wrapper around a plugin's spec is told, in the environment. */
export interface PluginJob {
  /** For its frames and its log of events. */
  dir: string;
  launch: { executablePath: string; headless: true; args: string[] };
  scale: number;
  baseURL?: string;
  /** CSS selectors of what must not be seen. */
  hide: string[];
}

/** A real input, as the page saw it. */
export interface Input {
  type: 'down' | 'move' | 'key';
  position?: Point;
  box?: Box;
}

/** A line of the wrapper's log. Every time is on the machine's clock. */
export type PluginEvent = { ms: number } & (
  | { type: 'frame'; file: string; url: string; viewport: Size }
  | { type: 'marker'; scene: string; action: string; target: string }
  | { type: 'end' }
  | Input
);
