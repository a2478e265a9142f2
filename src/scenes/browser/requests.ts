import type { Browser, BrowserContext } from '@playwright/test';

/** The browser's own user agent, as it reads when there is a window. */
export async function desktopUserAgent(browser: Browser): Promise<string> {
  const cdp = await browser.newBrowserCDPSession();
  const { userAgent } = await cdp.send('Browser.getVersion');
  await cdp.detach();
  return userAgent.replace(/Headless(\w+\/\d+)[\d.]*/, '$1.0.0.0');
}

/**
 * Takes "Headless" out of every request's client hints, and adds `headers` to those that go to `origin`. Playwright's
 * own ways to add a header keep it on through a redirect to another site; here each hop is judged by itself. It is done
 * for the whole browser, so that workers and a new tab's first request are included.
 */
export async function editRequests(
  context: BrowserContext,
  origin: string,
  headers: Record<string, string>,
): Promise<void> {
  const cdp = await context.browser()!.newBrowserCDPSession();
  cdp.on('Fetch.requestPaused', ({ requestId, request }) => {
    const own = Object.entries(request.headers).map(([name, value]): [string, string] => [
      name,
      /^sec-ch-ua/i.test(name) ? value.replace('HeadlessChrome', 'Google Chrome') : value,
    ]);
    const added = request.url.startsWith(`${origin}/`) ? Object.entries(headers) : [];
    // A header that the page set itself, such as its own Authorization, gives way, as it does in Playwright.
    const all = new Map([...own, ...added].map(([name, value]) => [name.toLowerCase(), { name, value }]));
    cdp
      .send('Fetch.continueRequest', { requestId, headers: [...all.values()] })
      .catch(() => cdp.send('Fetch.continueRequest', { requestId }))
      .catch(() => undefined);
  });
  await cdp.send('Fetch.enable', { patterns: [{ urlPattern: 'http*' }] });
  context.on('close', () => void cdp.detach().catch(() => undefined));
}
