import { chromium, devices } from '@playwright/test';
import type { Demo } from '../../project/demo.js';
import { withAppLock } from '../../record/app-lock.js';
import { startApp } from '../../record/app.js';
import type { Reporter } from '../../util/reporter.js';
import { launchOptionsFor, openContext } from './context.js';
import { prepareJob } from './prepare.js';
import { Session } from './session.js';

/**
 * Lends a way to open sessions on the demo's app, in this process and without pictures: for exploring and for trying
 * steps with `performStep`. The app and the browser are stopped afterwards.
 */
export async function withSessions<T>(
  demo: Demo,
  reporter: Reporter,
  stepVariables: string[],
  use: (open: () => Promise<Session>) => Promise<T>,
): Promise<T> {
  const jobFor = prepareJob(demo, 'none', stepVariables);
  return withAppLock(demo, reporter, async () => {
    const app = await startApp(demo, reporter);
    const sessions: Session[] = [];
    try {
      const job = jobFor(app);
      const browser = await chromium.launch({ ...launchOptionsFor(job, devices), handleSIGINT: false });
      try {
        return await use(async () => {
          const page = await (await openContext(browser, job, devices)).newPage();
          sessions.push(await Session.start(page, { job, devices }));
          return sessions.at(-1)!;
        });
      } finally {
        for (const session of sessions) await session.abandon();
        await browser.close();
      }
    } finally {
      await app.stop();
    }
  });
}
