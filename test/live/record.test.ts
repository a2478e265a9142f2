import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { expect, it, onTestFinished } from 'vitest';
import { makeProject } from '../support/project.js';
import { at, eventually, readActions, serveLoggingSite, useRecorder, withoutAnchors } from './support.js';

const record = useRecorder();
const PASSWORD = 'tr0ub4dor&3';

const row = (y, name) =>
  at(
    300,
    y,
    `<li class="css-1x2y3z"><span>${name}</span><button onclick="log('remove ${name}')">Remove</button></li>`,
    300,
  );
const FORM = `<style>li button { display: none; float: right; width: 80px } li:hover button { display: block }</style>
  ${at(20, 20, '<input id="title" aria-label="Title" onchange="log(value)">')}
  ${at(20, 60, '<input id=":r1:" name="pw" type="password" placeholder="Password" onchange="log(value)">')}
  ${at(20, 100, '<label><input type="checkbox" onchange="log(checked)"> Urgent</label>')}
  ${at(20, 140, `<button data-testid="save" onclick="fetch('/save').then(() => (out.textContent = 'Saved as no. ' + Date.now()))">Save</button>`)}
  ${at(20, 180, '<p id="out" role="status"></p>', 260)}
  ${row(20, 'Milk')} ${row(60, 'Bread')}
  ${at(300, 140, `<canvas onpointerdown="log('from ' + event.offsetX)" onpointerup="log('to ' + event.offsetX)"></canvas>`, 300, 200)}
  ${at(0, 600, '<div style="background:#00f"></div>', 1280, 120).replace(/" style="/, ';')}`;

async function statusOf(url, path, headers) {
  const sent = request(url, { path, headers, agent: false }).end();
  return (await once(sent, 'response'))[0].resume().statusCode;
}

it('makes clean steps of quick input, and the files do the same to a fresh app', async () => {
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  const site = await serveLoggingSite({ '/form': FORM, '/save': (_, response) => answered.then(() => response.end()) });
  const project = makeProject();
  onTestFinished(site.close);
  onTestFinished(project.remove);
  const app = await record(project, ['shop', '--url', `${site.url}/form`, '--no-build']);

  // None of this waits for the first frame.
  await app.move(700, 400, 5);
  await app.click(900, 500);
  await app.click(100, 35);
  await app.type('Octobr');
  await app.press('ArrowLeft');
  await app.type('e');
  await app.press('Tab');
  await app.type(PASSWORD);
  await app.click(70, 110);
  await app.move(320, 70);
  await app.click(560, 70);
  await app.drag([350, 200], [500, 260]);
  await app.click(100, 155);
  await eventually(app.steps).toContain('click Save');
  // However slow the machine, the answer comes a second after the recorder has seen the click.
  setTimeout(() => answer(), 1000);
  await eventually(app.steps).toContain('wait Saved as no.');

  const pixel = await app.page
    .getByLabel('App')
    .evaluate((canvas) => [...canvas.getContext('2d').getImageData(640, 660, 1, 1).data]);
  expect(pixel.map((value) => Math.round(value / 255))).toEqual([0, 0, 1, 1]);
  const socket = { connection: 'Upgrade', upgrade: 'websocket', origin: site.url };
  expect(await statusOf(app.url, '/socket', socket)).toBe(403);
  expect(await statusOf(app.url, '/', { host: 'other.test' })).toBe(403);
  const journal = project.read('demos/shop/.recording.json');
  const times = JSON.parse(journal).scenes[0].entries.map(({ atMs }) => atMs);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(times[0]).toBeGreaterThan(Date.parse('2020'));

  await app.button('Reword line 1 of scene 1');
  await app.page
    .getByLabel('The words to speak')
    .fill('Name it, sign it, mark it urgent, remove the bread, sketch it, and save it. It is saved.');
  const { stdout, stderr } = await app.finish();

  const { start, steps } = readActions(project, 'shop')['scene-1'];
  expect(start).toBe('/form');
  expect(withoutAnchors(steps)).toEqual([
    { type: ['Title', { css: '#title' }], text: 'October' },
    { type: ['Password', { css: 'input[name="pw"]' }], text: '${DEMO_PASSWORD}' },
    { check: ['Urgent', { role: 'checkbox', name: 'Urgent' }] },
    { hover: 'Bread' },
    { click: { role: 'button', name: 'Remove', within: 'Bread' } },
    { drag: { css: 'canvas' }, position: { x: 50, y: 60 }, by: { x: 150, y: 60 } },
    { click: ['Save', { testId: 'save' }] },
    { wait: { text: 'Saved as no.' } },
  ]);
  expect(project.read('demos/shop/narration.md')).toContain('<narration>Name it, sign it,');
  const files = readdirSync(project.root, { recursive: true }).filter((file) => statSync(project.path(file)).isFile());
  expect([journal, stdout, stderr, ...files.map(project.read)].join()).not.toContain(PASSWORD.slice(0, 6));

  const done = site.log.splice(0);
  expect(done).toEqual(['October', PASSWORD, 'true', 'remove Bread', 'from 50', 'to 200']);
  await project.ok(['verify', 'shop'], { DEMO_PASSWORD: PASSWORD });
  expect(site.log).toEqual(done);
});
