import { installPointing } from './pointing.js';
import { installPrivacy } from './privacy.js';
import { installScroll } from './scroll.js';
import { TIME_PARTS, installScript, workerScript } from './time/index.js';
import type { InPageConfig } from './types.js';
import { installWatch } from './watch.js';

/** The script that runs in every document before the page's own. */
export function inPageScript(config: InPageConfig): string {
  const parts = [installPrivacy, installWatch, ...TIME_PARTS, installScroll, installPointing];
  return installScript(parts, { ...config, workerScript: workerScript() });
}
