import { installElements } from './elements.js';
import { installFacts } from './facts.js';
import { installSightings } from './sightings.js';

/** Runs in every document after demofly's own script, and before the page's. */
export const LIVE_SCRIPT = `(() => {
  const live = {};
  Object.defineProperty(globalThis, 'demoflyLive', { value: live });
  ${[installElements, installFacts, installSightings].map((part) => `(${part.toString()})(live);`).join('\n')}
})();`;
