import type { CDPSession, Page, Response, Worker } from '@playwright/test';
import type { TickRequest } from '../in-page/time/types.js';
import type { Report } from '../in-page/types.js';
import { within } from './within.js';

/** A worker that takes longer over a tick is busy with work of its own, and is passed over until it is done. */
const WORKER_MS = 1500;
/** Added to the date for the next document, so that it is past whatever the last one did between two ticks. */
const NAVIGATION_MS = 30;
const LARGEST_IMAGE_BYTES = 30_000_000;
/** What the start of an image file holds if it may move. */
const ANIMATED: Record<string, (bytes: Buffer) => boolean> = {
  'image/gif': (bytes) =>
    bytes.indexOf('\x21\xf9\x04', 0, 'latin1') !== bytes.lastIndexOf('\x21\xf9\x04', undefined, 'latin1'),
  'image/webp': (bytes) => bytes.subarray(0, 4096).includes('ANIM'),
  'image/png': (bytes) => bytes.subarray(0, 4096).includes('acTL'),
  'image/avif': (bytes) => bytes.subarray(0, 64).includes('avis'),
  'image/svg+xml': (bytes) => /repeatCount=.indefinite|animation[^;}]*infinite/.test(bytes.toString()),
};

function imageType(bytes: Buffer, declared: string): string {
  const start = bytes.toString('latin1', 0, 12);
  const name = /^GIF|PNG|WEBP$/.exec(start)?.[0].toLowerCase() ?? (start.includes('ftyp') ? 'avif' : undefined);
  return name ? `image/${name}` : declared.split(';')[0]!;
}

/** What a tab's own script cannot do to keep its time: reach workers, read images, and tell the next document the date. */
export class TabTime {
  private readonly busy = new Set<Worker>();
  private readonly images = new Set<Promise<unknown>>();
  private dateScript?: Promise<string | undefined>;

  constructor(
    private readonly page: Page,
    private readonly cdp: CDPSession,
  ) {}

  async start(): Promise<void> {
    const { page, cdp } = this;
    page.on('response', (response) => {
      if (response.request().resourceType() !== 'image' || !response.ok() || response.url().startsWith('blob:')) return;
      const job = this.readImage(response).catch(() => undefined);
      this.images.add(job);
      void job.then(() => this.images.delete(job));
    });
    cdp.on('Fetch.requestPaused', ({ requestId, request, responseStatusCode, responseHeaders = [] }) => {
      const answer = async (): Promise<unknown> => {
        const body = responseStatusCode === 200 && (await this.workerWithClock(requestId, request.url));
        if (!body) return cdp.send('Fetch.continueRequest', { requestId });
        const headers = responseHeaders.filter(
          ({ name }) => !/^(content-(length|encoding)|etag|last-modified)$/i.test(name),
        );
        return cdp.send('Fetch.fulfillRequest', { requestId, responseCode: 200, responseHeaders: headers, body });
      };
      answer()
        .catch(() => cdp.send('Fetch.continueRequest', { requestId }))
        .catch(() => undefined);
    });
    await cdp.send('Fetch.enable', { patterns: [{ resourceType: 'Other', requestStage: 'Response' }] });
  }

  /** A worker runs as soon as its script has come, so its clock can only be put in front of that script. */
  private async workerWithClock(requestId: string, url: string): Promise<string | undefined> {
    const asked = this.page
      .frames()
      .filter((frame) => frame.url() !== '')
      .map((frame) =>
        within(
          5000,
          frame.evaluate((each) => demoflyInPage.scriptForWorker(each), url),
        ),
      );
    const clock = (await Promise.all(asked)).find(Boolean);
    if (!clock) return undefined;
    const { body, base64Encoded } = await this.cdp.send('Fetch.getResponseBody', { requestId });
    const source = Buffer.from(body, base64Encoded ? 'base64' : 'utf8')
      .toString()
      .replace(/^\uFEFF?(#!.*)?/, '');
    const strict = /^(\s|\/\/.*\n|\/\*[^]*?\*\/)*["']use strict["']/.test(source.slice(0, 2000)) ? '"use strict";' : '';
    return Buffer.from(strict + clock + source).toString('base64');
  }

  private async readImage(response: Response): Promise<void> {
    const declared = response.headers()['content-type'] ?? '';
    if (/jpeg|multipart|icon/.test(declared)) return;
    const bytes = await response.body();
    const type = imageType(bytes, declared);
    if (bytes.length > LARGEST_IMAGE_BYTES || !ANIMATED[type]?.(bytes)) return;
    let request = response.request();
    while (request.redirectedFrom()) request = request.redirectedFrom()!;
    const image = [request.url(), type, bytes.toString('base64')] as const;
    await response.frame().evaluate((each) => demoflyInPage.addAnimatedImage(...each), image);
  }

  private async inWorkers<T>(run: (worker: Worker) => Promise<T | undefined>): Promise<T[]> {
    const answers = this.page
      .workers()
      .filter((worker) => !this.busy.has(worker))
      .map((worker) => {
        this.busy.add(worker);
        return within(
          WORKER_MS,
          run(worker).finally(() => this.busy.delete(worker)),
        );
      });
    return (await Promise.all(answers)).filter((answer) => answer !== undefined);
  }

  /** Does what comes before a tick of the documents, and reports on the workers. */
  async prepare(request: TickRequest): Promise<Report[]> {
    if (request.dateMs !== undefined) this.passOnDate(request.dateMs + request.ms + NAVIGATION_MS);
    // An image that is slow to come is met at a later tick.
    if (this.images.size > 0) await within(20, Promise.all(this.images));
    return this.inWorkers((worker) => worker.evaluate((each) => globalThis.demoflyInPage?.tick(each), request));
  }

  async giveUp(): Promise<void> {
    await this.inWorkers((worker) => worker.evaluate(() => globalThis.demoflyInPage?.giveUp()));
  }

  private passOnDate(dateMs: number): void {
    const { cdp, dateScript } = this;
    const source = `Object.defineProperty(globalThis, 'demoflyDateMs', { value: ${dateMs}, configurable: true })`;
    this.dateScript = cdp.send('Page.addScriptToEvaluateOnNewDocument', { source }).then(
      ({ identifier }) => identifier,
      () => undefined,
    );
    dateScript
      ?.then((identifier) => identifier && cdp.send('Page.removeScriptToEvaluateOnNewDocument', { identifier }))
      .catch(() => undefined);
  }
}
