import * as z from 'zod';
import { resolveAnchors } from '../../actions/anchors.js';
import { parseNarration } from '../../story/narration.js';
import type { Persona } from '../../story/personas.js';
import type { StoryScene } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { inert, narrationText, type DraftScene } from '../drafted-demo.js';
import { checkedPath, objections, readModelSteps, stepSchema, type Seen } from './steps.js';

export const sceneSchema = z.strictObject({
  start: z.string().nullable().describe('A path to open afresh, or null to carry on in this page'),
  setup: z.array(stepSchema).max(10).describe('Steps done off camera, first'),
  beats: z.array(z.string()).describe('The spoken words'),
  steps: z.array(stepSchema).max(30),
  card: z.strictObject({ title: z.string(), subtitle: z.string().nullable() }).nullable(),
  done: z.boolean().describe('False to be shown the page after these steps, and go on with this scene'),
});

export type SceneReply = z.infer<typeof sceneSchema>;

/** What the proposal or the narration has settled about a scene. */
export interface ScenePlan extends Pick<DraftScene, 'id' | 'title' | 'hero' | 'targetMs'> {
  shows?: string;
  purpose?: string;
  /** The author's own words. */
  says?: string;
  /** The scene in the author's own narration.md. */
  told?: StoryScene;
}

export interface SceneContext {
  plan: ScenePlan;
  persona: Persona;
  seen: Seen;
  /** The address to open, for a scene with no page before it. */
  opening?: string;
}

/** Turns a model's scene into one of ours, and lists what is wrong with it before any step is tried. */
export function readScene(
  reply: SceneReply,
  { plan, persona, seen, opening }: SceneContext,
): { scene: DraftScene; problems: string[] } {
  const { id, title, hero, targetMs, says, told } = plan;
  const { card, start, done } = reply;
  const scene: DraftScene = { id, title, hero, targetMs, beats: says ? [says] : reply.beats, steps: [] };
  const problems: string[] = [];
  if (card) {
    scene.card = { title: inert(card.title) || title, subtitle: inert(card.subtitle ?? '') || undefined };
    if (reply.steps.length > 0) problems.push('A card has no steps: give one or the other.');
  } else {
    scene.start = opening;
    if (start && start !== opening)
      problems.push(...objections('start', () => void (scene.start = checkedPath(start))));
    scene.setup = readModelSteps(
      reply.setup.map((step) => ({ ...step, at: null })),
      'setup',
      seen,
      problems,
    );
    scene.steps = readModelSteps(reply.steps, 'step', seen, problems);
  }
  const checkWords = (): void => {
    const words = wordsOf(told ?? parseNarration(narrationText('Draft', persona, [scene]), 'narration.md').scenes[0]!);
    if (done && words.length === 0 && !told) problems.push('Nothing is said: fill in `beats`.');
    else if (done) resolveAnchors(scene.steps, id, words);
  };
  const wording = objections('narration', checkWords);
  return { scene, problems: [...problems, ...wording] };
}
