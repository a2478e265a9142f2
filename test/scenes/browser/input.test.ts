import { afterAll, beforeAll, expect, it } from 'vitest';
import { makeProject } from '../../support/project.js';
import { page, serveSite, slowly } from '../../support/site.js';
import { silentStory } from './support.js';

interface Case {
  html: string;
  steps: object[];
  /** An expression that must come true in the page. */
  holds?: string;
  /** What the last step must fail with. */
  fails?: RegExp;
}

const CODE = 'function one(a = [1]) {\n  if (a) {\n    return "x";\n  }\n}';
/** Closes brackets and quotes, types over a closer, and indents after a line break. */
const PAIRS = `<textarea id=t aria-label=Code rows=8 cols=40></textarea><script>t.onkeydown = (e) => {
  const at = t.selectionStart, put = (text, n) => { e.preventDefault(); t.setRangeText(text); t.selectionStart = t.selectionEnd = at + n };
  const closer = { '{': '}', '(': ')', '[': ']', '"': '"' }[e.key];
  if (/^[)}\\]"]$/.test(e.key) && t.value[at] === e.key) put('', 1);
  else if (closer) put(e.key + closer, 1);
  else if (e.key === 'Enter') put('\\n    ', 5) }</script>`;
const SLIDERS = `<input id=n type=range aria-label=Fine max=5000 value=10 style="width:300px">
  <div id=rail style="position:relative;width:300px;height:20px;margin:20px"><span id=knob style="position:absolute;left:50px;width:20px;height:20px">
  <input id=v type=range aria-label=Volume value=20 style="position:absolute;margin:0;width:100%;height:100%;clip:rect(0 0 0 0)"></span></div>
  <div id=log role=slider aria-label=Curved aria-valuemin=0 aria-valuemax=100 aria-valuenow=0 style="width:300px;height:20px"></div>
  <script>rail.onpointermove = (e) => { if (e.buttons) { v.value = (e.clientX - 40) / 3; knob.style.left = v.value * 3 - 10 + 'px' } };
  log.onpointermove = (e) => e.buttons && (log.ariaValueNow = Math.round((e.offsetX / 30) ** 2))</script>`;
/** A date and time in parts, as MUI and React Aria draw them, with a hidden input for the form. */
const PARTS = `<label id=l for=h>Starts</label><div id=g role=group aria-labelledby=l style="position:relative">
  <input id=h aria-hidden=true style="position:absolute;inset:0;opacity:0;pointer-events:none"></div><script>
  for (const max of [12, 31, 9999, 12, 59, 1]) {
    const part = Object.assign(document.createElement('span'), { role: 'spinbutton', ariaValueMax: max, tabIndex: 0, textContent: '--' });
    let keys = '';
    part.onkeydown = ({ key }) => {
      part.textContent = keys += key;
      part.ariaValueNow = max === 1 ? +(key === 'p') : Math.min(keys, 2030);
      if (keys.length === String(max).length) part.nextElementSibling?.focus();
    };
    g.append(part, ' ');
  }</script>`;

const CASES: Record<string, Case> = {
  'leaves exactly the text in an editor that closes brackets and indents': {
    html: PAIRS,
    steps: [{ type: 'Code', text: CODE }, { selectText: 'a', within: 'Code' }, { write: '(f())' }],
    holds: `t.value === ${JSON.stringify(CODE.replace('(a =', '((f()) ='))}`,
  },
  'adds to a document, replaces selected words and pastes': {
    html: `<div id=d contenteditable role=textbox aria-label=Notes onpaste="window.real = event.isTrusted"><h2>Agenda</h2><p>First <b>small</b> point.</p></div>
      <p id=p>Read <a href=#>the link</a> and more.</p><script>p.onmouseup = () => (window.picked = String(getSelection()))</script>`,
    steps: [
      { selectText: 'link and' },
      { selectText: 'First small' },
      { write: 'One' },
      { press: 'End' },
      { write: '\nSecond' },
      { paste: 'Notes', text: ' point.' },
    ],
    holds: `real && d.innerText.replace(/\\s+/g, ' ') === 'Agenda One point. Second point.'`,
  },
  'accepts fields that reformat, take tags, move the focus on or send': {
    html: `<input id=a aria-label=Phone oninput="value = value.replace(/\\D/g, '').replace(/^(...)(.+)/, '($1) $2')">
      <input id=b aria-label=Tags oninput="if (value.endsWith(',')) { title += value; value = '' }">
      <input id=c aria-label=Pin maxlength=1 oninput="e.focus()"><input id=e maxlength=1>
      <textarea id=f aria-label=Chat onkeydown="if (event.key === 'Enter') { event.preventDefault(); title = value; value = '' }"></textarea>
      <input id=g type=date aria-label=Due><label>At <input id=h type=time></label>`,
    steps: [
      { type: 'Phone', text: '555-1234' },
      { type: 'Tags', text: 'red,blue,' },
      { type: 'Pin', text: '42' },
      { type: 'Chat', text: 'Hi\n' },
      { type: 'Due', text: '31/10/2026' },
      { type: 'At', text: '9:30 pm' },
    ],
    holds: `[a.value, b.title, c.value + e.value, f.title, g.value, h.value].join('|') === '(555) 1234|red,blue,|42|Hi|2026-10-31|21:30'`,
  },
  'types a date into a field made of parts, in the order of those parts': {
    html: PARTS,
    steps: [{ type: 'Starts', text: '5 March 2027, 21:30' }],
    holds: `g.innerText.trim() === '03 05 2027 09 30 p'`,
  },
  'fails when a part of a date is not kept': {
    html: PARTS,
    steps: [{ type: 'Starts', text: '2040-03-05 09:30' }],
    fails: /Starts did not keep "2040-03-05 09:30"/,
  },
  'looks within the row of a grid whose cell has the text': {
    html: `<div role=grid onclick="window.picked = event.target.id">
      <div role=row><span role=gridcell>Lamp</span> <span role=gridcell id=a>70</span></div>
      <div role=row><span role=gridcell>Desk</span> <span role=gridcell id=b>70</span></div></div>`,
    steps: [{ click: { text: '70', within: 'Lamp' } }],
    holds: `picked === 'a'`,
  },
  'slides native, styled and uneven sliders, and drags a knob that hides its input': {
    html: SLIDERS,
    steps: [
      { slide: 'Fine', value: 3333 },
      { slide: 'Volume', value: 80 },
      { drag: { role: 'slider', name: 'Volume' }, by: { x: -30, y: 0 } },
      { slide: 'Curved', value: 50 },
    ],
    holds: `[n.value, v.value, log.ariaValueNow].join() === '3333,70,50'`,
  },
  'holds keys for a click only, and uses the history': {
    html: `<style>body { position: fixed; margin: 0 }</style>
      <button onclick="sessionStorage.log += event.shiftKey ? 'S' : 'c'">Row</button><a href=/other>Away</a>
      <script>sessionStorage.log = (sessionStorage.log ?? '') + performance.getEntriesByType('navigation')[0].type[0]</script>`,
    steps: [
      { click: 'Row', modifiers: ['Shift'] },
      { click: { css: 'html' }, position: { x: 10, y: 10 } },
      { click: 'Away' },
      { history: 'back' },
      { history: 'forward' },
      { wait: 'Elsewhere' },
      { history: 'back' },
      { history: 'reload' },
    ],
    holds: `sessionStorage.log === 'nScbbr'`,
  },
  'finds a row in an endless list': {
    html: `<ul id=u></ul><script>let n = 0, busy; const add = () => { for (let i = 0; i < 30; i++) u.append(Object.assign(document.createElement('li'), { id: 'r' + ++n, textContent: 'Post ' + n })) };
      add(); onscroll = async () => { if (busy || scrollY + innerHeight < document.body.offsetHeight) return; busy = true; await fetch('/more'); add(); busy = false }</script>`,
    steps: [{ scroll: 'Post 100' }],
    holds: `Math.abs(window.r100?.getBoundingClientRect().y - innerHeight / 2) < 40`,
  },
  'fails when a field drops part of the text': {
    html: `<input aria-label=Code maxlength=3>`,
    steps: [{ type: 'Code', text: 'abcdef' }],
    fails: /"abcdef" did not arrive in Code: it took "abc"/,
  },
  'fails when nothing has the caret': { html: 'Text', steps: [{ write: 'hello' }], fails: /No field has the caret/ },
  'names the form of a date': {
    html: `<input type=date aria-label=Due>`,
    steps: [{ type: 'Due', text: '10/31/2026' }],
    fails: /Write it like 31\/10\/2026 or 2026-10-31/,
  },
  'fails on a value that a slider skips': {
    html: `<input type=range aria-label=Size step=10>`,
    steps: [{ slide: 'Size', value: 75 }],
    fails: /Size does not stop at 75/,
  },
  'still sees a panel that covers a field': {
    html: `<div><input aria-label=Name><div id=sheet style="position:fixed;inset:0"></div></div>`,
    steps: [{ type: 'Name', text: 'x', timeout: '200ms' }],
    fails: /Name is covered by div#sheet/,
  },
  'fails with no page to go back to': { html: 'Text', steps: [{ history: 'back' }], fails: /no page to go back to/ },
  'warns when type wipes a document': {
    html: `<div id=d contenteditable aria-label=Draft><p>One</p><p>Two</p></div>`,
    steps: [{ type: 'Draft', text: 'x' }],
    holds: `d.innerText.trim() === 'x'`,
  },
};

const cases = Object.values(CASES);
const project = makeProject();
let site: Awaited<ReturnType<typeof serveSite>>;
let run: Awaited<ReturnType<typeof project.run>>;

beforeAll(async () => {
  const withCheck = ({ html, holds }: Case) =>
    page(
      `${html}<script>(function look() { try { lamp.title = (${holds}) ? 'All is well' : '' } catch {} requestAnimationFrame(look) })()</script>`,
    );
  site = await serveSite({
    '/other': page('Elsewhere'),
    '/more': slowly(80, ''),
    ...Object.fromEntries(cases.map((each, i) => [`/${i + 1}`, withCheck(each)])),
  });
  const scenes = cases.map(({ steps, holds }, i) => [
    `scene-${i + 1}`,
    {
      start: `/${i + 1}`,
      independent: true,
      steps: holds ? [...steps, { wait: 'All is well', timeout: '1s' }] : steps,
    },
  ]);
  project.write('demos/d/demo.yaml', `url: ${site.url}\nlocale: en-GB\nviewport: 480x320\nvideo: { fps: 15 }\n`);
  project.write('demos/d/narration.md', silentStory(cases.length));
  project.write('demos/d/actions.yaml', JSON.stringify(Object.fromEntries(scenes), null, 1));
  run = await project.run(['verify', 'd', '--json']);
});
afterAll(() => {
  site.close();
  project.remove();
});

it.each(Object.keys(CASES).map((title, i) => [title, i] as const))('%s', (_, i) => {
  const { fails } = cases[i];
  const steps = run.json.steps.filter(({ sceneId }) => sceneId === `scene-${i + 1}`);
  expect([...new Set(steps.map(({ status }) => status))], run.stderr).toEqual([fails ? 'failed' : 'ok']);
  if (fails) expect(run.stderr + run.stdout).toMatch(fails);
});

it('warns of paragraphs that were wiped, and of no others', () => {
  expect(run.stderr.match(/replaced the several paragraphs that \w+/g)).toEqual([
    'replaced the several paragraphs that Draft',
  ]);
});
