import { installClock } from './clock.js';
import { installMotion } from './motion.js';
import { installPointing } from './pointing.js';
import { installPrivacy } from './privacy.js';
import { installScroll } from './scroll.js';
import type { InPage, InPageConfig } from './types.js';
import { installWatch } from './watch.js';

function installTick(inPage: InPage): void {
  /** `ms` is 0 when the page keeps its own time. */
  inPage.tick = async (ms, waitForFrame) => {
    inPage.setRealtime(ms === 0);
    await inPage.replayLinkScroll();
    const before = inPage.motion();
    // Pages count on 60 animation frames a second, whatever the video's rate. Long waits take longer strides.
    const strides = ms === 0 ? 0 : Math.max(1, Math.min(6, Math.round(ms / (1000 / 60))));
    for (let i = 0; i < strides; i++) {
      inPage.stepAnimations(ms / strides);
      await inPage.advance(ms / strides);
    }
    let changes = inPage.takeChanges();
    const moved = before.animating || before.periodsMs.length > 0;
    if (waitForFrame && !changes.dirty && !moved) {
      // Scroll events and observers report only when the browser next draws.
      await inPage.realFrame();
      const late = inPage.takeChanges();
      changes = { ...late, inputs: [...changes.inputs, ...late.inputs] };
    }
    const motion = inPage.motion();
    const dirty = changes.dirty || moved || motion.animating || motion.periodsMs.length > 0;
    return {
      ...changes,
      ...motion,
      dirty,
      nextTimerMs: inPage.nextTimerMs(),
      leak: dirty ? inPage.findLeak() : undefined,
    };
  };
}

/** The script that runs in every document before the page's own. */
export function inPageScript(config: InPageConfig): string {
  const parts = [
    installPrivacy,
    installWatch,
    installClock,
    installMotion,
    installScroll,
    installPointing,
    installTick,
  ];
  return `(() => {
    if (window.demoflyInPage) return;
    const inPage = { rootListeners: [], changeListeners: [], frameListeners: [] };
    const config = ${JSON.stringify(config)};
    Object.defineProperty(window, 'demoflyInPage', { value: inPage });
    ${parts.map((part) => `(${part.toString()})(inPage, config);`).join('\n')}
  })();`;
}
