import type { Group } from '../actions/group.js';

// Scenes happen in the story's order, so each may show what earlier ones did.

/** A demo's groups, and the ids of all its scenes in the story's order. */
export interface Story {
  groups: Group[];
  order: string[];
}

/** A group that does something before another has finished. */
export interface EarlierGroup {
  group: Group;
  /** How many of the later group's scenes come before it starts. */
  after: number;
  /** Its first scene that comes too late to matter. */
  before?: string;
}

/** The groups whose doings this one may show. Groups interleave when a page stays open across a terminal scene. */
export function earlierGroups({ groups, order }: Story, group: Group): EarlierGroup[] {
  if (!group.live) return [];
  const places = group.sceneIds.map((id) => order.indexOf(id));
  const [from, to] = [group.independent ? Math.min(...places) : -1, Math.max(...places)];
  return groups.flatMap((other) => {
    const start = other.sceneIds.map((id) => order.indexOf(id)).find((place) => place > from && place < to);
    if (!other.live || other === group || start === undefined) return [];
    const before = other.sceneIds.find((id) => order.indexOf(id) > to);
    return [{ group: other, after: places.filter((place) => place < start).length, before }];
  });
}

/** The wanted groups, and those that must be replayed for them, in order. */
export function groupsToPlay(story: Story, wanted: Group[]): Group[] {
  const { groups } = story;
  const lastLive = groups.findLastIndex((group) => group.live && wanted.includes(group));
  const played = new Set([...wanted, ...groups.filter(({ keepsRunning }, i) => keepsRunning && i < lastLive)]);
  for (const group of played) for (const earlier of earlierGroups(story, group)) played.add(earlier.group);
  return groups.filter((group) => played.has(group));
}

/** The scenes of these groups as they are played. Images and clips affect nothing, so they go first. */
export function playOrder({ order }: Story, groups: Group[]): string[] {
  const live = groups.filter((group) => group.live);
  // A spec of the user's own plays its scenes as it has them, in the places that the story gives to them.
  const inPlace = order.flatMap((id) => {
    const { sceneIds = [] } = live.find((group) => group.sceneIds.includes(id)) ?? {};
    return sceneIds[order.filter((each) => sceneIds.includes(each)).indexOf(id)] ?? [];
  });
  return [...groups.filter((group) => !group.live).flatMap(({ sceneIds }) => sceneIds), ...inPlace];
}
