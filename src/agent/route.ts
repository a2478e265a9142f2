import { existsSync } from 'node:fs';
import type { SceneActions } from '../actions/read.js';
import { loadBuild } from '../pipeline/build.js';
import type { Demo } from '../project/demo.js';
import { isSpecGroup } from '../scenes/browser/spec/groups.js';
import { readActions } from '../scenes/read.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { parseSceneId, sceneNumber } from '../util/names.js';
import { readYaml } from '../util/yaml.js';

/** A moment in a demo: a scene's start, its end, or just after one of its steps, counted from 1. */
export interface Moment {
  scene: string;
  end?: boolean;
  step?: number;
}

export type RouteScene = Pick<SceneActions, 'id' | 'start' | 'capture' | 'setup' | 'steps'> & Partial<SceneActions>;

/** What to replay to reach a point, and that point in words. */
export interface Route {
  legs: RouteScene[];
  at: string;
}

const emptyLeg = (id: string): RouteScene => ({ id, setup: [], steps: [] });

export const OPENING: Route = { legs: [emptyLeg('scene-1')], at: 'the page as it opens' };

/** Probing is for a demo that is still being written, so sources that do not yet agree are no obstacle. */
function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DemoflyError) return undefined;
    throw error;
  }
}

function refuseCode(demo: Demo, sceneId: string): void {
  const group = ifReadable(() => loadBuild(demo).actions())?.groups.find(({ sceneIds }) => sceneIds.includes(sceneId));
  if (!group || (isSpecGroup(group) && !group.source.byUser)) return;
  throw new InputError(`${sceneId} is not a web page played from actions.yaml, so probe cannot replay it.`, {
    at: group.location,
    fix: `Probe its address instead, or see it with: demofly frames ${demo.name} --scene ${sceneId}`,
  });
}

export function routeTo(demo: Demo, { scene, end, step }: Moment): Route {
  const written = existsSync(demo.paths.actions) ? readActions(readYaml(demo.paths.actions)) : [];
  const told = ifReadable(() => loadBuild(demo).narration)?.scenes ?? [];
  const ids = [...new Set([...told, ...written].map(({ id }) => id))];
  if (told.length === 0) ids.sort((a, b) => (sceneNumber(a) ?? 0) - (sceneNumber(b) ?? 0));
  const id = parseSceneId(scene);
  if (!id || !ids.includes(id)) {
    throw new InputError(`There is no scene "${scene}".`, {
      fix: ids.length > 0 ? `Use one of: ${ids.join(', ')}.` : 'Drop --scene to see the first page.',
    });
  }
  refuseCode(demo, id);
  const scenes = ids
    .slice(0, ids.indexOf(id) + 1)
    .map((each): RouteScene => written.find((other) => other.id === each) ?? emptyLeg(each));
  const own = scenes.pop()!;
  if (own.card || own.other)
    throw new InputError(`${id} shows no web page.`, { at: own.location, fix: 'Probe another scene.' });
  const total = own.steps.length;
  const done = end ? total : (step ?? 0);
  if (!Number.isInteger(done) || done < 0 || done > total)
    throw new InputError(`${id} has ${total} step${total === 1 ? '' : 's'}.`, {
      at: own.location,
      fix: `Give --step a number up to ${total}.`,
    });

  const pages = [...scenes.filter(({ card, other }) => !card && !other), { ...own, steps: own.steps.slice(0, done) }];
  const first = pages.findLastIndex(({ start, independent }) => start !== undefined || independent);
  const at =
    done === 0 && !end
      ? `the start of ${id}, after its setup and before its first step`
      : done === total
        ? `the end of ${id}, after its last step`
        : `${id}, after step ${done} of ${total}`;
  return { legs: pages.slice(Math.max(0, first)), at };
}
