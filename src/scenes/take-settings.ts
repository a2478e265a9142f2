import type { Group } from '../actions/group.js';
import type { Demo } from '../project/demo.js';
import { withTakesLabel, type DemoPaths } from '../project/paths.js';
import type { Settings } from '../project/settings/index.js';
import { labelDifferences, voiceLabels } from '../project/variants.js';
import type { NamedInputs } from './kind.js';
import { SCENE_KINDS, findKind } from './kinds.js';
import { earlierGroups, type Story } from './order.js';

// Which settings shape a group's take, and so which folder it is kept in. All of it follows from the kinds' declarations.

/** `allow` only lets a recording happen: variants that differ in it share a take, which must pass the stricter one. */
const UNNAMED = ['allow'];

/** The settings as the files give them, whichever deployment --base-url opens. */
const declaredSettings = (demo: Demo): Settings => ({ ...demo.settings, ...demo.declared });

/** Its own kind's settings, and those that last from the kinds of scene before it. */
function settingsForTake(story: Story, group: Group, settings: Settings): NamedInputs {
  const inherited = [...new Set(earlierGroups(story, group).map((earlier) => findKind(earlier.group)))].flatMap(
    (kind) => Object.entries(kind.takeSettings(settings)).filter(([key]) => kind.lastingSettings.includes(key)),
  );
  return { ...findKind(group).takeSettings(settings), ...Object.fromEntries(inherited) };
}

export function currentTakeSettings(demo: Demo, story: Story, group: Group): NamedInputs {
  return settingsForTake(story, group, declaredSettings(demo));
}

/** How a variant's values differ from the demo's own; empty if they do not, or if this is no variant. */
function variantLabel(demo: Demo, read: (settings: Settings) => NamedInputs): string {
  if (!demo.base) return '';
  const [ours, theirs] = [read(declaredSettings(demo)), read(demo.base)];
  return labelDifferences(
    ours,
    theirs,
    Object.keys(ours).filter((key) => !UNNAMED.includes(key)),
  );
}

/** Whether the variant's video can be cut from pages recorded for the demo's own. */
function fitsBaseVideo({ settings: { video }, base }: Demo): boolean {
  const { size, fps } = base?.video ?? video;
  return video.size.width <= size.width && video.size.height <= size.height && fps % video.fps === 0;
}

/** What follows the group's id in the name of its take's folder. Variants that agree on it share the take. */
export function takeLabel(demo: Demo, story: Story, group: Group): string {
  const needsOwnVideo = findKind(group).shortfall && !fitsBaseVideo(demo);
  return variantLabel(demo, (settings) => ({
    ...settingsForTake(story, group, settings),
    ...(needsOwnVideo && { video: settings.video }),
  }));
}

/** The demo's paths, with a variant's own for the files that are made from all the takes together. */
export function cutPaths(demo: Demo): DemoPaths {
  if (!demo.base) return demo.paths;
  const label = variantLabel(
    demo,
    (settings) => Object.assign({}, ...SCENE_KINDS.map((kind) => kind.takeSettings(settings))) as NamedInputs,
  );
  return withTakesLabel(demo.paths, label, voiceLabels(demo.settings, demo.base));
}
