import { installEditContext } from './caret.js';
import { installDamage } from './damage.js';
import { DESKTOP_PARTS } from './desktop/index.js';
import { installOutOfView } from './out-of-view.js';
import { installOutlineParts } from './outline-parts.js';
import { installOutline } from './outline.js';
import { installPointing } from './pointing.js';
import { installPrivacy } from './privacy.js';
import { installRoles } from './roles.js';
import { installScroll } from './scroll.js';
import { TIME_PARTS, installScript, workerScript } from './time/index.js';
import type { InPageConfig } from './types.js';
import { installUnfinished } from './unfinished.js';
import { installView } from './view.js';
import { installWatch } from './watch.js';

/** The script that runs in every document before the page's own. */
export function inPageScript(config: InPageConfig): string {
  const parts = [
    installUnfinished,
    installPrivacy,
    installWatch,
    ...TIME_PARTS,
    installScroll,
    installDamage,
    installPointing,
    installEditContext,
    ...DESKTOP_PARTS,
    installRoles,
    installView,
    installOutlineParts,
    installOutOfView,
    installOutline,
  ];
  return installScript(parts, { ...config, workerScript: workerScript() });
}
