import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { BrowserContext } from '@playwright/test';
import { DemoflyError, messageOf } from '../../util/errors.js';
import { writeAtomic, writeNew } from '../../util/files.js';
import { expandVariables } from '../../util/secrets.js';
import type { DemoFixture } from './fixture.js';
import type { SessionContext } from './steps/context.js';
import { navigate } from './steps/page-steps.js';
import { performStep, targetOn } from './steps/perform.js';

/** A failure in demo.yaml's login steps. */
export class LoginError extends DemoflyError {
  constructor(
    readonly index: number,
    cause: unknown,
  ) {
    super(`Logging in failed: ${messageOf(cause)}`, { fix: (cause as DemoflyError).fix, cause });
  }
}

/** The saved session has run out if the app is asking for everything that the login fills in. */
async function asksAgain({ job, finder }: SessionContext, demo: DemoFixture): Promise<boolean> {
  const fields = job.login!.steps.flatMap((step) => (step.verb === 'type' ? [step.type] : []));
  for (const field of fields) if (!(await finder.looker(targetOn(demo.page, field), 'type')())) return false;
  return fields.length > 0;
}

/** Keeps a browser's cookies and storage in a file that only its owner can read, in a folder that git ignores. */
export async function saveSession(browser: BrowserContext, file: string): Promise<void> {
  writeNew(join(dirname(file), '.gitignore'), '*\n');
  writeAtomic(file, JSON.stringify(await browser.storageState({ indexedDB: true })), 0o600);
}

async function logIn(context: SessionContext, demo: DemoFixture): Promise<void> {
  const { start, steps, stateFile } = context.job.login!;
  await navigate(context, start && expandVariables(start));
  await context.settling.settle();
  for (const [index, step] of steps.entries()) {
    await performStep(demo, step).catch((error: unknown) => {
      throw new LoginError(index, error);
    });
  }
  await context.settling.rest();
  if (await asksAgain(context, demo)) {
    const cause = new DemoflyError('the form is still there after its last step.', {
      fix: 'Check the credentials, or end with a `wait` for something that only a signed-in user sees.',
    });
    throw new LoginError(steps.length - 1, cause);
  }
  await saveSession(demo.page.context(), stateFile);
}

/** Opens an address off camera, logging in first unless a saved session still works. */
export async function openSignedIn(
  context: SessionContext,
  demo: DemoFixture,
  address: string | undefined,
): Promise<void> {
  const open = async (): Promise<void> => {
    await navigate(context, address);
    context.settling.disturb();
    await context.settling.settle();
    await context.settling.rest();
  };
  const { login } = context.job;
  if (login && existsSync(login.stateFile)) {
    await open();
    if (!(await asksAgain(context, demo))) return;
  }
  if (login) await logIn(context, demo);
  await open();
}
