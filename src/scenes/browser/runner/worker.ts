import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type { Browser, BrowserContext, LaunchOptions, Page, TestInfo } from '@playwright/test';
import { silentReporter } from '../../../util/reporter.js';
import { launchOptionsFor, openContext, type Devices } from '../context.js';
import type { DemoFixture } from '../fixture.js';
import { EVENT_PREFIX, type Job, type SessionEvent } from '../job.js';
import { Session } from '../session.js';
import type { RunnerEvent } from './launch.js';

const HEARTBEAT_MS = 2000;

async function untilPresent(file: string, stillWaiting: () => void): Promise<void> {
  const heartbeat = setInterval(stillWaiting, HEARTBEAT_MS);
  while (!existsSync(file)) await sleep(25);
  clearInterval(heartbeat);
}

export function sendEvent(event: RunnerEvent): void {
  process.stdout.write(`${EVENT_PREFIX}${JSON.stringify(event)}\n`);
}

function findCallInStack(specName: string, callLines: number[] = []): number | undefined {
  const stack = new Error('Where was this step called?').stack ?? '';
  const rest = stack.slice(Math.max(stack.indexOf(`${specName}:`), stack.indexOf(`${encodeURI(specName)}:`)));
  const index = callLines.indexOf(Number(/:(\d+)/.exec(rest)?.[1]));
  return index >= 0 ? index : undefined;
}

/** The work of the process that drives the browser: Playwright Test's worker, or `steps-worker.ts`. */
export class WorkerJob {
  constructor(
    private readonly job: Job,
    private readonly devices: Devices,
    private readonly supervised: boolean,
  ) {}

  launchOptions(given: LaunchOptions): LaunchOptions {
    const ours = launchOptionsFor(this.job, this.devices);
    return { ...ours, ...given, headless: true, args: [...ours.args, ...(given.args ?? [])] };
  }

  async withContext(
    browser: Browser,
    userAgent: string | undefined,
    use: (context: BrowserContext) => Promise<void>,
  ): Promise<void> {
    const context = await openContext(browser, this.job, this.devices, userAgent);
    await use(context);
    await context.close();
  }

  withDemo(page: Page, testInfo: TestInfo, use: (demo: DemoFixture) => Promise<void>): Promise<void> {
    const specName = basename(testInfo.file);
    const findCall = (): number | undefined => findCallInStack(specName, this.job.groups[specName]?.callLines);
    return this.withSession(page, specName, findCall, async (session) => {
      await use(session.demo);
      const [error] = testInfo.errors;
      if (error)
        await session.fail(new Error(stripVTControlCharacters(error.message ?? error.value ?? 'The spec failed.')));
      else if (testInfo.status === 'passed') await session.finish();
    });
  }

  async withSession(
    page: Page,
    specName: string,
    findCall: () => number | undefined,
    use: (session: Session) => Promise<void>,
  ): Promise<void> {
    const group = this.job.groups[specName];
    const job = { ...this.job, pictures: group?.pictures ?? 'none' };
    const emit = (event: SessionEvent): void => {
      if (this.supervised) sendEvent({ ...event, spec: specName });
    };
    const awaitTurn = (sceneId: string): Promise<void> | undefined => {
      const file = group?.turnFiles[sceneId];
      return file ? untilPresent(file, () => emit({ type: 'alive' })) : undefined;
    };
    const session = await Session.start(page, { job, devices: this.devices, findCall, emit, awaitTurn, ...group });
    let { stepTicks } = session;
    const heartbeat = setInterval(() => {
      if (session.stepTicks !== stepTicks) emit({ type: 'alive' });
      ({ stepTicks } = session);
    }, HEARTBEAT_MS);
    try {
      await use(session);
    } finally {
      clearInterval(heartbeat);
      await session.abandon();
    }
  }
}

/** Takes the job from demofly. Run by Playwright alone, it makes a dry run of the demo that holds the specs. */
export async function withJob(
  testDir: string,
  devices: Devices,
  use: (job: WorkerJob) => Promise<void>,
): Promise<void> {
  if (process.env.DEMOFLY_JOB) return use(new WorkerJob(JSON.parse(process.env.DEMOFLY_JOB) as Job, devices, true));
  const [{ openDemo }, { startApp }, { prepareJob }] = await Promise.all([
    import('../../../project/demo.js'),
    import('../../../record/app.js'),
    import('../prepare.js'),
  ]);
  const dir = dirname(testDir);
  const demo = openDemo(basename(dir), { cwd: dir, dir: dirname(dir) });
  const jobFor = prepareJob(demo, 'none');
  const app = await startApp(demo, silentReporter);
  try {
    await use(new WorkerJob(jobFor(app), devices, false));
  } finally {
    await app.stop();
  }
}
