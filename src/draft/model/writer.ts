import * as z from 'zod';
import { resolveAnchors } from '../../actions/anchors.js';
import { guideTo } from '../../pipeline/source-guides.js';
import type { Demo } from '../../project/demo.js';
import { DemoflyError } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { parseNarration } from '../../story/narration.js';
import type { Narration } from '../../story/types.js';
import { wordsOf } from '../../story/words.js';
import { routeTo, type AppMap } from '../explore/explore.js';
import { withVisits } from '../explore/visit.js';
import type { Proposal } from '../proposal.js';
import { rehearse } from '../rehearse.js';
import { narrationText, stepLines, type DraftScene } from '../drafted-demo.js';
import type { Subject } from '../tour/plan.js';
import type { Model } from './client.js';
import { promptMessages } from './prompt.js';
import { checkedPath, toDraftStep, stepSchema } from './steps.js';

const proposalSchema = z.strictObject({
  title: z.string(),
  audience: z.string(),
  arc: z.strictObject({
    hook: z.string(),
    problem: z.string(),
    solution: z.string(),
    hero: z.string(),
    payoff: z.string(),
  }),
  scenes: z
    .array(
      z.strictObject({
        title: z.string(),
        hero: z.boolean(),
        seconds: z.number().min(1).max(120),
        shows: z.string(),
        purpose: z.string(),
      }),
    )
    .min(1)
    .max(12),
});

const scriptSchema = z.strictObject({
  scenes: z
    .array(
      z.strictObject({
        title: z.string(),
        hero: z.boolean(),
        beats: z.array(z.string()),
        start: z.string().nullable(),
        setup: z.array(stepSchema).max(10),
        steps: z.array(stepSchema).max(30),
      }),
    )
    .min(1),
});

const ONE_HERO = 'Exactly one scene must be the hero.';

function describeViews(app: AppMap): object[] {
  return app.views.map((view) => ({
    name: view.name,
    path: view.path,
    reachedBy: [...app.setup, ...routeTo(app, view)].map(({ verb, on }) => ({ verb, target: on })),
    text: view.lines.join(' | ').slice(0, 1500),
    sections: view.sections.map(({ target }) => target),
    controls: view.controls.slice(0, 50).map(({ target, options }) => ({ ...target, options })),
  }));
}

const promptData = ({ app }: Subject, context: string): object => ({
  context: context.slice(0, 12_000),
  start: app.start,
  screens: describeViews(app),
});

export function askForProposal(model: Model, subject: Subject, context: string): Promise<Proposal> {
  const { about, persona } = subject;
  return model.ask<z.infer<typeof proposalSchema>, Proposal>({
    task: 'proposal',
    messages: promptMessages({
      templates: ['proposal'],
      rules: guideTo('proposal').rules,
      brief: { about, persona: persona.name },
      data: promptData(subject, context),
    }),
    schema: proposalSchema,
    async review(reply) {
      const problems = [
        ...(reply.scenes.filter(({ hero }) => hero).length === 1 ? [] : [ONE_HERO]),
        ...Object.entries({ title: reply.title, audience: reply.audience, ...reply.arc }).flatMap(([key, value]) =>
          value.trim() ? [] : [`${key} is empty.`],
        ),
      ];
      const scenes = reply.scenes.map(({ seconds, ...scene }) => ({ ...scene, targetMs: seconds * 1000 }));
      return problems.length > 0
        ? { problems }
        : { result: { ...reply, scenes, persona: persona.name, arcIsSpoken: false } };
    },
  });
}

/** What is settled already, and has to be kept. */
export interface Given {
  context: string;
  proposal?: { text: string; parsed: Proposal };
  narration?: { text: string; parsed: Narration };
  /** With the scenes it acts out, and a check that a narration fits it. */
  actions?: { text: string; sceneIds: string[]; check: (narration: Narration) => void };
}

/** Runs a check, and gives what it objects to. */
function objections(place: string, check: () => void): string[] {
  try {
    check();
    return [];
  } catch (error) {
    if (!(error instanceof DemoflyError)) throw error;
    return [`${place}: ${error.message} ${error.fix ?? ''}`.trim()];
  }
}

function readScript(
  reply: z.infer<typeof scriptSchema>,
  subject: Subject,
  given: Given,
): { scenes: DraftScene[]; problems: string[] } {
  const { proposal, narration, actions } = given;
  const { app, persona } = subject;
  const ids = narration?.parsed.scenes.map(({ id }) => id) ?? actions?.sceneIds;
  const proposed = ids ? [] : (proposal?.parsed.scenes ?? []);
  const count = ids?.length ?? proposed.length;
  if (count > 0 && reply.scenes.length !== count)
    return { scenes: [], problems: [`Give ${count} scenes, as the brief has, and not ${reply.scenes.length}.`] };
  const problems: string[] = [];
  const starred = proposed.some(({ hero }) => hero);
  const scenes = reply.scenes.map((written, i): DraftScene => {
    const id = ids?.[i] ?? `scene-${i + 1}`;
    const { title = written.title, targetMs, says, hero } = proposed[i] ?? {};
    const scene: DraftScene = {
      id,
      title,
      targetMs,
      hero: starred ? hero! : written.hero,
      beats: says ? [says] : written.beats,
      setup: [],
      steps: [],
    };
    if (actions) return scene;
    const start = written.start ?? (i === 0 ? app.start : undefined);
    problems.push(
      ...objections(id, () => void (scene.start = start && (start === app.start ? start : checkedPath(start)))),
    );
    for (const key of ['setup', 'steps'] as const) {
      for (const [n, step] of written[key].entries()) {
        const add = (): void => void scene[key]!.push(toDraftStep(key === 'setup' ? { ...step, at: null } : step));
        problems.push(...objections(`${id}, ${key} ${n + 1}`, add));
      }
    }
    return scene;
  });
  if (!narration && scenes.filter(({ hero }) => hero).length !== 1) problems.push(ONE_HERO);
  const checkWords = (): void => {
    const story = narration?.parsed ?? parseNarration(narrationText('Draft', persona, scenes), 'narration.md');
    if (story.scenes.every((scene) => wordsOf(scene).length === 0) && !narration)
      problems.push('Nothing is said: fill in `beats`.');
    actions?.check(story);
    for (const [i, { id, steps }] of scenes.entries())
      problems.push(...objections(id, () => void resolveAnchors(steps, id, wordsOf(story.scenes[i]!))));
  };
  const wording = objections('narration', checkWords);
  return { scenes, problems: [...problems, ...wording] };
}

/** Narration and steps, or whichever is missing, repaired until every step works in the live app. */
export function askForScript(
  model: Model,
  demo: Demo,
  subject: Subject,
  given: Given,
  reporter: Reporter,
): Promise<DraftScene[]> {
  const { proposal, narration, actions } = given;
  return model.ask({
    task: 'script',
    messages: promptMessages({
      templates: ['script'],
      // The rules about the files' own layout are ours to keep.
      rules: [...guideTo('narration').rules.slice(1), guideTo('actions').rules[1]!, guideTo('actions').rules[4]!],
      brief: {
        about: subject.about,
        persona: subject.persona.name,
        proposal: proposal?.text,
        narration: narration?.text,
        actions: actions?.text,
      },
      data: promptData(subject, given.context),
    }),
    schema: scriptSchema,
    async review(reply) {
      const { scenes, problems } = readScript(reply, subject, given);
      if (problems.length > 0) return { problems };
      if (actions) return { result: scenes };
      // These steps are about to be recorded for real, and what follows a save cannot be checked without saving.
      const slips = await withVisits(demo, reporter, true, (open) => rehearse(scenes, open));
      const described = slips.map(
        ({ scene, step, message }) => `${scene.id}, ${step ? stepLines(step)[0] : 'start'}: ${message}`,
      );
      return slips.length > 0 ? { problems: described } : { result: scenes };
    },
  });
}
