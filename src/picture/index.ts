// Everything reached from here is pure and imports no package, so it also loads unbundled in a browser.
export { createPainter, paintCaption } from './painter.js';
export { blursAt, frameState, frameImages } from './state.js';
export { paintStill, stillSize, type Still } from './still.js';
export { terminalContent } from './terminal/layers.js';
export { buildTimeline } from './timeline.js';
export type { FrameState, Host, Painter, Timeline } from './types.js';
