import { installClock } from './clock.js';
import { installMotion } from './motion.js';
import { installPointing } from './pointing.js';
import { installPrivacy } from './privacy.js';
import { installScroll } from './scroll.js';
import type { Agent, AgentConfig } from './types.js';
import { installWatch } from './watch.js';

function installTick(agent: Agent): void {
  /** `ms` is 0 when the page keeps its own time. */
  agent.tick = async (ms, waitForFrame) => {
    agent.setRealtime(ms === 0);
    await agent.replayLinkScroll();
    const before = agent.motion();
    // Pages count on 60 animation frames a second, whatever the video's rate. Long waits take longer strides.
    const strides = ms === 0 ? 0 : Math.max(1, Math.min(6, Math.round(ms / (1000 / 60))));
    for (let i = 0; i < strides; i++) {
      agent.stepAnimations(ms / strides);
      await agent.advance(ms / strides);
    }
    let changes = agent.takeChanges();
    const moved = before.animating || before.periodsMs.length > 0;
    if (waitForFrame && !changes.dirty && !moved) {
      // Scroll events and observers report only when the browser next draws.
      await agent.realFrame();
      const late = agent.takeChanges();
      changes = { ...late, inputs: [...changes.inputs, ...late.inputs] };
    }
    const motion = agent.motion();
    const dirty = changes.dirty || moved || motion.animating || motion.periodsMs.length > 0;
    return {
      ...changes,
      ...motion,
      dirty,
      nextTimerMs: agent.nextTimerMs(),
      leak: dirty ? agent.findLeak() : undefined,
    };
  };
}

/** The script that runs in every document before the page's own. */
export function agentScript(config: AgentConfig): string {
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
    if (window.demoflyAgent) return;
    const agent = { rootListeners: [], changeListeners: [], frameListeners: [] };
    const config = ${JSON.stringify(config)};
    Object.defineProperty(window, 'demoflyAgent', { value: agent });
    ${parts.map((part) => `(${part.toString()})(agent, config);`).join('\n')}
  })();`;
}
