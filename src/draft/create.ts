import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isApproved, recordApproval } from '../pipeline/approval.js';
import { generate } from '../pipeline/generate.js';
import { dirFlag } from '../pipeline/next-step.js';
import { isReviewDue } from '../pipeline/review.js';
import { status } from '../pipeline/status.js';
import { withWorkspace } from '../pipeline/workspace.js';
import { findProject, openDemo, type Demo, type DemoOptions } from '../project/demo.js';
import { hasActions } from '../scenes/action-map.js';
import { collectWrites } from '../scenes/browser/writes.js';
import { DemoflyError, InputError, WaitingError } from '../util/errors.js';
import { portablePath, readOwnJson, writeJson } from '../util/files.js';
import { silentReporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
import { WriteConsent } from './consent.js';
import type { Model } from './model/client.js';
import { parseProposal, personaNamed } from './proposal.js';
import { scaffold, urlSetting } from './scaffold.js';
import type { ApproveOptions, CreateOptions, CreateResult } from './types.js';

/** A proposal that cannot be read is not approved. */
function accept(demo: Demo): void {
  parseProposal(readText(demo.paths.proposal), demo.paths.proposal);
  recordApproval(demo);
}

async function awaitApproval(demo: Demo, { yes, confirm, dir }: CreateOptions): Promise<void> {
  if (isApproved(demo)) return;
  if (yes || (await confirm?.(demo.paths.proposal))) return accept(demo);
  throw new WaitingError('The proposal is waiting for approval.', {
    at: { file: demo.paths.proposal },
    fix: `Read it, edit it if you like, then run: demofly approve ${demo.name}${dirFlag(dir)}`,
  });
}

/** An agent that was asked for carries on with its draft when the flag is not repeated, as in `approve`. */
async function chooseModel(
  demo: Demo,
  { model: flag, reporter = silentReporter }: CreateOptions,
): Promise<Model | undefined> {
  const [{ Model }, { isAgentName }] = await Promise.all([
    import('./model/client.js'),
    import('./model/command-line.js'),
  ]);
  const file = join(demo.paths.tmp, 'draft-agent.json');
  const underWay = isReviewDue(demo) || (existsSync(demo.paths.proposal) && !existsSync(demo.paths.narration));
  const name = flag ?? (underWay ? readOwnJson<{ agent?: string }>(file)?.agent : undefined);
  const model = Model.of(demo, name, reporter);
  if (isAgentName(name) || existsSync(file)) writeJson(file, { agent: isAgentName(name) ? name : undefined });
  return model;
}

async function draftSources(
  demo: Demo,
  options: CreateOptions,
  consent: WriteConsent,
  drafted: string[],
): Promise<void> {
  const { reporter = silentReporter } = options;
  const { paths } = demo;
  const [told, acted] = [existsSync(paths.narration), hasActions(demo)];
  if (told && acted) return;
  if (acted && !existsSync(paths.actions)) {
    throw new WaitingError('narration.md has not been written yet, and it is not drafted for hand-written specs.', {
      at: { file: paths.narration },
      fix: `Write it; demofly status ${demo.name} --json has a template.`,
    });
  }
  const [{ Drafter }, model] = await Promise.all([import('./drafter.js'), chooseModel(demo, options)]);
  const persona = options.persona === undefined ? undefined : personaNamed(options.persona);
  const drafter = new Drafter(demo, model, persona, reporter, consent, drafted);
  // A later source stands in for the earlier ones.
  if (!told && !acted) {
    if (!existsSync(paths.proposal)) await drafter.draftProposal();
    await awaitApproval(demo, options);
  }
  await drafter.draftScript(acted);
}

/** Starts a demo or resumes it from its first missing artifact, drafting sources and never overwriting one. */
export async function create(name: string, options: CreateOptions = {}): Promise<CreateResult> {
  const { cwd, dir, reporter = silentReporter } = options;
  const scaffolded = scaffold(name, options);
  const url = options.url === undefined ? undefined : urlSetting(options.url, findProject(options), cwd);
  const about = options.about?.replaceAll('${', () => '$${');
  const persona = options.persona === undefined ? undefined : personaNamed(options.persona);
  const own = openDemo(name, { cwd, dir });
  if (url && url !== own.settings.url)
    reporter.warn(
      '--url holds for this run only. To keep it, change `url` here.',
      own.locate(['url']) ?? { file: own.paths.settings },
    );
  const opening: DemoOptions = { cwd, dir, settings: scaffolded ? undefined : { url, about, persona } };
  const demo = openDemo(name, opening);
  const drafted = scaffolded ? [portablePath(demo.project.root, scaffolded)] : [];
  const modelFlag = options.model ? ` --model ${options.model}` : '';
  const consent = new WriteConsent(demo, options, reporter, `demofly create ${demo.name}${dirFlag(dir)}${modelFlag}`);
  try {
    if (!existsSync(demo.paths.narration) || !hasActions(demo))
      await withWorkspace(demo, reporter, () => draftSources(demo, options, consent, drafted));
    if (options.build === false) return { ok: true, name: demo.name, drafted, writes: consent.report() };
    consent.announceRecording();
    const built = await collectWrites(
      demo,
      () => generate(demo.name, { ...opening, reporter }),
      (requests) => consent.noteRecorded(requests),
    );
    const model = isReviewDue(demo) ? await chooseModel(demo, options) : undefined;
    if (model) await (await import('./model/review.js')).reviewCut(model, demo, opening, reporter);
    return { ...built, ok: true, name: demo.name, drafted, writes: consent.report() };
  } catch (error) {
    const { phase, next } =
      error instanceof WaitingError ? status(demo.name, opening) : ({} as Partial<ReturnType<typeof status>>);
    const writes = consent.report();
    if (error instanceof DemoflyError) error.data = { name: demo.name, phase, next, drafted, writes, ...error.data };
    throw error;
  }
}

/** Approves a demo's proposal as it now stands, and goes on as `create` does. */
export async function approve(name: string, options: ApproveOptions = {}): Promise<CreateResult> {
  const { cwd, dir, reporter = silentReporter } = options;
  const demo = openDemo(name, { cwd, dir });
  if (existsSync(demo.paths.proposal)) await withWorkspace(demo, reporter, async () => accept(demo));
  else if (!existsSync(demo.paths.narration)) {
    throw new InputError('There is no proposal to approve.', {
      at: { file: demo.paths.proposal },
      fix: `Have one drafted with: demofly create ${demo.name}${dirFlag(dir)}`,
    });
  }
  return options.draft === false ? { ok: true, name: demo.name, drafted: [], writes: [] } : create(name, options);
}
