import type { BrowserContext, Request } from '@playwright/test';

/** Kinds that stay open, or that a page does not wait for. */
const BACKGROUND = new Set(['eventsource', 'websocket', 'media', 'ping', 'other', 'manifest', 'texttrack']);

/** The page itself knows best which of these it is waiting for. */
const SCRIPTED = new Set(['fetch', 'xhr']);

const endpointKey = (request: Request): string => request.url().replace(/[?#].*/, '');

/** Knows whether the page is waiting for an answer, and learns which of its requests are not worth waiting for. */
export class Network {
  /** Goes up with each answer. */
  answers = 0;
  private readonly pending = new Set<Request>();
  private readonly endless = new Set<string>();

  constructor(context: BrowserContext) {
    context.on('request', (request) => {
      // The frames of an animated image are loaded like this, one after another.
      if (request.resourceType() === 'image' && request.url().startsWith('blob:')) return;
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

  /** A script, a style, an image or the like is on its way. */
  get loading(): boolean {
    return [...this.pending].some((request) => !SCRIPTED.has(request.resourceType()));
  }

  /** Stops waiting for what is open. A file that never ends, such as a camera's picture, is not waited for again. */
  giveUp(): void {
    for (const request of this.pending)
      if (!SCRIPTED.has(request.resourceType())) this.endless.add(endpointKey(request));
    this.pending.clear();
  }

  /** A document that has gone will never report on its requests. */
  forget(isGone: (request: Request) => boolean): void {
    for (const request of this.pending) if (isGone(request)) this.pending.delete(request);
  }
}
