import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { markReviewDue } from '../pipeline/review.js';
import type { Demo } from '../project/demo.js';
import type { PersonaName } from '../project/settings/index.js';
import { findProductName } from '../story/lint/brief.js';
import { lintStory } from '../story/lint/index.js';
import { parseNarration } from '../story/narration.js';
import { PERSONAS, type Persona } from '../story/personas.js';
import { InputError, WaitingError } from '../util/errors.js';
import { packageVersion, portablePath, readOwnJson, shownPath, writeJson, writeNew } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import type { Reporter } from '../util/reporter.js';
import type { WriteConsent } from './consent.js';
import { readGiven, type Given } from './given.js';
import { asksToLogIn, contextText, productIn, publicUrl, urlInContext } from './context.js';
import { actionsText, inert, narrationText, type DraftScene } from './drafted-demo.js';
import type { AppMap } from './explore/app-map.js';
import { explore } from './explore/explore.js';
import { offerModels, type Model } from './model/client.js';
import { askForProposal } from './model/propose.js';
import { askForScript, unfinishedError } from './model/script.js';
import type { Script } from './model/scenes.js';
import { proposalText, type Proposal } from './proposal.js';
import { readRepository, type Repository } from './repository.js';
import { contextFile, schemaLine, textIfAny } from './scaffold.js';
import { checkTour, dropLostAnchors } from './tour/check.js';
import { composeTour } from './tour/compose.js';
import { fitActions } from './tour/fit.js';
import { planTour, type Subject } from './tour/plan.js';
import { describeThinness } from './tour/thinness.js';

interface Survey {
  key: string;
  app: AppMap;
  repository: Repository;
}

/** Drafts the source files of one demo, with a model or from the app's own words. */
export class Drafter {
  private survey?: Survey;

  /** Each file that is written is added to `drafted`. */
  constructor(
    private readonly demo: Demo,
    private readonly model: Model | undefined,
    private readonly personaFlag: PersonaName | undefined,
    private readonly reporter: Reporter,
    private readonly consent: WriteConsent,
    private readonly drafted: string[],
  ) {}

  async draftProposal(): Promise<void> {
    const { demo, model } = this;
    const subject = await this.subject();
    this.write(contextFile(demo.project), contextText(demo.settings.url!, subject.app, this.survey!.repository));
    this.announce();
    const proposal = model
      ? await askForProposal(model, demo, subject, this.context(), this.reporter)
      : this.timedTour(subject);
    this.write(demo.paths.proposal, proposalText({ ...proposal, about: subject.about }));
    if (!model) this.warnIfThin(composeTour(proposal, subject, demo.paths.proposal), subject);
  }

  private warnIfThin(scenes: DraftScene[], subject: Subject): void {
    const thinness = describeThinness(scenes, subject);
    if (thinness) this.reporter.warn(`${thinness} Show it the flow yourself instead: demofly record ${this.demo.name}`);
  }

  /** Drafts narration.md, actions.yaml or both, whichever is missing. */
  async draftScript(acted: boolean): Promise<void> {
    const { demo, model, reporter, consent } = this;
    const given = readGiven(demo, acted);
    const proposal = given.proposal?.parsed;
    const written = given.narration?.parsed.persona ?? proposal?.persona;
    const persona = this.persona(written);
    if (demo.settings.persona && demo.settings.persona !== persona.name && !given.narration) {
      reporter.warn(
        `The words are for ${persona.name}, but this setting will pace them as ${demo.settings.persona}.`,
        demo.locate(['persona']),
      );
    }
    this.announce();
    let script: Script;
    try {
      script = model
        ? await askForScript({ model, demo, consent, reporter, persona, context: this.context() }, given)
        : { scenes: await this.tour(await this.subject(written, proposal?.about), given) };
    } finally {
      // Whether it worked or not, the next draft should see the app as it is then.
      rmSync(this.surveyFile, { force: true });
    }
    const { scenes, slip } = script;
    const product = this.productName();
    const text = narrationText(proposal?.title ?? product ?? demo.name, persona, scenes);
    const narration = given.narration?.parsed ?? parseNarration(text, demo.paths.narration);
    dropLostAnchors(scenes, narration);
    if (!given.narration) {
      const findings = slip
        ? []
        : lintStory(narration, { persona, source: text, product, targetMs: proposal?.targetMs });
      this.write(demo.paths.narration, text);
      for (const { message, line } of findings) reporter.warn(message, { file: demo.paths.narration, line });
    }
    if (!acted)
      this.write(demo.paths.actions, schemaLine(demo.project, 'actions', demo.paths.actions) + actionsText(scenes));
    if (model) markReviewDue(demo);
    if (slip) throw unfinishedError(demo, slip, script);
  }

  private timedTour(subject: Subject): Proposal {
    const plan = planTour(subject);
    const scenes = composeTour(plan, subject, this.demo.paths.proposal);
    return { ...plan, scenes: plan.scenes.map((scene, i) => ({ ...scene, targetMs: scenes[i]!.targetMs })) };
  }

  private draftedLengths(subject: Subject): number[] {
    return Object.values(PERSONAS).map((persona) =>
      this.timedTour({ ...subject, persona }).scenes.reduce((sum, { targetMs = 0 }) => sum + targetMs, 0),
    );
  }

  private async tour(subject: Subject, { proposal, narration, actions }: Given): Promise<DraftScene[]> {
    const { demo, reporter } = this;
    this.consent.noteRoutine(subject.app.blocked.flatMap(({ request, by }) => (by ? [] : [request])));
    // A target length that is still the one we drafted gives way to edits of the scenes.
    if (proposal && this.draftedLengths(subject).includes(proposal.parsed.targetMs ?? 0))
      proposal.parsed.targetMs = undefined;
    let plan = proposal?.parsed ?? planTour(subject);
    if (plan.scenes.length === 0 && !narration) {
      reporter.warn('There is no "### Scene 1: Title" heading here, so the scenes are chosen from the app.', {
        file: demo.paths.proposal,
      });
      plan = { ...plan, scenes: planTour(subject).scenes };
    }
    const scenes = narration
      ? fitActions(subject.app, narration.parsed)
      : composeTour(plan, subject, demo.paths.proposal);
    if (actions) {
      try {
        actions.check(parseNarration(narrationText('', subject.persona, scenes), demo.paths.narration));
        return scenes;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new WaitingError(
          'narration.md has not been written yet, and words for your own steps take a model to draft.',
          {
            at: { file: demo.paths.narration },
            fix: `Write it (demofly status ${demo.name} --json has a template). ${offerModels()}`,
          },
        );
      }
    }
    reporter.info('Checking every step in the app.');
    await checkTour(demo, scenes, reporter);
    if (!narration) this.warnIfThin(scenes, subject);
    for (const [i, { id, line }] of (narration?.parsed.scenes ?? []).entries()) {
      if (scenes[i]!.steps.length === 0)
        reporter.warn(`${id} names nothing found in the app, so it holds the page still.`, {
          file: demo.paths.narration,
          line,
        });
    }
    return scenes;
  }

  /** context.md, unless it is about another app in the same project. */
  private context(): string {
    const text = textIfAny(contextFile(this.demo.project)) ?? '';
    const urlHost = (url: string): string => /^(?:https?:\/\/)?([\w.-]+:\d+|(?<=\/\/)[^/]+)/.exec(url)?.[1] ?? url;
    const stated = urlInContext(text);
    return !stated || urlHost(stated) === urlHost(publicUrl(this.demo.settings.url ?? stated)) ? text : '';
  }

  private get surveyFile(): string {
    return join(this.demo.paths.tmp, 'survey.json');
  }

  /** The app and its repository. What was seen for the proposal is kept until the script is drafted. */
  private async subject(written?: PersonaName, about = this.demo.settings.about): Promise<Subject> {
    const { demo, reporter } = this;
    // A model finds its own way through the app.
    const withTrail = !this.model;
    const key = hashOf([
      packageVersion(),
      withTrail,
      inert(about ?? ''),
      { ...demo.settings, persona: undefined, about: undefined },
    ]);
    const kept = existsSync(demo.paths.proposal) ? readOwnJson<Survey>(this.surveyFile) : undefined;
    this.survey ??= kept?.key === key ? kept : undefined;
    if (!this.survey) {
      reporter.info('Reading the repository and exploring the app; nothing in it is changed.');
      const [repository, app] = await Promise.all([
        readRepository(demo.project),
        explore(demo, reporter, { about, withTrail }),
      ]);
      if (asksToLogIn(app) && app.views.length < 3)
        reporter.warn('The app asks for a password. Add `login` steps to demo.yaml to tour what is behind it.');
      this.survey = { key, app, repository };
      writeJson(this.surveyFile, this.survey);
    }
    const { app, repository } = this.survey;
    const product = { ...productIn(app, repository), name: this.productName() };
    return { app, product, persona: this.persona(written), about };
  }

  private persona(written?: PersonaName): Persona {
    return PERSONAS[this.personaFlag ?? written ?? this.demo.settings.persona ?? 'keynote'];
  }

  private productName(): string | undefined {
    const { survey } = this;
    const stated = findProductName(this.context());
    return stated && stated !== 'Unnamed' ? stated : survey && productIn(survey.app, survey.repository).name;
  }

  private announced = false;

  private announce(): void {
    if (this.announced) return;
    this.announced = true;
    this.reporter.info(
      this.model
        ? `Drafting with ${this.model.name}, which is sent context.md, and the text and screenshots of the pages.`
        : `Drafting from the app's own words. A model writes a better story. ${offerModels()}`,
    );
  }

  private write(file: string, text: string): void {
    if (!writeNew(file, text)) return;
    this.drafted.push(portablePath(this.demo.project.root, file));
    this.reporter.info(`Wrote ${shownPath(file)}`);
  }
}
