import type { Group } from '../../actions/group.js';
import { findSpecifiers } from '../../util/imports.js';
import { browserKind } from '../browser/kind.js';
import type { SceneKind } from '../kind.js';
import { clipInputs } from '../media/kind.js';
import { findPluginGroups, type PluginSource } from './groups.js';
import { codeBehind, playwrightConfigIn } from './specs.js';

type PluginGroup = Group<PluginSource>;

const anchoredMarkers = ({ steps }: PluginGroup): unknown[] =>
  steps.map(({ sceneId, action, subject }) => [sceneId, action, subject]);

/** demofly 0.1.0 followed only relative paths. */
const relativeImports = (text: string): string[] =>
  findSpecifiers(text.replace(/\burl\b/gi, '')).filter((each) => each.startsWith('.'));

/** Demos in the Demofly plugin's layout: plain Playwright specs that log markers, and the recordings made from them. */
export const legacyKind: SceneKind = {
  name: 'plugin',
  groups: findPluginGroups,

  takeSettings(settings) {
    const { url, server, before, hide, mask, viewport } = browserKind.takeSettings(settings);
    return { url, server, before, hide, mask, viewport, video: settings.video };
  },
  lastingSettings: ['url', 'server', 'before'],
  takeInputs(demo, group: PluginGroup) {
    const { spec, clip } = group.source;
    if (!spec) return { steps: clipInputs(clip!) };
    const own = {
      'playwright.config.ts': codeBehind(playwrightConfigIn(demo.dir)),
      'anchored markers': anchoredMarkers(group),
    };
    return { steps: { spec: codeBehind(spec) }, own };
  },
  releasedInputs(demo, group: PluginGroup) {
    const { spec, clip } = group.source;
    const { url, hide, mask, before, video } = { ...demo.settings, ...demo.declared };
    if (!spec) return { ...clipInputs(clip!), video };
    return {
      spec: codeBehind(spec, relativeImports),
      'playwright.config.ts': codeBehind(playwrightConfigIn(demo.dir), relativeImports),
      'anchored markers': anchoredMarkers(group),
      url,
      hide,
      mask,
      before,
      'video size': video.size,
    };
  },

  loadRecorder: async () => (await import('./recorder.js')).recordPlugin,
  checkable: false,
};
