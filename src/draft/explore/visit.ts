import { existsSync, rmSync } from 'node:fs';
import type { Demo } from '../../project/demo.js';
import { DemoflyError, messageOf } from '../../util/errors.js';
import type { Reporter } from '../../util/reporter.js';
import { expandVariables, redact } from '../../util/secrets.js';
import { withSessions } from '../../scenes/browser/in-process.js';
import type { Session } from '../../scenes/browser/session.js';
import { performStep } from '../../scenes/browser/steps/perform.js';
import { isSigningIn } from '../../scenes/browser/writes.js';
import { toStep, type DraftStep } from '../drafted-demo.js';
import { guard, type GuardOptions, type Objection } from './guard.js';
import { OwnRecords } from './own-records.js';

/** A drafted target was on the page a moment ago, so it is not waited for as long as a user's. */
const FIND_MS = 3000;

/** A fresh, guarded browser context on the app. */
export interface Visit {
  session: Session;
  /** The requests that have been held back so far. */
  blocked: string[];
  /** Those of them that are writes which the user could agree to. The page's own reports to others are not. */
  heldWrites: string[];
  /**
   * Does a step, and returns what it tried to write, apart from what the page sends by itself. A confirmation is
   * dismissed, unless `asRecorded`.
   */
  perform: (step: DraftStep, options?: { asRecorded?: boolean }) => Promise<string[]>;
}

/** Opens the app at an address, and closes the visit before. With `onWrite`, writes are let through and told to it. */
export type OpenVisit = (start?: string, onWrite?: (request: string) => void) => Promise<Visit>;

/** The address of the app's first page, for a scene's `start`. */
export function startAddress({ context: { job } }: Session): string {
  return job.served ? '/' : redact(job.url.slice(job.url.indexOf('/', job.url.indexOf('//') + 2)));
}

async function guarded(session: Session, demo: Demo, writes: Pick<GuardOptions, 'onWrite' | 'own'>): Promise<Visit> {
  const { job } = session.context;
  const blocked: string[] = [];
  const heldWrites: string[] = [];
  const routine = new Set<string>();
  let acting: 'trying' | 'asRecorded' | undefined;
  const context = session.demo.page.context();
  const onBlocked = (what: string, why: Objection): void => {
    blocked.push(what);
    if (why === 'beacon' ? acting !== 'trying' : !acting && why !== 'message') routine.add(what);
    const toApp = what.includes(' /');
    if (why === 'write' ? toApp || !routine.has(what) : why === 'message' && acting) heldWrites.push(what);
  };
  const signingIn = (): boolean => isSigningIn(job);
  await guard(context, { origin: new URL(job.url).origin, settings: demo.settings, signingIn, onBlocked, ...writes });
  context.on('dialog', (dialog) => {
    if (dialog.type() === 'confirm' && acting !== 'asRecorded') blocked.push('a confirmation');
  });
  const perform: Visit['perform'] = async (step, { asRecorded } = {}) => {
    const from = blocked.length;
    const timeout = step.verb === 'wait' ? demo.settings.timeout : Math.min(FIND_MS, demo.settings.timeout);
    acting = step.navigates ? undefined : asRecorded ? 'asRecorded' : 'trying';
    try {
      await performStep(session.demo, { ...toStep(step), timeout, dialog: asRecorded ? undefined : 'dismiss' });
      await session.exclusive(() => session.context.settling.rest());
    } finally {
      acting = undefined;
    }
    return step.navigates ? [] : blocked.slice(from).filter((what) => !routine.has(what));
  };
  return { session, blocked, heldWrites, perform };
}

/** Starts the app and a browser, and lends a way to visit the app. */
export function withVisits<T>(demo: Demo, reporter: Reporter, use: (open: OpenVisit) => Promise<T>): Promise<T> {
  const own = new OwnRecords();
  return withSessions(demo, reporter, [], (openSession) => {
    let last: Session | undefined;
    const open: OpenVisit = async (start, onWrite) => {
      await last?.abandon();
      await last?.demo.page.context().close();
      const session = (last = await openSession());
      const saved = session.context.job.login?.stateFile;
      const resumes = saved !== undefined && existsSync(saved);
      const visit = await guarded(session, demo, { onWrite, own });
      try {
        await session.demo.scene('scene-1', { start: start && expandVariables(start) });
      } catch (error) {
        const [message = '', ...fix] = messageOf(error).split('\n');
        if (!resumes || !message.startsWith('Logging in'))
          throw new DemoflyError(message, { fix: fix.join('\n'), cause: error });
        // The saved session has run out, and the guard stood in the way of a new one.
        rmSync(saved);
        return open(start, onWrite);
      }
      return visit;
    };
    return use(open);
  });
}
