import { expect, it, onTestFinished } from 'vitest';
import { makeProject } from '../support/project.js';
import { at, eventually, readActions, serveLoggingSite, useRecorder, withoutAnchors } from './support.js';

const record = useRecorder();

const column = (x, name, cards = '') =>
  at(
    x,
    200,
    `<div class="column" ondragover="return false" ondrop="log('dropped in ${name}')"><h3>${name}</h3>${cards}</div>`,
    160,
    200,
  );
const PAGE = `<body style="height:2000px" onkeydown="event.key === 'k' && event.ctrlKey && log('palette')">
  ${at(20, 20, '<select aria-label="Plan" onchange="log(value)"><option>Free<option>Team<option>Scale</select>')}
  ${at(200, 20, '<input type="range" aria-label="Volume" max="10" value="0" onchange="log(value)">')}
  ${at(380, 20, '<input type="date" aria-label="Due" onblur="log(value)">')}
  ${at(560, 20, '<textarea aria-label="Notes" onchange="log(value)"></textarea>', 160, 60)}
  ${at(740, 20, '<input placeholder="Link" onchange="log(value)">')}
  ${at(20, 140, `<p ondblclick="log('opened')" oncontextmenu="log('menu'); return false" onclick="event.shiftKey && log('shift')">Report</p>`)}
  ${at(200, 140, `<button onclick="log('confirmed ' + confirm('Sure?'))">Delete</button>`)}
  ${at(380, 140, `<button onclick="log(prompt('Name?'))">Rename</button>`)}
  ${at(560, 140, '<button onclick="file.click()">Attach</button>')}
  <input id="file" type="file" hidden onchange="files[0].text().then((text) => log(files[0].name + text))">
  ${at(740, 140, `<button id="x7f3a91" class="sc-bdVaJa" onclick="log('more')">More</button>`)}
  ${at(920, 140, `<span onmouseenter="tip.hidden = false" onmouseleave="tip.hidden = true">Help</span>`)}
  ${at(920, 175, '<p id="tip" hidden>Ask us anything</p>')}
  ${column(20, 'Doing', '<p draggable="true">Write docs</p>')} ${column(200, 'Done')}
  ${at(380, 200, '<iframe src="/frame"></iframe>', 200, 100)}
  ${at(600, 200, '<div id="host"></div>')}
  ${at(800, 220, `<div id="terms"><p style="height:900px">Terms</p></div>`, 200, 150)}
  ${at(20, 700, `<button onclick="log(scrollY)">Archive</button>`)}
  ${at(20, 900, '<a href="/next" onclick="log(scrollY + \' \' + terms.scrollTop)">Next</a>')}
  <style>#terms { overflow: auto }</style>
  <script>host.attachShadow({ mode: 'open' }).innerHTML = '<button style="width:100%;height:100%">Star</button>'; host.onclick = () => log('star')</script>`;

it('covers every gesture, and each does the same in the replay', async () => {
  const site = await serveLoggingSite({
    '/': PAGE,
    '/frame': at(0, 0, `<button onclick="log('in frame')">More</button>`),
    '/next': at(20, 20, '<a href="/tab" target="_blank">Open</a>'),
    '/tab': at(20, 20, `<button onclick="log('in tab')">Close</button>`),
  });
  const project = makeProject();
  onTestFinished(site.close);
  onTestFinished(project.remove);
  const app = await record(project, ['all', '--url', site.url, '--no-build']);
  const { page } = app;
  const listed = (text) => eventually(async () => (await app.steps()).join('\n')).toContain(text);

  await app.click(100, 35);
  await listed('click Plan');
  await app.press('ArrowDown');
  await app.press('Enter');
  await app.drag([208, 35], [309, 35]);
  await app.click(390, 35);
  await app.type('10312026');
  await app.click(640, 50);
  await app.type('One ${TWO}\nthree: é');
  await app.click(800, 35);
  await app.paste('https://example.com/a#b');
  await app.click(50, 150, { clickCount: 2 });
  await app.click(50, 150, { button: 'right' });
  await app.holding('Shift', () => app.click(50, 150));
  await app.press('Control+k');
  await app.click(280, 155);
  await page.getByRole('alertdialog').getByText('Sure?').waitFor();
  await app.button('Cancel');
  await page.getByRole('alertdialog').waitFor({ state: 'hidden' });
  await app.click(460, 155);
  await page.getByLabel('Your answer').fill('Q4');
  await app.press('Enter');
  await page.getByRole('alertdialog').waitFor({ state: 'hidden' });
  await app.click(640, 155);
  await page.getByText('The page asks for a file').waitFor();
  await page.locator('#files').setInputFiles({ name: 'a b.txt', mimeType: 'text/plain', buffer: Buffer.from('!') });
  await app.click(800, 155, { delay: 900 });
  await app.move(940, 150);
  await listed('hover Help');
  await app.drag([60, 230], [280, 330]);
  await app.click(440, 215);
  await app.click(680, 215);
  await app.button('Highlight');
  await app.click(230, 210);
  await app.wheel(900, 300, 60, 60);
  await app.wheel(1100, 500, 200, 100);
  await app.click(50, 410);
  await app.wheel(1100, 500, 100);
  await app.click(35, 510);
  await eventually(() => page.getByLabel('Address').inputValue()).toBe('/next');
  await app.button('Reload');
  await app.click(35, 30);
  await eventually(() => page.getByLabel('Address').inputValue()).toBe('/tab');
  await app.click(100, 35);
  await eventually(() => site.log).toContain('in tab');
  await app.finish();

  const firstChoice = (value) => (Array.isArray(value) ? value[0] : value);
  const steps = withoutAnchors(readActions(project, 'all')['scene-1'].steps)
    // A slow machine makes slow results.
    .filter((step) => !step.wait)
    .map((step) => Object.fromEntries(Object.entries(step).map(([key, value]) => [key, firstChoice(value)])));
  expect
    .soft(steps)
    .toEqual([
      { select: 'Plan', option: 'Team' },
      { slide: 'Volume', value: 7 },
      { type: 'Due', text: '2026-10-31' },
      { type: 'Notes', text: 'One $${TWO}\nthree: é' },
      { paste: 'Link', text: 'https://example.com/a#b' },
      { dblclick: 'Report' },
      { rightclick: 'Report' },
      { click: 'Report', modifiers: 'Shift' },
      { press: 'ControlOrMeta+k' },
      { click: 'Delete', dialog: 'dismiss' },
      { click: 'Rename', dialog: { text: 'Q4' } },
      { upload: 'Attach', file: 'files/a b.txt' },
      { longpress: 'More', duration: expect.stringMatching(/^\d\.\ds$/) },
      { hover: 'Help' },
      { drag: 'Write docs', to: { css: '.column', text: 'Done' } },
      { click: { role: 'button', name: 'More', frame: 'iframe' } },
      { click: 'Star' },
      { highlight: 'Done' },
      { wheel: { css: '#terms' }, by: 120 },
      { wheel: { css: 'html' }, by: 300 },
      { click: 'Archive' },
      { scroll: 100 },
      { click: 'Next' },
      { history: 'reload' },
      { click: 'Open' },
      { click: 'Close' },
    ]);
  const done = site.log.splice(0);
  await project.ok(['verify', 'all']);
  expect(site.log).toEqual(done);
});

it('takes the pointer for a finger on a phone', async () => {
  const site = await serveLoggingSite({
    '/': `${at(20, 20, `<button onclick="log(event.pointerType)">Menu</button>`)}
      ${at(20, 100, `<p ontouchstart="from = event.touches[0].clientX" ontouchend="log(event.changedTouches[0].clientX < from - 100)">Story</p>`, 340, 100)}`,
  });
  const project = makeProject({ 'demofly.yaml': `url: ${site.url}\ndevice: Pixel 7\nviewport: 400x700\n` });
  onTestFinished(site.close);
  onTestFinished(project.remove);
  const app = await record(project, ['phone', '--no-build'], { width: 400, height: 700 });
  await app.click(100, 35);
  await app.drag([300, 150], [120, 150]);
  await app.finish();
  expect(withoutAnchors(readActions(project, 'phone')['scene-1'].steps)[1]).toEqual({
    swipe: 'Story',
    by: { x: -180, y: 0 },
  });
  await project.ok(['verify', 'phone']);
  expect(site.log).toEqual(['touch', 'true', 'touch', 'true']);
});
