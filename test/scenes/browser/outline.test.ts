import { readdirSync, readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { findInOutline } from '../../../src/actions/find-in-outline.js';
import type { Query } from '../../../src/actions/targets.js';
import { readTake } from '../../../src/take/files.js';
import { readOutlines } from '../../../src/take/outline-file.js';
import { elementText, textLines, type Outline } from '../../../src/take/outline.js';
import { makeProject, type Project } from '../../support/project.js';
import { page, serveSite } from '../../support/site.js';

const ENV = { CUSTOMER: 'Zelda Quarry', OWNER: 'Yorick Plimsoll' };
const APP = page(`<style>p { margin: 2px } body { font-size: 12px }</style>
  <nav><a href="/x?token=hunter2token">Home</a> <button id="new" onclick="box.showModal()">New note</button>
    <button data-testid="all">Save all</button> <button class="main">Save</button> <button aria-label="Close">×</button></nav>
  <p id="total" style="background: #00f; width: 90px">To<b>tal</b> due</p>
  <p>Archive</p><p>Twice</p><p>Twice</p>
  <label>Email <input placeholder="you@there"></label> <input type="password" value="opensesame9" aria-label="Password">
  <table><tr><td>INV-1<td>Paid<tr><td>INV-2<td>Paid</table>
  <p id="row-wombat-inc" title="About Wombat Inc" data-name="Wombat Inc"><a href="/c/wombat"><span class="private">Wombat Inc</span></a>
    <button aria-label="Call Zelda Quarry">Zel<i>da</i> Quarry</button> Card 4111-<b>2222</b> <span>Yorick</span> <span>Plimsoll</span></p>
  <div style="height: 16px; overflow: auto"><p>Shown</p><p style="margin-top: 40px">Clipped</p></div>
  <p hidden>Hidden</p><p style="opacity: 0">Faded</p>
  <div><template shadowrootmode="open"><button>In shadow</button></template></div>
  <iframe src="OTHER_ORIGIN/frame" style="height: 40px"></iframe>
  <dialog id="box"><h2>Write a note</h2><button>Save</button></dialog>
  <p style="margin-top: 900px"><button>Archive</button> Faraway</p>`);
const actions = (marks: string, later = '') => `one:
  start: /
  steps: [${marks} { click: { css: '#new' } }, ${later}]
two: { start: /frame, steps: [{ hover: Framed }] }
`;

let project: Project;
let site: Awaited<ReturnType<typeof serveSite>>;
let opening: Outline, last: Outline;
const dir = () => project.path('demos/d/recordings/scenes/one');
const find = (target: string | Query, outline = opening) =>
  findInOutline(outline, [target], { width: 640, height: 360 });

/** Each of these is also marked while recording, which gives the live page's answer. */
const TARGETS: (string | Query)[] = [
  'Total due',
  'Save',
  'close',
  'In shadow',
  'Framed',
  { text: 'Shown' },
  { role: 'button', name: 'Save' },
  { label: 'Email' },
  { placeholder: 'you@' },
  { testId: 'all' },
  { css: 'nav > button.main' },
  { css: '[aria-label=Close]' },
  { css: 'table' },
  { text: 'Paid', within: 'INV-2' },
  { text: 'Twice', nth: 1 },
];

beforeAll(async () => {
  site = await serveSite({ '/': APP, '/frame': '<body style="margin: 4px"><button>Framed</button>' });
  project = makeProject({
    'demos/d/demo.yaml': `url: ${site.url}\nviewport: 640x360\nvideo: { size: 640x360 }\nlook: plain\nallow: [OWNER]
mask: [.private, '\${CUSTOMER}', '/\\d{4}-\\d{4}/']\nheaders: { x-owner: '\${OWNER}' }\n`,
    'demos/d/narration.md': '## One\n## Two\n',
    'demos/d/actions.yaml': actions(TARGETS.map((target) => `{ zoom: ${JSON.stringify(target)} },`).join('')),
  });
  await project.ok(['generate', 'd', '--record'], ENV);
  site.close();
  const outlines = readOutlines(dir(), readTake(dir())!.scenes[0]!)!;
  [opening, last] = [outlines[0]!, outlines.at(-1)!];
});
afterAll(() => project.remove());

describe('an outline', () => {
  it('holds the words in view, in frames and shadow roots too, and no others', () => {
    const text = textLines(opening)
      .map((line) => line.text)
      .join('\n');
    for (const shown of ['Total due', 'Shown', 'In shadow', 'Framed', 'you@there']) expect(text).toContain(shown);
    expect(JSON.stringify(opening)).not.toMatch(/clipped"?\s*[,\]]|Clipped|Hidden|Faded|faraway|Write a note/);
  });

  it('knows regions, and what a dialog covers', () => {
    expect(opening.elements.map(({ region }) => region)).toEqual(
      expect.arrayContaining(['navigation', 'table', 'row']),
    );
    expect(
      elementText(
        last,
        last.elements.findIndex(({ region }) => region === 'dialog'),
      ),
    ).toBe('Write a note Save');
    expect(textLines(last).map(({ text }) => text)).toEqual(['Write a note', 'Save']);
  });

  it('holds nothing masked or secret, in any form', () => {
    const files = readdirSync(dir()).filter((name) => name.endsWith('.br'));
    const stored = files.map((name) => brotliDecompressSync(readFileSync(`${dir()}/${name}`)).toString()).join();
    expect(stored).toContain('Card');
    expect(stored).not.toMatch(/wombat|zel|quarry|4111|2222|yorick|plimsoll|opensesame|hunter2/i);
  });

  it.each(TARGETS.map((target, i) => [target, i] as const))('finds %j where the live page does', (target, i) => {
    const { box } = readTake(dir())!.scenes[0]!.steps[i]!;
    const close = Object.entries(box!).map(([key, value]) => [key, expect.closeTo(value, 0)]);
    expect(find(target)).toMatchObject({ box: Object.fromEntries(close) });
  });

  it.each([
    ['Archive', /out of view/],
    ['Twice', /several/],
    ['Faraway', /not in view/],
    [{ css: 'button', nth: -1 }, /out of view/],
    [{ css: 'p:first-of-type' }, /cannot be told/],
  ])('does not answer for %j', (target, why) => {
    expect(find(target)).toEqual({ doubt: expect.stringMatching(why) });
  });

  it('prefers what is in the dialog, and refuses what is behind it', () => {
    const { index } = find('Save', last) as { index: number };
    expect(last.elements[last.elements[index]!.parent!]!.tag).toBe('dialog');
    expect(find('Total due', last)).toEqual({ doubt: expect.stringMatching(/covered/) });
  });
});

describe('with the app off', () => {
  it('marks are removed, added and moved, and the guide names a CSS target', async () => {
    const take = project.read('demos/d/recordings/scenes/one/take.json');
    const shot = "{ screenshot: total, crop: { css: '#total' } },";
    project.write(
      'demos/d/actions.yaml',
      actions(shot, '{ highlight: Write a note, hold: 200ms }, { zoom: out, hold: 0s }'),
    );
    await project.ok(['generate', 'd', '--format', 'guide'], ENV);
    expect(project.read('demos/d/recordings/scenes/one/take.json')).toBe(take);

    const { markers } = project.json('demos/d/recordings/timing.json').scenes[0];
    expect(markers.map(({ action }) => action)).toEqual(['screenshot', 'click', 'highlight', 'zoom']);
    const image = sharp(project.path('demos/d/recordings/screenshots/total.png'));
    const { width, height } = await image.metadata();
    const middle = { left: Math.round(width * 0.68), top: Math.round(height / 2), width: 1, height: 1 };
    expect([...(await image.extract(middle).removeAlpha().raw().toBuffer())]).toEqual([0, 0, 255]);
    expect(project.read('demos/d/recordings/guide.md')).toMatch(/Click .{1,2}New note/);
    expect(project.read('demos/d/script.md')).toContain('New note');
  });

  it('a mark that the outline cannot place says why the app is needed', async () => {
    project.write('demos/d/actions.yaml', actions('{ highlight: Archive },'));
    const { code, stderr } = await project.run(['generate', 'd'], ENV);
    expect(code).toBe(1);
    expect(stderr).toMatch(/does not answer.*one must be recorded again: .*highlight: Archive may also match/s);
  });
});
