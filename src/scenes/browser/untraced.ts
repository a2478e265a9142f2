import type { Page } from '@playwright/test';

type Wrap = (run: () => Promise<void>, options: { internal: boolean }) => Promise<void>;

/**
 * Runs Playwright calls without each becoming a step of the test. Filming makes several a frame, and listing them costs
 * a stack trace and a message apiece, and time that grows with the length of the take. Playwright has no public switch
 * for this, so without its private one the work is only slower.
 */
export async function untraced(page: Page, work: () => Promise<void>): Promise<void> {
  const wrap = Reflect.get(page, '_wrapApiCall') as Wrap | undefined;
  if (!wrap) return work();
  let working: Promise<void> | undefined;
  // An error that passed through the wrapper would have its message rewritten.
  await wrap.call(page, () => (working = work()).catch(() => undefined), { internal: true });
  return working;
}
