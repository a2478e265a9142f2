// Uses the page of `demofly record` as a person does: by pointer and keys, on the picture of the app.
import { once } from 'node:events';

/** Opens the page whose address `child` prints. Points are in the app's own pixels. */
export async function openRecorder(browser, child, viewport = { width: 1280, height: 720 }) {
  const stopped = once(child, 'close').then(([code]) => Promise.reject(new Error(`record exited with ${code}.`)));
  stopped.catch(() => undefined);
  const [printed] = await Promise.race([once(child.stdout, 'data'), stopped]);
  const url = String(printed).trim();
  const page = await browser.newPage({
    viewport: { width: 1440, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.setDefaultTimeout(60_000);
  await page.goto(url);
  const box = await page.getByLabel('App').boundingBox();
  const place = (x, y) => [box.x + (x * box.width) / viewport.width, box.y + (y * box.height) / viewport.height];
  return {
    url,
    page,
    errors,
    ...pointerAndKeys(page, place),
    button: (name) => page.getByRole('button', { name }).click(),
    steps: async () => (await page.locator('.step p').allTextContents()).map((text) => text.trim()),
    isRecording: () => page.waitForSelector('body[data-phase=recording]'),
  };
}

/** `place` gives a point of the page for a point of the app. */
export function pointerAndKeys(page, place = (x, y) => [x, y]) {
  const { mouse, keyboard } = page;
  const move = (x, y, steps = 1) => mouse.move(...place(x, y), { steps });
  return {
    move,
    click: (x, y, options) => mouse.click(...place(x, y), options),
    type: (text) => keyboard.type(text),
    press: (keys) => keyboard.press(keys),
    async holding(key, act) {
      await keyboard.down(key);
      await act();
      await keyboard.up(key);
    },
    async drag(from, ...through) {
      await move(...from);
      await mouse.down();
      for (const point of through) await move(...point, 6);
      await mouse.up();
    },
    async wheel(x, y, ...turns) {
      await move(x, y);
      for (const turn of turns) await mouse.wheel(0, turn);
    },
    async paste(text) {
      await page.evaluate((each) => navigator.clipboard.writeText(each), text);
      await keyboard.press('ControlOrMeta+v');
    },
  };
}
