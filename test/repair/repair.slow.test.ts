import { rmSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { makeProject, type Project } from '../support/project.js';
import { page, serveSite, type Route } from '../support/site.js';

const APP = page(`<script>const did = (what) => fetch('/did/' + what);</script>
  <nav id="top"><button onclick="did('star')" class="star">Star</button> <button>Help</button></nav>
  <ul id="list"><li><input type="checkbox" onclick="did('milk')"> Milk<li><input type="checkbox" onclick="did('eggs')"> Eggs</ul>
  <p>Ready? <button class="go" onclick="did('send'); out.textContent = 'Sent to 2 people'">Send</button> <button>Cancel</button></p>
  <p id="out"></p><footer></footer>`);
const ACTIONS = `# The main flow.
one:
  start: /
  steps:
    - click: { css: '#top .star' } # first
    - check: { css: '#list > li:nth-child(2) > input' }
    - click: Send
      at: press send
    - wait: Sent to 2 people
      timeout: 1s
`;
const SEND = /<button class="go".*?<\/button>/;
const NO_MODEL = { OPENAI_API_KEY: '', OPENAI_BASE_URL: '' };

let project: Project;
let site: Awaited<ReturnType<typeof serveSite>>;
const routes: Record<string, Route> = { '/': APP };
const actions = () => project.read('demos/d/actions.yaml');
const repair = (...flags: string[]) => project.run(['repair', 'd', '--json', ...flags], NO_MODEL);
const done = () => site.requests.filter((request) => request.includes('/did/')).map((request) => request.slice(9));

beforeAll(async () => {
  site = await serveSite(routes);
  project = makeProject({
    'demos/d/demo.yaml': `url: ${site.url}\ntimeout: 1s\nviewport: 480x320\nvideo: { size: 480x320 }\n`,
    'demos/d/narration.md': '## One\n<narration>Now press send.</narration>\n',
    'demos/d/actions.yaml': ACTIONS,
  });
  await project.ok(['generate', 'd', '--record']);
});
afterAll(() => {
  site.close();
  project.remove();
});
beforeEach(() => {
  project.write('demos/d/actions.yaml', ACTIONS);
  site.requests.length = 0;
});

describe('repair', () => {
  it('mends a moved, a re-nested and a renamed control, and changes nothing else in the file', async () => {
    const [star] = /<button onclick="did\('star.*?<\/button>/.exec(APP)!;
    routes['/'] = APP.replace(star, '')
      .replace('<footer>', `<footer style="margin-top: 600px">${star}`)
      .replace(/<input.*?>/g, '<span>$&</span>')
      .replace('>Send<', '>Submit<');
    const { code, json, stderr } = await repair('--yes');
    expect(code, stderr).toBe(0);
    expect(actions()).toBe(
      ACTIONS.replace("{ css: '#top .star' }", 'Star')
        .replace(/\{ css: '#list.*/, '{ role: checkbox, within: Eggs }')
        .replace('click: Send', 'click: Submit'),
    );
    expect(done().slice(-3)).toEqual(['star', 'eggs', 'send']);
    expect(json.diff).toContain('+    - click: Submit');
    expect(stderr).toContain('still says "Send"');
  });

  it('notices a step that now runs on another element, shows the diff, and waits', async () => {
    routes['/'] = APP.replace('>Send<', '>Submit<').replace(
      '<footer>',
      `<footer><a href="#" onclick="out.textContent = 'Sent to 2 people'">Ways to send us your thoughts</a>`,
    );
    const { code, json } = await repair();
    expect([code, json.written, actions()]).toEqual([3, false, ACTIONS]);
    expect(json.diff).toContain('-    - click: Send\n+    - click: Submit');
  });

  it.each([
    [
      'between two',
      (app) => app.replace(SEND, (old) => old.replace('>Send<', '>Mail<') + old.replace('>Send<', '>Post<')),
      /does not guess/,
    ],
    ['towards one that pays', (app) => app.replace('>Send<', '>Pay now<'), /delete or pay/],
    ['towards the neighbour of one that is gone', (app) => app.replace(SEND, ''), /Nothing on the page is like/],
  ])('does not guess %s', async (_, change, why) => {
    routes['/'] = change(APP);
    const { code, stderr } = await repair('--yes');
    expect([code, actions(), done()]).toEqual([1, ACTIONS, ['star', 'eggs']]);
    expect(stderr).toMatch(why);
  });

  it('writes nothing when the replay does not bear the change out', async () => {
    routes['/'] = APP.replace('>Send<', '>Submit<')
      .replace('Sent to 2', 'Not sent to 2')
      .replace('2 people', '2 of them');
    const { code, stderr } = await repair('--yes');
    expect([code, actions()]).toEqual([1, ACTIONS]);
    expect(stderr).toMatch(/may mean something else.*Nothing was written/s);
  });

  it('asks a model for the menu that now hides a control', async () => {
    routes['/'] = APP.replace(SEND, '').replace(
      '<footer>',
      `<footer><button onclick="menu.hidden = false">More</button><div id="menu" hidden>${SEND.exec(APP)![0]}</div>`,
    );
    routes['/v1/chat/completions'] = async (request, response) => {
      const { messages } = JSON.parse(Buffer.concat(await request.toArray()).toString());
      const { number } = JSON.parse(messages.at(-1).content).data.elements.find(({ name }) => name === 'More');
      const content = JSON.stringify({ reason: 'It may be in the menu.', elements: [number], opensIt: true });
      response.writeHead(200, { 'content-type': 'application/json' });
      response.end(JSON.stringify({ choices: [{ message: { content }, finish_reason: 'stop' }] }));
    };
    await project.ok(['repair', 'd', '--yes'], { OPENAI_BASE_URL: `${site.url}/v1` });
    expect(actions()).toBe(ACTIONS.replace('    - click: Send', '    - click: More\n    - click: Send'));
  });
});

it('check reports changed text from the reference alone, and fails for it only with check.text', async () => {
  routes['/'] = APP.replace('>Help<', '>Docs<');
  rmSync(project.path('demos/d/recordings'), { recursive: true });
  const lenient = await project.run(['check', 'd']);
  expect([lenient.code, lenient.stdout.match(/Help" is now ".*?Docs"/g)?.length]).toEqual([0, 1]);
  project.write('demofly.yaml', 'check: { text: true }\n');
  expect((await project.run(['check', 'd'])).code).toBe(1);
});
