// Copied into Argo's demos folder: performs the steps in plan.json.
import { readFileSync } from 'node:fs';
import { test } from '@argo-video/cli';

const plan = JSON.parse(readFileSync('plan.json', 'utf8'));
const ZOOM = 1.5;

function locate(page, { role, name, label, text, placeholder, css }) {
  if (role) return page.getByRole(role, { name, exact: true });
  if (label) return page.getByLabel(label, { exact: true });
  if (placeholder) return page.getByPlaceholder(placeholder);
  return text ? page.getByText(text) : page.locator(css);
}

async function centre(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

function easeScroll(distance) {
  const [from, began] = [scrollY, performance.now()];
  const reach = Math.min(distance, document.documentElement.scrollHeight - innerHeight - from);
  return new Promise((resolve) => {
    requestAnimationFrame(function tick() {
      const progress = Math.min(1, (performance.now() - began) / 1500);
      scrollTo(0, from + (reach * (1 - Math.cos(progress * Math.PI))) / 2);
      if (progress < 1) requestAnimationFrame(tick);
      else resolve();
    });
  });
}

const STEPS = {
  click: (page, step) => locate(page, step.click).click(),
  hover: (page, step) => locate(page, step.hover).hover(),
  check: (page, step) => locate(page, step.check).check(),
  press: (page, step) => page.keyboard.press(step.press),
  type: (page, step) => locate(page, step.type).pressSequentially(step.text, { delay: 35 }),
  select: (page, step) => locate(page, step.select).selectOption(step.option),
  wait: (page, step) => locate(page, step.wait).waitFor(),
  highlight: (page, step) => locate(page, step.highlight).waitFor(),
  async scroll(page, { scroll }) {
    const distance = typeof scroll === 'number' ? scroll * ZOOM : (await centre(locate(page, scroll)))[1] - 540;
    await page.evaluate(easeScroll, distance);
  },
  async drag(page, step) {
    await locate(page, step.drag).hover();
    await page.mouse.down();
    await page.mouse.move(...(await centre(locate(page, step.to))), { steps: 25 });
    await page.mouse.up();
  },
};

test.use({ launchOptions: { executablePath: plan.browser }, storageState: plan.storageState, actionTimeout: 20_000 });

test('bench', async ({ page, narration }) => {
  test.setTimeout(600_000);
  await page.addInitScript(plan.zoomPage);
  for (const { scene, start, steps } of plan.scenes) {
    if (start) await page.goto(start, { waitUntil: narration.isRecording ? 'load' : 'networkidle' });
    if (!narration.isRecording) await narration.startRecording(page);
    narration.mark(scene);
    const began = Date.now();
    const length = narration.sceneDuration(scene, { maxMs: Infinity });
    const until = (share) => page.waitForTimeout(Math.max(0, began + share * length - Date.now()));
    for (const step of steps) {
      await until(step.share);
      await STEPS[Object.keys(step)[0]](page, step);
    }
    await until(1);
  }
});
