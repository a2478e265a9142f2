import * as z from 'zod';
import { guideTo } from '../../pipeline/source-guides.js';
import type { Demo } from '../../project/demo.js';
import type { Reporter } from '../../util/reporter.js';
import { stepSummary, type DraftStep } from '../drafted-demo.js';
import { routeTo, type AppMap } from '../explore/app-map.js';
import { withVisits, type Visit } from '../explore/visit.js';
import type { Proposal } from '../proposal.js';
import type { Subject } from '../tour/plan.js';
import type { Model } from './client.js';
import { viewPage, whilePaused } from './page-view.js';
import { WITHOUT_MODEL, promptMessages } from './prompt.js';
import { readModelSteps, stepSchema, type Seen } from './steps.js';
import { explainFailure } from './trial.js';

const MOST_LOOKS = 4;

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

const replySchema = z.strictObject({
  open: z.array(stepSchema).max(10).describe('Steps to try before you propose; empty when you propose'),
  proposal: proposalSchema.nullable(),
});

type Reply = z.infer<typeof replySchema>;

function describeScreens(app: AppMap): object[] {
  return app.views.slice(1).map((view) => ({
    name: view.name,
    path: view.path,
    reachedBy: [...app.setup, ...routeTo(app, view)].map(stepSummary),
    text: view.lines.join(' | ').slice(0, 500),
  }));
}

function checkProposal({ title, audience, arc, scenes }: z.infer<typeof proposalSchema>): string[] {
  return [
    ...(scenes.filter(({ hero }) => hero).length === 1 ? [] : ['Exactly one scene must be the hero.']),
    ...Object.entries({ title, audience, ...arc }).flatMap(([key, value]) =>
      value.trim() ? [] : [`${key} is empty.`],
    ),
  ];
}

/** Does steps until one fails, and says how each went. */
async function tryOut(visit: Visit, steps: DraftStep[], reporter: Reporter): Promise<string[]> {
  const told: string[] = [];
  for (const step of steps) {
    const said = stepSummary(step);
    reporter.info(`  Trying ${said}`);
    try {
      const [held] = await visit.perform(step);
      told.push(held ? `${said} (it sent ${held}, which is held back for now, so the page may show an error)` : said);
    } catch (error) {
      return [...told, `${said} FAILED: ${await explainFailure(visit.session, error)}`];
    }
  }
  return told;
}

/** Shows the model the live app, lets it open a few controls with writes held back, and takes its proposal. */
export function askForProposal(
  model: Model,
  demo: Demo,
  { app, about, persona }: Subject,
  context: string,
  reporter: Reporter,
): Promise<Proposal> {
  return withVisits(demo, reporter, async (open) => {
    const visit = await open();
    const seen: Seen = { targets: new Set(), typed: [] };
    const earlier: { saw: string; thenDid: string[] }[] = [];
    for (let looksLeft = MOST_LOOKS; ; looksLeft--) {
      const { page, images } = await viewPage(visit.session);
      for (const line of page.targets) seen.targets.add(line);
      const ask = (): Promise<Reply & { steps: DraftStep[] }> =>
        model.ask({
          task: 'proposal',
          advice: WITHOUT_MODEL,
          messages: promptMessages({
            templates: ['steps', 'proposal'],
            rules: guideTo('proposal').rules.slice(1),
            brief: { about, persona: persona.name, looksLeft, today: demo.settings.date ?? new Date().toDateString() },
            data: { context: context.slice(0, 12_000), otherScreens: describeScreens(app), earlier, page },
            images,
          }),
          schema: replySchema,
          async review(reply) {
            const problems = reply.proposal ? checkProposal(reply.proposal) : [];
            const steps = reply.proposal ? [] : readModelSteps(reply.open, 'open', seen, problems);
            if (!reply.proposal && (looksLeft === 0 || reply.open.length === 0))
              problems.push('Give the proposal now.');
            return problems.length > 0 ? { problems } : { result: { ...reply, steps } };
          },
        });
      const { proposal, steps } = await whilePaused(visit.session, ask);
      if (proposal) {
        const scenes = proposal.scenes.map(({ seconds, ...scene }) => ({ ...scene, targetMs: seconds * 1000 }));
        return { ...proposal, scenes, persona: persona.name, arcIsSpoken: false };
      }
      earlier.push({ saw: page.outline.slice(0, 3000), thenDid: await tryOut(visit, steps, reporter) });
    }
  });
}
