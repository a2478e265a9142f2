import type { InPage, InPageConfig } from '../types.js';
import { installChanges } from './changes.js';
import { installChannels } from './channels.js';
import { installClock } from './clock.js';
import { installDates } from './dates.js';
import { installDrawing } from './drawing.js';
import { installFetch } from './fetch.js';
import { installImages } from './images.js';
import { installMedia } from './media.js';
import { installMotion } from './motion.js';
import { installSockets } from './sockets.js';
import { installSvg } from './svg.js';
import { installTick } from './tick.js';
import { installWorkers, installWorkerTick } from './workers.js';
import { installXhr } from './xhr.js';

type Part = (inPage: InPage, config: InPageConfig) => void;

const EVERYWHERE = [
  installClock,
  installDates,
  installChannels,
  installFetch,
  installXhr,
  installSockets,
  installDrawing,
];

/** What keeps a document's time, in the order in which it is installed. */
export const TIME_PARTS: Part[] = [
  ...EVERYWHERE,
  installChanges,
  installMotion,
  installSvg,
  installMedia,
  installImages,
  installWorkers,
  installTick,
];

/** A script that installs the parts, once. */
export function installScript(parts: Part[], config: Partial<InPageConfig>): string {
  return `(() => {
    if (globalThis.demoflyInPage) return;
    const inPage = { rootListeners: [], changeListeners: [], frameListeners: [], inputListeners: [], drawListeners: [], movers: [], untrue: [] };
    const config = ${JSON.stringify(config)};
    Object.defineProperty(globalThis, 'demoflyInPage', { value: inPage });
    ${parts.map((part) => `(${part.toString()})(inPage, config);`).join('\n')}
  })();\n`;
}

/** The script that runs in every worker before its own. */
export function workerScript(): string {
  return installScript([...EVERYWHERE, installWorkerTick], {});
}
