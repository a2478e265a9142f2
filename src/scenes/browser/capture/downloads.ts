import { statSync } from 'node:fs';
import type { Download, Frame, Page, Response } from '@playwright/test';
import { DemoflyError } from '../../../util/errors.js';
import { fileSize } from '../steps/native-html.js';
import type { FrameCapture } from './frame-capture.js';
import { within } from './within.js';

/** Real time, off the take's clock, that a download gets to begin and to end. */
const PATIENCE_MS = { begin: 4000, end: 1500 };

const PDF_FIX = 'Set `browser` to a full Chrome or Edge, which has a PDF viewer';

/** The frame that a response was to be shown in, unless it is a whole tab. */
function innerFrame(response: Response): Frame | undefined {
  try {
    return response.frame().parentFrame() ? response.frame() : undefined;
  } catch {
    // A new tab has no frame yet.
    return undefined;
  }
}

/** Shows a notice for each download, and speaks up when a PDF is downloaded or left blank for want of a viewer. */
export class Downloads {
  /** By address, the PDFs that a browser with a viewer would show. */
  private readonly pdfs = new Map<string, Response>();
  /** The latest navigation was answered with one. */
  private openedPdf = false;
  private begun?: () => void;

  constructor(
    private readonly capture: FrameCapture,
    first: Page,
  ) {
    const listen = (page: Page): void => void page.on('download', (download) => this.hold(this.show(download, page)));
    listen(first);
    first.context().on('page', listen);
    first.context().on('response', (response) => {
      const { 'content-type': type = '', 'content-disposition': disposition = '' } = response.headers();
      if (!response.request().isNavigationRequest()) return;
      this.openedPdf = /^application\/pdf/i.test(type) && !/^attachment/i.test(disposition);
      if (this.openedPdf) this.pdfs.set(response.url().split('#')[0]!, response);
    });
  }

  /** Stops the clock until the work is done, so that the notice comes on the same frame on any machine. */
  private hold(work: Promise<unknown>): void {
    const { capture } = this;
    capture.interruption = Promise.all([capture.interruption, work.catch(() => undefined)]).then(() => undefined);
    capture.interruption.catch(() => undefined);
  }

  /** A link with `download` was followed. Nothing else tells that the page is waiting for its answer. */
  expect(): void {
    this.begun?.();
    this.hold(within(PATIENCE_MS.begin, new Promise<void>((resolve) => (this.begun = resolve))));
  }

  private async show(download: Download, page: Page): Promise<void> {
    const { begun, capture } = this;
    this.begun = undefined;
    try {
      const address = download.url().split('#')[0]!;
      const pdf = this.pdfs.get(address);
      this.pdfs.delete(address);
      const frame = pdf && innerFrame(pdf);
      if (frame) return await (await frame.frameElement()).evaluate((element) => demoflyInPage.notePdf(element));
      if (!begun && address.startsWith('data:application/pdf')) return;
      // A tab opened only for this closes, as it does on a desk.
      if (page.url() === 'about:blank' && (await page.opener())) await page.close();
      if (!capture.log) return;
      // A blob's name is different on every run.
      const name = download.suggestedFilename().replace(/^[0-9a-f]{8}-[0-9a-f-]{27}/, 'download');
      if (pdf) capture.warn(`This browser cannot show PDFs, so the video shows ${name} being downloaded. ${PDF_FIX}.`);
      const outcome = download.path().then(
        (path) => `${fileSize(statSync(path).size)} • Done`,
        () => 'Failed',
      );
      const status = (await within(PATIENCE_MS.end, outcome)) ?? 'Downloading…';
      const notice = capture.tabs.active.page.evaluate((texts) => demoflyInPage.showDownload(texts), { name, status });
      await within(PATIENCE_MS.end, notice);
    } finally {
      begun?.();
    }
  }

  /** An address that a step opened turned out to be a download. That will do for a file, and only on camera. */
  refuseAsPage(url: string): void {
    if (this.openedPdf) {
      this.pdfs.clear();
      throw new DemoflyError(`${url} is a PDF, and this browser cannot show PDFs.`, { fix: `${PDF_FIX}.` });
    }
    if (!this.capture.log)
      throw new DemoflyError(`${url} is a download, not a page.`, { fix: 'Open the page that links to it.' });
  }

  /** Fails the take if there is an empty box in view where a PDF should be. */
  async refuseBlankPdf(): Promise<void> {
    const { log, tabs, interruption } = this.capture;
    if (!log) return;
    await interruption;
    const [element] = await tabs.active.inFrames((frame) => frame.evaluate(() => demoflyInPage.findBlankPdf()));
    if (!element) return;
    throw new DemoflyError(`${log.scene.sceneId} has a PDF in ${element}, and this browser cannot show PDFs.`, {
      fix: `${PDF_FIX}, or leave the element out with \`hide\`.`,
    });
  }
}
