import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import type { PersonaName } from '../project/settings/index.js';
import { loadActionMap } from '../scenes/action-map.js';
import { readActions } from '../scenes/read.js';
import { findProductName } from '../story/lint/brief.js';
import { lintStory } from '../story/lint/index.js';
import { parseNarration } from '../story/narration.js';
import { PERSONAS } from '../story/personas.js';
import { InputError, WaitingError } from '../util/errors.js';
import { packageVersion, portablePath, readOwnJson, shownPath, writeJson, writeNew } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
import { readYaml } from '../util/yaml.js';
import { asksToLogIn, contextText, productIn, publicUrl, urlInContext } from './context.js';
import { actionsText, narrationText, type DraftScene } from './drafted-demo.js';
import { explore, type AppMap } from './explore/explore.js';
import type { Model } from './model/client.js';
import { askForProposal, askForScript, type Given } from './model/writer.js';
import { parseProposal, proposalText, type Proposal } from './proposal.js';
import { readRepository, type Repository } from './repository.js';
import { contextFile, schemaLine, textIfAny } from './scaffold.js';
import { checkTour, dropLostAnchors } from './tour/check.js';
import { composeTour } from './tour/compose.js';
import { fitActions } from './tour/fit.js';
import { planTour, type Subject } from './tour/plan.js';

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
    private readonly drafted: string[],
  ) {}

  async draftProposal(): Promise<void> {
    const { demo, model } = this;
    const subject = await this.subject();
    this.write(contextFile(demo.project), contextText(demo.settings.url!, subject.app, this.survey!.repository));
    this.announce();
    const proposal = model ? await askForProposal(model, subject, this.context()) : this.timedTour(subject);
    this.write(demo.paths.proposal, proposalText({ ...proposal, about: subject.about }));
  }

  /** Drafts narration.md, actions.yaml or both, whichever is missing. */
  async draftScript(acted: boolean): Promise<void> {
    const { demo, model, reporter } = this;
    const given = this.given(acted);
    const proposal = given.proposal?.parsed;
    const subject = await this.subject(given.narration?.parsed.persona ?? proposal?.persona);
    const { persona } = subject;
    // A target length that is still the one we drafted gives way to edits of the scenes.
    if (proposal && !model && this.draftedLengths(subject).includes(proposal.targetMs ?? 0))
      proposal.targetMs = undefined;
    if (demo.settings.persona && demo.settings.persona !== persona.name && !given.narration) {
      reporter.warn(
        `The words are for ${persona.name}, but this setting will pace them as ${demo.settings.persona}.`,
        demo.locate(['persona']),
      );
    }
    this.announce();
    let scenes: DraftScene[];
    try {
      scenes = model ? await askForScript(model, demo, subject, given, reporter) : await this.tour(subject, given);
    } finally {
      // Whether it worked or not, the next draft should see the app as it is then.
      rmSync(this.surveyFile, { force: true });
    }
    if (!given.narration) {
      const text = narrationText(proposal?.title ?? subject.product.name ?? demo.name, persona, scenes);
      const options = { persona, source: text, product: subject.product.name, targetMs: proposal?.targetMs };
      const findings = lintStory(parseNarration(text, demo.paths.narration), options);
      this.write(demo.paths.narration, text);
      for (const { message, line } of findings) reporter.warn(message, { file: demo.paths.narration, line });
    }
    if (!acted)
      this.write(demo.paths.actions, schemaLine(demo.project, 'actions', demo.paths.actions) + actionsText(scenes));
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
            fix: `Write it (demofly status ${demo.name} --json has a template), or set OPENAI_API_KEY or OPENAI_BASE_URL.`,
          },
        );
      }
    }
    reporter.info('Checking every step in the app.');
    await checkTour(demo, scenes, reporter);
    dropLostAnchors(
      scenes,
      narration?.parsed ?? parseNarration(narrationText('', subject.persona, scenes), demo.paths.narration),
    );
    for (const [i, { id, line }] of (narration?.parsed.scenes ?? []).entries()) {
      if (scenes[i]!.steps.length === 0)
        reporter.warn(`${id} names nothing found in the app, so it holds the page still.`, {
          file: demo.paths.narration,
          line,
        });
    }
    return scenes;
  }

  /** Reads the sources that exist, so that a mistake in one shows before a browser starts. */
  private given(acted: boolean): Given {
    const { demo } = this;
    const { paths } = demo;
    const read = <T>(
      file: string,
      parse: (text: string, file: string) => T,
    ): { text: string; parsed: T } | undefined => {
      const text = textIfAny(file);
      return text === undefined ? undefined : { text, parsed: parse(text, file) };
    };
    const narration = read(paths.narration, parseNarration);
    const given = {
      context: this.context(),
      narration,
      proposal: narration ? undefined : read(paths.proposal, parseProposal),
    };
    if (!acted) return given;
    const sceneIds = readActions(readYaml(paths.actions)).map(({ id }) => id);
    return {
      ...given,
      actions: {
        text: readText(paths.actions),
        sceneIds,
        check: (story) => void loadActionMap(demo, story, silentReporter),
      },
    };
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
  private async subject(written?: PersonaName): Promise<Subject> {
    const { demo, reporter } = this;
    const key = hashOf([packageVersion(), { ...demo.settings, persona: undefined, about: undefined }]);
    const kept = existsSync(demo.paths.proposal) ? readOwnJson<Survey>(this.surveyFile) : undefined;
    this.survey ??= kept?.key === key ? kept : undefined;
    if (!this.survey) {
      reporter.info('Reading the repository and exploring the app; nothing in it is changed.');
      const [repository, app] = await Promise.all([readRepository(demo.project), explore(demo, reporter)]);
      if (asksToLogIn(app) && app.views.length < 3)
        reporter.warn('The app asks for a password. Add `login` steps to demo.yaml to tour what is behind it.');
      this.survey = { key, app, repository };
      writeJson(this.surveyFile, this.survey);
    }
    const { app, repository } = this.survey;
    const product = productIn(app, repository);
    const stated = findProductName(this.context());
    const persona = PERSONAS[this.personaFlag ?? written ?? demo.settings.persona ?? 'keynote'];
    return {
      app,
      product: { ...product, name: stated && stated !== 'Unnamed' ? stated : product.name },
      persona,
      about: demo.settings.about,
    };
  }

  private announced = false;

  private announce(): void {
    if (this.announced) return;
    this.announced = true;
    this.reporter.info(
      this.model
        ? `Drafting with ${this.model.name}, which is sent context.md and the text of the pages.`
        : "Drafting from the app's own words. With OPENAI_API_KEY or OPENAI_BASE_URL set, a model writes the story.",
    );
  }

  private write(file: string, text: string): void {
    if (!writeNew(file, text)) return;
    this.drafted.push(portablePath(this.demo.project.root, file));
    this.reporter.info(`Wrote ${shownPath(file)}`);
  }
}
