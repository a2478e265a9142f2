import { installEditContext } from './caret.js';
import { DESKTOP_PARTS } from './desktop/index.js';
import { installPointing } from './pointing.js';
import { installPrivacy } from './privacy.js';
import { installScroll } from './scroll.js';
import { TIME_PARTS, installScript, workerScript } from './time/index.js';
import type { InPageConfig } from './types.js';
import { installUnfinished } from './unfinished.js';
import { installWatch } from './watch.js';

/** The script that runs in every document before the page's own. */
export function inPageScript(config: InPageConfig): string {
  const parts = [
    installUnfinished,
    installPrivacy,
    installWatch,
    ...TIME_PARTS,
    installScroll,
    installPointing,
    installEditContext,
    ...DESKTOP_PARTS,
  ];
  return installScript(parts, { ...config, workerScript: workerScript() });
}
