// Plays actions.yaml in a process of its own. It makes the calls that the built specs would, and saves the seconds that
// Playwright Test takes to start when there is no code of the user's for it to run.
import { json } from 'node:stream/consumers';
import { chromium, devices, type Browser, type Page } from '@playwright/test';
import type { Step } from '../../../actions/schema.js';
import { messageOf } from '../../../util/errors.js';
import { expandVariables } from '../../../util/secrets.js';
import type { Job, PlayedScene } from '../job.js';
import { performStep } from '../steps/perform.js';
import { WorkerJob, sendEvent } from './worker.js';

const { job, specs } = (await json(process.stdin)) as { job: Job; specs: Record<string, PlayedScene[]> };
// As under Playwright Test, so that a take does not depend on the machine's language.
job.settings.locale ??= 'en-US';
const worker = new WorkerJob(job, devices, true);

function play(page: Page, spec: string): Promise<void> {
  let call = -1;
  return worker.withSession(
    page,
    spec,
    () => call,
    async (session) => {
      const perform = async (steps: Step[]): Promise<void> => {
        for (const step of steps) {
          call++;
          await performStep(session.demo, step);
        }
      };
      try {
        for (const { id, start, capture, setup, steps } of specs[spec]!) {
          const offCamera = setup.length > 0 ? () => perform(setup) : undefined;
          await session.demo.scene(id, { start: start && expandVariables(start), capture, setup: offCamera });
          await perform(steps);
        }
        await session.finish();
      } catch (error) {
        await session.fail(error);
      }
    },
  );
}

let browser: Browser | undefined;
for (const spec of Object.keys(specs)) {
  try {
    if (!browser?.isConnected()) browser = await chromium.launch(worker.launchOptions({}));
    await worker.withContext(browser, undefined, async (context) => play(await context.newPage(), spec));
  } catch (error) {
    sendEvent({ type: 'error', spec, message: messageOf(error) });
  }
  sendEvent({ type: 'end', spec });
}
await browser?.close();
process.stdout.write('', () => process.exit());
