import { describe, expect } from 'vitest';
import type { Route } from '../../support/site.js';
import { GREEN, SMALL, recordedScenes, type Picture, type Shot } from './support.js';

const lit = async (shot: Shot) => expect((await shot.last()).lamp).toEqual(GREEN);
/** The likenesses mark their current row or day in this colour, and the download notice its icon in the other. */
const [MARK, ICON] = [
  [0x1a, 0x6f, 0xe8],
  [0xd3, 0xe3, 0xfd],
];
const marked = (picture: Picture) => picture.find(MARK, 6);
const stepEnd = (shot: Shot, index: number) => shot.at(shot.scene.steps[index]!.endMs);
const file =
  (type: string): Route =>
  (_, response) =>
    response.writeHead(200, { 'content-type': type }).end('a,b');

describe('a browser like the one on a desk', () => {
  const scene = recordedScenes(
    `${SMALL}date: 2031-03-04\ngeolocation: { latitude: 48.86, longitude: 2.35 }\npermissions: notifications\nscrollbars: true\n`,
    {
      '/rows.csv': file('text/csv'),
      '/receipt.pdf': file('application/pdf'),
      '/headers': (request, response) => response.end(JSON.stringify(request.headers)),
    },
  );

  scene(
    'copies, knows its place, has scrollbars, and does not say that it is headless',
    {
      html: `<body style="height:900px"><button onclick="run()">Copy</button><script>async function run() {
        await navigator.clipboard.writeText('invite-42');
        const { coords } = await new Promise((found) => navigator.geolocation.getCurrentPosition(found));
        const said = JSON.stringify([navigator.userAgent, navigator.userAgentData, navigator.userAgentData.brands,
          await navigator.userAgentData.getHighEntropyValues(['fullVersionList']), await (await fetch('/headers')).text()]);
        ok(await navigator.clipboard.readText() === 'invite-42' && coords.latitude === 48.86 && Notification.permission === 'granted'
          && innerWidth > document.documentElement.clientWidth && /sec-ch-ua/.test(said) && !/headless/i.test(said));
        document.body.append('Finished') }</script>`,
      steps: ['click: Copy', 'wait: Finished'],
    },
    async (shot) => expect((await shot.last()).at(shot.scene.viewport.width - 25, 8)).toEqual(GREEN),
  );

  scene(
    'shows a notice for each kind of download, and stays on the page',
    {
      html: `<body style="margin-top:120px"><a href=rows.csv target=_blank>Tab</a> <a href=receipt.pdf target=_blank>Receipt</a>
        <button onclick="window.open('').location = 'rows.csv'">Window</button>
        <button onclick="Object.assign(document.createElement('a'), { href: window.URL.createObjectURL(new Blob(['a'])), download: 'a.txt' }).click()">Blob</button>
        <button onclick="ok()">Next</button>`,
      steps: ['click: Tab', 'click: Receipt', 'click: Window', 'click: Blob', 'goto: /rows.csv', 'click: Next'],
    },
    async (shot) => {
      await lit(shot);
      for (const index of [0, 1, 3, 4])
        expect((await stepEnd(shot, index)).find(ICON, 3)?.width, `step ${index}`).toBeGreaterThan(28);
      expect((await shot.last()).find(ICON, 3)).toBeUndefined();
    },
  );

  scene(
    'shows a tooltip under a resting pointer, until it presses',
    {
      html: '<body style="background:#f0f"><button title="Archive this row" onclick="ok()">Box</button>',
      steps: ['hover: Box', 'click: Box'],
    },
    async (shot) => {
      const { x, y } = shot.scene.pointer[0]!;
      const inTooltip = (picture: Picture) => picture.at(x + 14, y + 40);
      expect(inTooltip(await shot.at(300))).toEqual([255, 0, 255]);
      expect(inTooltip(await stepEnd(shot, 0))).toEqual([255, 255, 255]);
      expect(inTooltip(await shot.last())).toEqual([255, 0, 255]);
    },
  );

  scene(
    'opens a clicked select, which takes the pointer and the keys, inside a dialog too',
    {
      html: `<dialog id=box style="margin-top:20px"><select aria-label=Plan onchange="heard.push(value)" onblur="heard.push('blur')"><option>Free<option disabled>Old<option>Team<option>Zero</select>
        <p><button onclick="box.close(); ok(heard.join() === 'Team,Zero,Free,blur')">Save</button></dialog><script>const heard = []; box.showModal()</script>`,
      steps: [
        'click: Plan',
        'click: Team',
        ...['Space', 'ArrowDown', 'Enter', 'Space', 'Escape'].map((key) => `press: ${key}`),
        'click: Plan',
        'select: Plan, option: Free',
        'click: Plan',
        'click: Save',
      ],
    },
    async (shot) => {
      await lit(shot);
      expect(marked(await stepEnd(shot, 0))!.height).toBeGreaterThan(24);
      expect(marked(await stepEnd(shot, 1))).toBeUndefined();
    },
  );

  scene(
    'opens a calendar, and suggests from a datalist',
    {
      html: `<input id=due aria-label=Due type=date><button onclick="due.showPicker()">Pick</button>
        <input id=city aria-label=City list=cities onchange="ok(due.value + value === '2031-04-03Parma')">
        <datalist id=cities><option>Lyon<option>Paris<option>Parma</datalist>`,
      steps: [
        'click: Pick',
        'click: Next month',
        'click: "3"',
        'type: City, text: par',
        'press: ArrowDown',
        'click: Parma',
      ],
    },
    async (shot) => {
      await lit(shot);
      expect(marked(await stepEnd(shot, 0))!.width).toBeCloseTo(30, -1);
      expect(marked(await stepEnd(shot, 4))!.width).toBeGreaterThan(100);
      expect(marked(await shot.last())).toBeUndefined();
    },
  );
});
