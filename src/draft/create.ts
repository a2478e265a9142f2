import { existsSync } from 'node:fs';
import { isApproved, recordApproval } from '../pipeline/approval.js';
import { generate } from '../pipeline/generate.js';
import { dirFlag } from '../pipeline/next-step.js';
import { status } from '../pipeline/status.js';
import { withWorkspace } from '../pipeline/workspace.js';
import { findProject, openDemo, type Demo, type DemoOptions } from '../project/demo.js';
import { hasActions } from '../scenes/action-map.js';
import { DemoflyError, InputError, WaitingError } from '../util/errors.js';
import { portablePath } from '../util/files.js';
import { silentReporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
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

async function draftSources(demo: Demo, options: CreateOptions, drafted: string[]): Promise<void> {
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
  const [{ Drafter }, { Model }] = await Promise.all([import('./drafter.js'), import('./model/client.js')]);
  const persona = options.persona === undefined ? undefined : personaNamed(options.persona);
  const drafter = new Drafter(demo, Model.of(demo, options.model, reporter), persona, reporter, drafted);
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
  try {
    if (!existsSync(demo.paths.narration) || !hasActions(demo))
      await withWorkspace(demo, reporter, () => draftSources(demo, options, drafted));
    const built = options.build === false ? undefined : await generate(demo.name, { ...opening, reporter });
    return { ...built, ok: true, name: demo.name, drafted };
  } catch (error) {
    const { phase, next } =
      error instanceof WaitingError ? status(demo.name, opening) : ({} as Partial<ReturnType<typeof status>>);
    if (error instanceof DemoflyError) error.data = { name: demo.name, phase, next, drafted, ...error.data };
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
  return options.draft === false ? { ok: true, name: demo.name, drafted: [] } : create(name, options);
}
