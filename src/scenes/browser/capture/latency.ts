import type { BrowserContext, CDPSession } from '@playwright/test';

/** Quicker answers are passed straight on; slower ones are held for no more of the wait than the cut would play. */
const LATENCY_MS = { least: 400, most: 1200 };
/** A synchronous request stops the page's clock, so it would never fall due. */
const LONGEST_HOLD_MS = 10_000;

/**
 * The server keeps real time while the page's runs slow, so a slow request would seem instant and its spinner would
 * barely turn. This holds such an answer back until it has taken as long on the page's clock too.
 */
export class Latency {
  private pageMs = 0;
  private filming = false;
  private readonly asked = new Map<string, { realMs: number; pageMs: number }>();
  private readonly held = new Map<() => void, number>();

  constructor(context: BrowserContext) {
    context.on('request', (request) =>
      this.asked.set(request.url(), { realMs: performance.now(), pageMs: this.pageMs }),
    );
    context.on('requestfinished', (request) => this.asked.delete(request.url()));
  }

  get holding(): boolean {
    return this.held.size > 0;
  }

  async watch(cdp: CDPSession): Promise<void> {
    cdp.on('Fetch.requestPaused', ({ requestId, request }) => {
      const release = (): void => {
        if (this.held.delete(release)) cdp.send('Fetch.continueRequest', { requestId }).catch(() => undefined);
      };
      const asked = this.asked.get(request.url);
      const tookMs = asked ? performance.now() - asked.realMs : 0;
      this.held.set(release, tookMs < LATENCY_MS.least ? 0 : asked!.pageMs + Math.min(tookMs, LATENCY_MS.most));
      this.advance(0, this.filming);
      if (this.held.has(release)) setTimeout(release, LONGEST_HOLD_MS).unref();
    });
    await cdp.send('Fetch.enable', {
      patterns: (['XHR', 'Fetch'] as const).map((resourceType) => ({ resourceType, requestStage: 'Response' })),
    });
  }

  advance(ms: number, filming: boolean): void {
    this.pageMs += ms;
    this.filming = filming;
    for (const [release, dueMs] of this.held) if (!filming || dueMs <= this.pageMs) release();
  }
}
