import { pageScrubber } from '../../agent/look.js';
import type { Demo } from '../../project/demo.js';
import { startApp } from '../../record/app.js';
import type { Session } from '../../scenes/browser/session.js';
import { DemoflyError, WaitingError, messageOf } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import type { WriteConsent } from '../consent.js';
import { stepSummary, type DraftScene, type DraftStep } from '../drafted-demo.js';
import type { OpenVisit, Visit } from '../explore/visit.js';
import type { Slip } from '../rehearse.js';

const allSteps = ({ setup = [], steps }: DraftScene): DraftStep[] => [...setup, ...steps];

/** The user has just agreed to writes, so the page that had one held back must be opened again. */
class Agreed extends Error {}

/** Why a step failed, fit to send to a model. */
export async function explainFailure(session: Session, error: unknown): Promise<string> {
  const text = `${messageOf(error).split('\nCall log:')[0]}\n${error instanceof DemoflyError ? (error.fix ?? '') : ''}`;
  const scrub = await pageScrubber(session);
  return scrub(text.replace(/^The page at that moment.*/m, '').trim());
}

/**
 * Plays a draft in the live app as it grows. A new version of a scene carries on from the steps already done, since
 * doing them again would repeat their writes.
 */
export class Trial {
  visit!: Visit;
  /** What has been done of the scene after the accepted ones. Undefined when the page is in no known state. */
  private done?: { start?: string; steps: string[] };
  private writesAtReset = 0;

  constructor(
    private readonly demo: Demo,
    private readonly open: OpenVisit,
    private readonly consent: WriteConsent,
    private readonly reporter: Reporter,
    /** The scenes that work. */
    readonly accepted: DraftScene[],
  ) {}

  /** Whether playing steps again would leave more data behind. */
  get leavesData(): boolean {
    return this.consent.triedCount > 0 && !this.demo.settings.before;
  }

  accept(scene: DraftScene): void {
    this.consent.noteRoutine(this.visit.blocked);
    this.accepted.push(scene);
    this.done = { steps: [] };
  }

  /** Brings the page to the end of this scene, or to the step that fails. */
  async play(scene: DraftScene): Promise<Slip | undefined> {
    try {
      const { done } = this;
      const keys = allSteps(scene).map(stepSummary);
      if (done && done.start === scene.start && done.steps.every((key, i) => key === keys[i]))
        return await this.perform(scene, done.steps.length);
      const untouched = done?.steps.length === 0 && scene.start !== undefined;
      return (untouched ? undefined : await this.rewind(scene)) ?? (await this.begin(scene));
    } catch (error) {
      if (!(error instanceof Agreed)) throw error;
      this.done = undefined;
      return this.play(scene);
    }
  }

  /** Gets back to where the accepted scenes leave the app. */
  private async rewind(next: DraftScene): Promise<Slip | undefined> {
    const { demo, consent, accepted } = this;
    const resets = demo.settings.before !== undefined && consent.triedCount > this.writesAtReset;
    if (resets) {
      // The app is up already, so this only runs `before`.
      await (await startApp(demo, this.reporter)).stop();
      this.writesAtReset = consent.triedCount;
    }
    const first = resets || !this.visit ? 0 : [...accepted, next].findLastIndex(({ start }) => start !== undefined);
    for (const scene of accepted.slice(Math.max(0, first))) {
      const slip = await this.begin(scene);
      if (slip) return slip;
    }
    return undefined;
  }

  private async begin(scene: DraftScene): Promise<Slip | undefined> {
    const { consent } = this;
    if (scene.start !== undefined || !this.visit) {
      this.done = undefined;
      const opening = this.open(scene.start, consent.allowed ? (request) => consent.noteTried(request) : undefined);
      try {
        this.visit = await opening;
      } catch (error) {
        if (!this.visit) throw error;
        this.visit = await this.open();
        return { scene, message: messageOf(error) };
      }
    }
    this.done = { start: scene.start, steps: [] };
    await this.askAboutWrites();
    return this.perform(scene, 0);
  }

  /** Gives the write that the user has not agreed to, if one was held back. */
  private async askAboutWrites(): Promise<string | undefined> {
    const [request] = this.visit.heldWrites.splice(0);
    if (request && (await this.consent.ask(request))) throw new Agreed();
    return request;
  }

  private async perform(scene: DraftScene, from: number): Promise<Slip | undefined> {
    const { visit } = this;
    for (const step of allSteps(scene).slice(from)) {
      let message: string | undefined;
      try {
        const [refused] = await visit.perform(step, { asRecorded: true });
        const declined = await this.askAboutWrites();
        if (declined && refused)
          message = `This step led to ${refused}, and the author allows no writes. Stop short of it.`;
        else if (refused) message = `This step led to ${refused}, which a draft may not do.`;
        if (message) this.done = undefined;
      } catch (error) {
        if (error instanceof Agreed || error instanceof WaitingError) throw error;
        await this.askAboutWrites();
        message = await explainFailure(visit.session, error);
        // A step that found its target may have half happened.
        if (!/^Nothing visible matched|matches \d+ elements/.test(message) && !this.leavesData) this.done = undefined;
      }
      if (message) return { scene, step, message };
      this.done?.steps.push(stepSummary(step));
    }
    // Something that the page sends a moment later counts too.
    await this.askAboutWrites();
    return undefined;
  }
}
