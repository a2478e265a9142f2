import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { portablePath, writeAtomic } from '../../util/files.js';
import { readPageOutline } from './capture/page-outline.js';
import { within } from './capture/within.js';
import type { SessionContext } from './steps/context.js';

/** What the page looked like when a step failed, and a way to keep its hidden texts out of the error. */
export interface Evidence {
  note: string;
  scrub: (text: string) => string;
}

/** Whoever wants an outline of the whole page at a run's first failure leaves this file empty beforehand. */
export const wholePageFile = (tmp: string): string => join(tmp, 'failure.outline.json');

/** Saves a screenshot and an accessibility snapshot in .tmp/, with nothing in them that a take could not show. */
export async function saveEvidence(
  { capture, job }: SessionContext,
  name: string,
  withPicture: boolean,
): Promise<Evidence> {
  const [tab] = capture.tabs.all;
  const masked =
    tab &&
    (await within(
      5000,
      tab.inFrames((frame) => frame.evaluate(() => demoflyInPage.maskedTexts())),
    ));
  const scrub = (text: string): string => capture.privacy.scrub(text, masked?.flat());
  const [picture, outline] = [join(job.tmp, `${name}-failure.png`), join(job.tmp, `${name}-failure.aria.yaml`)];
  rmSync(picture, { force: true });
  if (!tab || !masked) return { note: '', scrub };

  const wanted = statSync(wholePageFile(job.tmp), { throwIfNoEntry: false })?.size === 0;
  const page = wanted && (await readPageOutline(tab, capture.privacy, true));
  if (page) writeAtomic(wholePageFile(job.tmp), JSON.stringify(page));

  const saved: string[] = [];
  const clean =
    withPicture &&
    (await within(
      5000,
      tab.findLeak().then((leak) => !leak),
    ));
  const png = clean ? await within(5000, tab.screenshot()) : undefined;
  if (png) writeAtomic(picture, png);
  if (png) saved.push(picture);
  const snapshot = await within(5000, tab.page.ariaSnapshot({ mode: 'ai' }));
  if (snapshot !== undefined) {
    writeAtomic(outline, `${scrub(snapshot)}\n`);
    saved.push(outline);
  }
  return {
    note:
      saved.length > 0
        ? `The page at that moment: ${saved.map((file) => portablePath(job.project.root, file)).join(', ')}`
        : '',
    scrub,
  };
}
