import type { Demo } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import { readYaml } from '../../util/yaml.js';
import type { Given } from '../given.js';
import type { Slip } from '../rehearse.js';
import type { ScenePlan } from './scene-reply.js';
import { askForScenes, type Script, type ScriptRequest } from './scenes.js';
import { askForWords } from './words.js';

function planScenes({ narration, proposal }: Given): ScenePlan[] {
  if (narration)
    return narration.parsed.scenes.map((told) => ({ id: told.id, title: told.title, hero: told.hero, told }));
  const written = proposal?.parsed.scenes ?? [];
  // A proposal in plain prose is told as one scene.
  const scenes =
    written.length > 0
      ? written
      : [{ title: proposal?.parsed.title ?? 'Demo', hero: true, targetMs: proposal?.parsed.targetMs }];
  const hero = scenes.find((scene) => scene.hero) ?? scenes[Math.floor(scenes.length / 2)];
  return scenes.map((scene, i) => ({ ...scene, id: `scene-${i + 1}`, hero: scene === hero }));
}

/** Has a model write narration and steps, or whichever of them is not given. */
export async function askForScript(means: Omit<ScriptRequest, 'story' | 'plans'>, given: Given): Promise<Script> {
  const request = { ...means, story: { proposal: given.proposal?.text, narration: given.narration?.text } };
  if (given.actions) return { scenes: await askForWords(request, given.actions) };
  const plans = planScenes(given);
  const { scenes, slip } = await askForScenes({ ...request, plans });
  // Every scene of the user's own narration needs an entry.
  const rest = given.narration ? plans.slice(scenes.length).map((plan) => ({ ...plan, beats: [], steps: [] })) : [];
  return { scenes: [...scenes, ...rest], slip, undrafted: plans.slice(scenes.length).map(({ title }) => title) };
}

/** Names the step to fix, in the actions.yaml that has just been written. */
export function unfinishedError(demo: Demo, { scene, step, message }: Slip, { undrafted = [] }: Script): DemoflyError {
  const key = step && scene.setup?.includes(step) ? 'setup' : 'steps';
  const path = step ? [scene.id, key, scene[key]!.indexOf(step)] : [scene.id];
  const [cause, ...detail] = message.split('\n');
  const advice = [
    ...detail,
    `The draft is kept as far as it works. Put this right, then run: demofly generate ${demo.name}`,
    undrafted.length > 0 &&
      `Still to be written, by hand or with \`demofly record ${demo.name}\`: ${undrafted.join('; ')}.`,
  ];
  return new DemoflyError(
    `${step ? `The ${step.verb} step of ${scene.id} does not work` : `${scene.id} is unfinished`}: ${cause}`,
    {
      at: readYaml(demo.paths.actions).locate(path),
      fix: advice.filter(Boolean).join('\n'),
    },
  );
}
