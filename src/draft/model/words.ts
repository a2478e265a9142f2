import * as z from 'zod';
import { guideTo } from '../../pipeline/source-guides.js';
import { parseNarration } from '../../story/narration.js';
import { wordsOf } from '../../story/words.js';
import { narrationText, type DraftScene } from '../drafted-demo.js';
import { withVisits } from '../explore/visit.js';
import type { Given } from '../given.js';
import { viewPage } from './page-view.js';
import { WITHOUT_MODEL, promptMessages } from './prompt.js';
import type { ScriptRequest } from './scenes.js';
import { objections } from './steps.js';

const wordsSchema = z.strictObject({
  scenes: z.array(z.strictObject({ title: z.string(), hero: z.boolean(), beats: z.array(z.string()) })).min(1),
});

/** Narration for steps that the user wrote. The steps are not tried. */
export async function askForWords(
  request: Omit<ScriptRequest, 'plans'>,
  actions: NonNullable<Given['actions']>,
): Promise<DraftScene[]> {
  const { model, demo, reporter, persona, context, story } = request;
  const { sceneIds } = actions;
  const { page, images } = await withVisits(demo, reporter, async (open) => viewPage((await open()).session));
  return model.ask<z.infer<typeof wordsSchema>, DraftScene[]>({
    task: 'words',
    advice: WITHOUT_MODEL,
    messages: promptMessages({
      templates: ['words'],
      rules: guideTo('narration').rules.slice(2),
      brief: { about: demo.settings.about, persona: persona.name, ...story, actions: actions.text },
      data: { context: context.slice(0, 12_000), firstPage: page.outline },
      images,
    }),
    schema: wordsSchema,
    async review(reply) {
      if (reply.scenes.length !== sceneIds.length)
        return { problems: [`Give ${sceneIds.length} scenes, as the brief has, and not ${reply.scenes.length}.`] };
      const scenes = reply.scenes.map((scene, i) => ({ ...scene, id: sceneIds[i]!, steps: [] }));
      const problems = scenes.filter(({ hero }) => hero).length === 1 ? [] : ['Exactly one scene must be the hero.'];
      const wording = objections('narration', () => {
        const narration = parseNarration(narrationText('Draft', persona, scenes), 'narration.md');
        if (narration.scenes.every((scene) => wordsOf(scene).length === 0))
          problems.push('Nothing is said: fill in `beats`.');
        actions.check(narration);
      });
      return problems.length + wording.length > 0 ? { problems: [...problems, ...wording] } : { result: scenes };
    },
  });
}
