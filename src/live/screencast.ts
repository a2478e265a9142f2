import type { CDPSession, Page } from '@playwright/test';

const FRAME_MS = 33;

/** Streams what one tab draws. */
export class Screencast {
  private page?: Page;
  private cdp?: CDPSession;

  constructor(private readonly onFrame: (jpeg: Buffer) => void) {}

  async follow(page: Page): Promise<void> {
    if (page === this.page) return;
    this.page = page;
    void this.cdp?.detach().catch(() => undefined);
    try {
      const cdp = (this.cdp = await page.context().newCDPSession(page));
      cdp.on('Page.screencastFrame', ({ data, sessionId }) => {
        if (cdp === this.cdp) this.onFrame(Buffer.from(data, 'base64'));
        // The browser sends more only once it has its answer.
        setTimeout(() => void cdp.send('Page.screencastFrameAck', { sessionId }).catch(() => undefined), FRAME_MS);
      });
      await cdp.send('Page.startScreencast', { format: 'jpeg', quality: 85 });
    } catch {
      // It is between documents, or has closed. The next call tries again.
      this.page = undefined;
    }
  }
}
