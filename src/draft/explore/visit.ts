import { existsSync, rmSync } from 'node:fs';
import type { Demo } from '../../project/demo.js';
import { DemoflyError, messageOf } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { expandVariables } from '../../util/secrets.js';
import { withSessions } from '../../scenes/browser/in-process.js';
import type { Session } from '../../scenes/browser/session.js';
import { performStep } from '../../scenes/browser/steps/perform.js';
import { toStep, type DraftStep } from '../drafted-demo.js';
import { guard } from './guard.js';

/** A drafted target was on the page a moment ago, so it is not waited for as long as a user's. */
const FIND_MS = 3000;

/** A fresh, guarded browser context on the app. */
export interface Visit {
  session: Session;
  /** The requests that have been held back so far. */
  blocked: string[];
  /** Does a step, and returns what it tried to write, apart from what the page sends by itself. */
  perform: (step: DraftStep) => Promise<string[]>;
}

/** Opens the app at an address. The visit before is closed. */
export type OpenVisit = (start?: string) => Promise<Visit>;

async function guarded(session: Session, demo: Demo, mayWrite: boolean): Promise<Visit> {
  const { url, login } = session.context.job;
  const blocked: string[] = [];
  const routine = new Set<string>();
  let acting = false;
  const context = session.demo.page.context();
  const onBlocked = (what: string): void => {
    blocked.push(what);
    if (!acting && !what.startsWith('WebSocket')) routine.add(what);
  };
  const signingIn = (): boolean => login !== undefined && !existsSync(login.stateFile);
  await guard(context, { origin: new URL(url).origin, settings: demo.settings, mayWrite, signingIn, onBlocked });
  context.on('dialog', (dialog) => {
    if (dialog.type() === 'confirm' && !mayWrite) blocked.push('a confirmation');
  });
  const perform = async (step: DraftStep): Promise<string[]> => {
    const from = blocked.length;
    const timeout = step.verb === 'wait' ? demo.settings.timeout : Math.min(FIND_MS, demo.settings.timeout);
    acting = !step.navigates;
    try {
      await performStep(session.demo, { ...toStep(step), timeout, dialog: 'dismiss' });
      await session.exclusive(() => session.context.settling.rest());
    } finally {
      acting = false;
    }
    return step.navigates ? [] : blocked.slice(from).filter((what) => !routine.has(what));
  };
  return { session, blocked, perform };
}

/** Starts the app and a browser, and lends a way to visit the app. */
export function withVisits<T>(
  demo: Demo,
  reporter: Reporter,
  mayWrite: boolean,
  use: (open: OpenVisit) => Promise<T>,
): Promise<T> {
  return withSessions(demo, reporter, [], (openSession) => {
    let last: Session | undefined;
    const open: OpenVisit = async (start) => {
      await last?.abandon();
      await last?.demo.page.context().close();
      const session = (last = await openSession());
      const saved = session.context.job.login?.stateFile;
      const resumes = saved !== undefined && existsSync(saved);
      const visit = await guarded(session, demo, mayWrite);
      try {
        await session.demo.scene('scene-1', { start: start && expandVariables(start) });
      } catch (error) {
        const [message = '', ...fix] = messageOf(error).split('\n');
        if (!resumes || !message.startsWith('Logging in'))
          throw new DemoflyError(message, { fix: fix.join('\n'), cause: error });
        // The saved session has run out, and the guard stood in the way of a new one.
        rmSync(saved);
        return open(start);
      }
      return visit;
    };
    return use(open);
  });
}
