import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { guideTo } from '../../pipeline/source-guides.js';
import type { Demo } from '../../project/demo.js';
import type { Persona } from '../../story/personas.js';
import { joinWords, wordsOf } from '../../story/words.js';
import { readOwnJson, writeJson } from '../../util/files.js';
import { hashOf } from '../../util/hash.js';
import type { Reporter } from '../../util/reporter.js';
import type { WriteConsent } from '../consent.js';
import { stepSummary, type DraftScene } from '../drafted-demo.js';
import { startAddress, withVisits } from '../explore/visit.js';
import type { Slip } from '../rehearse.js';
import { BadRepliesError, type Model } from './client.js';
import { viewPage, whilePaused } from './page-view.js';
import { WITHOUT_MODEL, promptMessages } from './prompt.js';
import { readScene, sceneSchema, type ScenePlan, type SceneReply } from './scene-reply.js';
import type { Seen } from './steps.js';
import { Trial } from './trial.js';

/** For each scene. */
const MOST = { looks: 6, repairs: 3 };
const WORDS_A_SECOND = 2.7;

export interface ScriptRequest {
  model: Model;
  demo: Demo;
  consent: WriteConsent;
  reporter: Reporter;
  persona: Persona;
  context: string;
  /** The text of proposal.md or narration.md. */
  story: { proposal?: string; narration?: string };
  plans: ScenePlan[];
}

/** The scenes as far as they work. The last of them holds the step that fails, if one does. */
export interface Script {
  scenes: DraftScene[];
  slip?: Slip;
  /** The titles of the scenes after that. */
  undrafted?: string[];
}

interface Attempt {
  reply: SceneReply;
  scene: DraftScene;
}

/** Kept between runs, so that waiting for consent or a lost connection costs no finished scene. */
interface Progress {
  key: string;
  accepted: DraftScene[];
  pending?: Attempt;
}

/** Drafts one scene at a time, each from the page that the last one left. */
class SceneWriter {
  private readonly seen: Seen = { targets: new Set(), typed: [] };

  constructor(
    private readonly request: ScriptRequest,
    private readonly trial: Trial,
    private readonly save: (pending?: Attempt) => void,
  ) {}

  /** Adds a scene to the trial's accepted ones, or gives the slip that could not be mended. */
  async write(plan: ScenePlan, pending?: Attempt): Promise<Slip | undefined> {
    const { trial } = this;
    const { reporter } = this.request;
    const { id, title, hero } = plan;
    let attempt = pending;
    let slip = await trial.play(attempt?.scene ?? { id, title, hero, beats: [], steps: [] });
    for (let looks = 0, repairs = 0; ;) {
      if (slip && slip.scene.id !== id) return slip;
      if (attempt?.reply.done && !slip) break;
      if (slip && repairs++ === MOST.repairs) return slip;
      if (slip) reporter.info(`Asking for a repair (${repairs} of ${MOST.repairs}): ${slip.message.split('\n')[0]}`);
      else if (attempt) looks++;
      try {
        attempt = await this.ask(plan, MOST.looks - looks, attempt, slip);
      } catch (error) {
        if (!(error instanceof BadRepliesError) || (!attempt && trial.accepted.length === 0)) throw error;
        return slip ?? { scene: attempt?.scene ?? { id, title, hero, beats: [], steps: [] }, message: error.message };
      }
      this.save(attempt);
      slip = await trial.play(attempt.scene);
    }
    trial.accept(attempt.scene);
    this.save();
    return undefined;
  }

  private async ask(plan: ScenePlan, looksLeft: number, last?: Attempt, slip?: Slip): Promise<Attempt> {
    const { trial, seen } = this;
    const { model, demo, persona, context, story, plans } = this.request;
    const { session } = trial.visit;
    const { page, images } = await viewPage(session);
    for (const line of page.targets) seen.targets.add(line);
    const { title, hero, shows, purpose, targetMs, says, told } = plan;
    const fixedWords = told ? joinWords(wordsOf(told)) : says;
    const aboutWords = targetMs && Math.round((targetMs / 1000) * WORDS_A_SECOND * (1 - persona.silence));
    const number = `${plans.indexOf(plan) + 1} of ${plans.length}`;
    const messages = promptMessages({
      templates: ['steps', 'scene'],
      // The rules about the files' own layout are ours to keep.
      rules: guideTo('narration').rules.slice(2),
      brief: {
        about: demo.settings.about,
        persona: persona.name,
        ...story,
        scene: { number, title, hero, shows, purpose, ...(fixedWords === undefined ? { aboutWords } : { fixedWords }) },
        looksLeft,
        today: demo.settings.date ?? new Date().toDateString(),
      },
      data: {
        context: context.slice(0, 6000),
        scenesSoFar: trial.accepted.map(({ beats, steps }) => ({ said: beats.join(' '), did: steps.map(stepSummary) })),
        yourLastReply: last?.reply,
        outcome:
          last &&
          (slip ? `${slip.step ? stepSummary(slip.step) : 'start'} FAILED: ${slip.message}` : 'Every step worked.'),
        stepsHaveSavedData: trial.leavesData || undefined,
        page,
      },
      images,
    });
    const opening = trial.accepted.every(({ card }) => card) ? startAddress(session) : undefined;
    return whilePaused(session, () =>
      model.ask<SceneReply, Attempt>({
        task: 'scene',
        advice: WITHOUT_MODEL,
        messages,
        schema: sceneSchema,
        async review(reply) {
          const { scene, problems } = readScene(reply, { plan, persona, seen, opening });
          if (!reply.done && looksLeft <= 0)
            problems.push('There are no looks left: finish the scene, with `done` true.');
          return problems.length > 0 ? { problems } : { result: { reply, scene } };
        },
      }),
    );
  }
}

/** Words and steps for the planned scenes, each tried in the live app. */
export async function askForScenes(request: ScriptRequest): Promise<Script> {
  const { demo, consent, reporter, plans, story, persona, model } = request;
  const file = join(demo.paths.tmp, 'draft-progress.json');
  const key = hashOf([story, persona.name, model.name, demo.settings.url, demo.settings.about]);
  const kept = readOwnJson<Progress>(file);
  const { accepted, pending }: Omit<Progress, 'key'> = kept?.key === key ? kept : { accepted: [] };
  const slip = await withVisits(demo, reporter, async (open) => {
    const trial = new Trial(demo, open, consent, reporter, accepted);
    const writer = new SceneWriter(request, trial, (attempt) => writeJson(file, { key, accepted, pending: attempt }));
    for (const plan of plans.slice(accepted.length)) {
      reporter.info(`Drafting scene ${accepted.length + 1} of ${plans.length}: ${plan.title}`);
      const failed = await writer.write(plan, pending?.scene.id === plan.id ? pending : undefined);
      if (failed) return failed;
    }
    return undefined;
  });
  rmSync(file, { force: true });
  if (!slip || accepted.includes(slip.scene)) return { scenes: accepted, slip };
  const { scene, step } = slip;
  // Nothing after the failing step has been tried.
  const steps = step ? scene.steps.slice(0, scene.steps.indexOf(step) + 1) : scene.steps;
  return { scenes: [...accepted, Object.assign(scene, { steps })], slip };
}
