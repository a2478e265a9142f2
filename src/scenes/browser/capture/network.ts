import type { BrowserContext, Request } from '@playwright/test';

/** Kinds that stay open, or that a page does not wait for. */
const BACKGROUND = new Set(['eventsource', 'websocket', 'media', 'ping', 'other', 'manifest', 'texttrack']);

const endpointKey = (request: Request): string => request.url().replace(/[?#].*/, '');

/** Knows whether the page is waiting for an answer, and learns which of its requests are not worth waiting for. */
export class Network {
  /** Goes up with each answer. */
  answers = 0;
  private readonly pending = new Set<Request>();
  private readonly endless = new Set<string>();

  constructor(context: BrowserContext) {
    context.on('request', (request) => {
      if (!BACKGROUND.has(request.resourceType()) && !this.endless.has(endpointKey(request))) this.pending.add(request);
    });
    const settle = (request: Request): void => {
      if (this.pending.delete(request)) this.answers++;
    };
    context.on('requestfinished', settle).on('requestfailed', settle);
  }

  get busy(): boolean {
    return this.pending.size > 0;
  }

  /** Takes what is still open for long polls or streams, now and from now on. */
  giveUp(): void {
    for (const request of this.pending) this.endless.add(endpointKey(request));
    this.pending.clear();
  }

  /** A document that has gone will never report on its requests. */
  forget(isGone: (request: Request) => boolean): void {
    for (const request of this.pending) if (isGone(request)) this.pending.delete(request);
  }
}
