import { describe, expect } from 'vitest';
import { page, slowly } from '../../support/site.js';
import { GREEN, SMALL, recordedScenes, type Shot } from './support.js';

const BLUE = [0, 0, 255];
const ACCENT = [0x1a, 0x6f, 0xe8];
const blueButton = (label: string, onclick: string) =>
  `<button style="background:#00f;color:#00f;border:0;width:90px;height:40px" onclick="${onclick}">${label}</button>`;
const lit = async (shot: Shot) => expect((await shot.last()).lamp).toEqual(GREEN);

/** The pointer went down on the blue thing, as the picture shows it. */
async function pressedOnBlue(shot: Shot) {
  const down = shot.scene.pointer.find(({ kind }) => kind === 'down')!;
  expect((await shot.at(down.ms - 20)).at(down.x, down.y)).toEqual(BLUE);
}

describe('steps and targets', () => {
  const scene = recordedScenes(SMALL, {}, { 'demos/d/facture été.csv': 'a,b' });

  scene(
    'finds every form of target',
    {
      html: `<script>let seen = ''; addEventListener('click', (e) => ok((seen += e.target.dataset.n ?? '') === 'abcdefghi'))</script>
        <button data-n=a>Save</button><button>Save all</button> <input aria-label=Email data-n=b> <span data-n=c>It’s plain text</span>
        <input placeholder=Search data-n=d> <b data-testid=tid data-n=e>x</b> <i class=k data-n=f>y</i>
        <ul><li>Acme <button>Edit</button><li>Bolt <button data-n=g>Edit</button></ul><u>n</u><u hidden>n</u><u data-n=h>n</u><a href=# data-n=i>Last</a>`,
      steps: [
        'click: { role: button, name: Save }',
        'click: { label: Email }',
        `click: "it's plain text"`,
        'click: { placeholder: Search }',
        'click: { testId: tid }',
        'click: { css: .k }',
        'click: { role: button, name: Edit, within: Bolt }',
        'click: { css: u, nth: 1 }',
        'click: [{ testId: gone }, Last]',
      ],
    },
    async (shot) => {
      await lit(shot);
      expect(shot.scene.pointer.filter(({ kind }) => kind === 'down').map(({ shape }) => shape)).toMatchObject({
        1: 'text',
        8: 'hand',
      });
    },
  );

  scene(
    'double-clicks, right-clicks, presses, checks and unchecks',
    {
      html: `<script>const did = new Set(); const note = (what) => ok(did.add(what).size === 3 && a.checked && !b.checked);
        onkeydown = (e) => e.ctrlKey && e.key === 'k' && note('key')</script>
        <label><input id=a type=checkbox style="display:none">Styled</label> <label><input id=b type=checkbox checked>Plain</label>
        <p ondblclick="note('double')">Twice</p><p oncontextmenu="note('right')">Menu</p>`,
      steps: ['check: { label: Styled }', 'uncheck: Plain', 'dblclick: Twice', 'rightclick: Menu', 'press: Ctrl + K'],
    },
    lit,
  );

  scene(
    'is seen as a person would be by an app that times clicks itself',
    {
      html: `<script>let last = 0, seen = ''</script><p onmousedown="const gap = Date.now() - last; last = Date.now(); ok((seen += gap > 0 && gap < 650 ? 'D' : 's') === 'sssD')">Node</p>`,
      steps: ['click: Node', 'click: Node', 'dblclick: Node'],
    },
    lit,
  );

  scene(
    'types over what a field held, a key to a frame',
    {
      html: `<input aria-label=Name value=old oninput="ok(value === 'Zoë 007')">`,
      steps: ['type: Name, text: Zoë 007'],
    },
    async (shot) => {
      await lit(shot);
      const [{ hitMs, doneMs }] = shot.scene.steps as [Shot['scene']['steps'][0]];
      expect(shot.scene.frames.filter(({ ms }) => ms >= hitMs - 1 && ms <= doneMs + 1)).toHaveLength(7);
    },
  );

  scene(
    'types into a rich-text editor and a date field',
    {
      html: `<div contenteditable role=textbox aria-label=Body id=body><b>old</b> text</div><input type=date aria-label=Due oninput="ok(body.innerText === 'new' && value === '2030-02-03')">`,
      steps: ['type: Body, text: new', 'type: { label: Due }, text: "2030-02-03"'],
    },
    lit,
  );

  scene(
    'opens a hover menu and clicks in it',
    {
      html: `<style>nav div { display: none } nav:hover div { display: block }</style><nav><span>File</span><div>${blueButton('Export', 'ok()')}</div></nav>`,
      steps: ['hover: File', 'click: Export'],
    },
    async (shot) => Promise.all([lit(shot), pressedOnBlue(shot)]).then(),
  );

  scene(
    'reaches into shadow DOM',
    {
      html: `<div id=host></div><script>host.attachShadow({ mode: 'open' }).innerHTML = '${blueButton('Deep', 'ok()')}'</script>`,
      steps: ['click: Deep'],
    },
    async (shot) => Promise.all([lit(shot), pressedOnBlue(shot)]).then(),
  );

  scene(
    'clicks a position on a canvas',
    {
      html: `<canvas width=200 height=100 onclick="ok(event.offsetX === 150 && event.offsetY === 20)"></canvas>`,
      steps: ['click: { css: canvas }, position: { x: 150, y: 20 }'],
    },
    lit,
  );

  scene(
    'scrolls a page and a panel smoothly to a target',
    {
      html: `<div style="height:500px;background:linear-gradient(#fee,#888)"></div><div style="height:150px;overflow:auto"><div style="height:400px;background:linear-gradient(#efe,#484)"></div>${blueButton('Far', 'ok()')}</div>`,
      steps: ['click: Far'],
    },
    async (shot) => {
      await Promise.all([lit(shot), pressedOnBlue(shot)]);
      const scroll = shot.scene.steps[0]!;
      expect(scroll).toMatchObject({ action: 'scroll', added: true });
      expect(shot.scene.frames.filter(({ ms }) => ms <= scroll.doneMs).length).toBeGreaterThan(18);
    },
  );

  scene(
    'drags with HTML5 drag and drop, showing what is carried',
    {
      html: `<div draggable=true style="width:60px;height:40px;background:#00f" ondragstart="event.dataTransfer.setData('text', 'x')" id=card></div>
        <div style="margin:100px 0 0 300px;padding:20px" ondragover="event.preventDefault()" ondrop="ok(event.dataTransfer.getData('text') === 'x')">Done</div>`,
      steps: ['drag: { css: "#card" }, to: Done'],
    },
    async (shot) => {
      await lit(shot);
      const middle = shot.scene.pointer[Math.floor(shot.scene.pointer.length / 2)]!;
      const [red, , blue] = (await shot.at(middle.ms)).at(middle.x, middle.y);
      expect([red! < 60, blue! > 200]).toEqual([true, true]);
    },
  );

  scene(
    'drags with pointer events, the pointer staying on the thing in every frame',
    {
      html: `<div id=knob style="position:fixed;left:20px;top:60px;width:30px;height:30px;background:#00f" onpointerdown="setPointerCapture(event.pointerId)"
        onpointermove="if (event.buttons) style.left = event.x - 15 + 'px'" onpointerup="ok(event.x > 350)"></div><span style="position:fixed;left:400px;top:66px">End</span>`,
      steps: ['drag: { css: "#knob" }, to: End'],
    },
    async (shot) => {
      await lit(shot);
      const moves = shot.scene.pointer.filter(({ kind }) => kind === 'move');
      expect(moves.length).toBeGreaterThan(18);
      for (const { ms, x } of moves) expect(Math.abs((await shot.at(ms)).find(BLUE)!.x + 15 - x)).toBeLessThan(3);
    },
  );

  scene(
    "draws a select's list",
    {
      html: `<select aria-label=Plan onchange="ok(value === 'b')"><option value=a>Free<option value=b>Team &lt;b&gt;</select>`,
      steps: ['select: Plan, option: team <b>'],
    },
    async (shot) => {
      await lit(shot);
      const pick = shot.scene.steps[1]!;
      expect((await shot.at(pick.hitMs - 20)).find(ACCENT, 6)!.y).toBeCloseTo(pick.box!.y, -1);
      expect((await shot.last()).find(ACCENT, 6)).toBeUndefined();
    },
  );

  scene(
    "picks from an app's own list",
    {
      html: `<button role=combobox aria-label=Size onclick="list.hidden = false">Small</button><div id=list role=listbox hidden><p role=option onclick="ok()">Large</p></div>`,
      steps: ['select: Size, option: Large'],
    },
    lit,
  );

  scene(
    'draws dialogs, and accepts them unless told otherwise',
    {
      html: `<script>const got = []</script><button onclick="alert('Hi'); got.push(confirm('Sure?'))">One</button><button onclick="got.push(confirm('Sure?'))">Two</button>
        <button onclick="got.push(prompt('Name?', 'x')); ok(got.join() === 'true,false,Q3')">Three</button>`,
      steps: ['click: One', 'click: Two, dialog: dismiss', 'click: Three, dialog: { text: Q3 }'],
    },
    async (shot) => {
      await lit(shot);
      const answers = shot.scene.steps.filter(({ action }) => action === 'dialog');
      expect(answers.map(({ target }) => target)).toEqual(['OK', 'OK', 'Cancel', 'OK']);
      expect((await shot.at(shot.scene.steps[0]!.hitMs)).find([0x0b, 0x57, 0xd0], 6)!.width).toBeGreaterThan(50);
    },
  );

  scene(
    'draws a file chooser, for an input and for a button',
    {
      html: `<input type=file aria-label=Sheet id=a><input type=file id=b hidden onchange="ok(a.files[0].name === 'facture été.csv' && files[0].size === 3)"><button onclick="b.click()">Attach</button>`,
      steps: ['upload: Sheet, file: facture été.csv', 'upload: Attach, file: facture été.csv'],
    },
    async (shot) => {
      await lit(shot);
      expect((await shot.at(shot.scene.steps.at(-1)!.hitMs - 20)).find(ACCENT, 6)!.width).toBeGreaterThan(200);
    },
  );

  scene(
    'does setup off camera',
    {
      html: `<div id=banner style="background:#00f">Cookies <button onclick="banner.remove(); ok()">Accept</button></div><p>App`,
      scene: 'setup: [{ click: Accept }]',
      steps: [],
    },
    async (shot) => {
      await lit(shot);
      expect([shot.scene.frames.length, (await shot.at(0)).find(BLUE)]).toEqual([1, undefined]);
    },
  );
});

describe('frames, tabs and navigation', () => {
  const dark = (body: string) => page(`<style>body { background: #123; color: #fff }</style>${body}`);
  const scene = recordedScenes(SMALL, {
    '/inner': page(`<div style="height:200px"></div>${blueButton('Pay', "parent.postMessage('paid', '*')")}`),
    '/popup': page(
      `<style>body { background: #ff0 }</style><button onclick="opener.postMessage('yes', '*'); window.close()">Allow</button>`,
    ),
    '/redirect': (_, response) => setTimeout(() => response.writeHead(302, { location: '/bounce' }).end(), 150),
    '/bounce': '<script>setTimeout(() => location.replace("/landing"), 100)</script>',
    '/landing': dark('<link rel=stylesheet href=/slow.css><p>Landed</p><script>ok()</script>'),
    '/slow.css': slowly(300, 'p { margin: 0 }', 'text/css'),
  });

  scene(
    'puts the cursor in the right place in a cross-origin iframe',
    {
      html: `<iframe id=shop src="OTHER_ORIGIN/inner" style="margin:60px 0 0 120px;border:8px solid #ccc;height:140px"></iframe><script>onmessage = (e) => ok(e.data === 'paid')</script>`,
      steps: ['click: { role: button, name: Pay, frame: "#shop" }'],
    },
    async (shot) => Promise.all([lit(shot), pressedOnBlue(shot)]).then(),
  );

  scene(
    'follows a pop-up and comes back',
    {
      html: `<button onclick="window.open('/popup', '', 'width=200,height=150')">Sign in</button><button onclick="ok(window.allowed)">Finish</button><script>onmessage = () => (window.allowed = true)</script>`,
      steps: ['click: Sign in', 'click: { role: button, name: Allow }', 'click: Finish'],
    },
    async (shot) => {
      await lit(shot);
      expect((await shot.at(shot.scene.steps[0]!.endMs)).at(440, 300)).toEqual([255, 255, 0]);
    },
  );

  scene(
    'follows a new tab, and goes back for a target that is in the first',
    {
      html: `<a href=/popup target=_blank>Docs</a><button onclick="ok()">Finish</button>`,
      steps: ['click: Docs', 'wait: Allow', 'click: Finish'],
    },
    async (shot) => {
      await lit(shot);
      expect((await shot.at(shot.scene.steps[1]!.hitMs)).at(440, 300)).toEqual([255, 255, 0]);
    },
  );

  scene(
    'shows no white between pages, through redirects and goto',
    { html: `<style>body { background: #123 }</style><a href=/redirect>Go</a>`, steps: ['click: Go', 'goto: /bounce'] },
    async (shot) => {
      await lit(shot);
      expect((await shot.at(shot.scene.steps[0]!.hitMs)).lamp).toEqual(GREEN);
      for (const picture of await shot.all()) expect(picture.at(240, 280)).toEqual([0x11, 0x22, 0x33]);
      expect(shot.scene.frames.at(-1)?.url ?? shot.scene.frames.findLast(({ url }) => url)!.url).toMatch(/\/landing$/);
    },
  );
});
