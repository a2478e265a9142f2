import type { Group } from '../actions/group.js';
import type { Recorder } from '../record/recorder.js';

/** Who records each kind of group, loaded when needed. */
export const RECORDERS: Partial<Record<Group['kind'], () => Promise<Recorder>>> = {
  browser: async () => (await import('./browser/recorder.js')).recordInBrowser,
  terminal: async () => (await import('./terminal/recorder.js')).recordInTerminal,
  media: async () => (await import('./media/recorder.js')).recordMedia,
  plugin: async () => (await import('./legacy/recorder.js')).recordPlugin,
};
