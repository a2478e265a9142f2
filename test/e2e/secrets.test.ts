import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { GREEN, SMALL, shotOf, silentStory } from '../scenes/browser/support.js';
import { makeProject, type Project } from '../support/project.js';
import { page, serveSite } from '../support/site.js';
import { filesUnder } from './support.js';

const ENV = { PASSWORD: 'correct horse/battery', EMAIL: 'someone@example.test', TEAM: 'Finance team', APP: '' };
// Put together here, so that no scanner takes this file for a leak.
const KEY = ['AKIA', 'ABCDEFGH12345678'].join('');
const INK = 'color:#00f;font:bold 30px sans-serif';

describe('logging in, and keeping secrets', () => {
  let project: Project;
  let site: Awaited<ReturnType<typeof serveSite>>;
  let result: Awaited<ReturnType<Project['run']>>;
  let session = 'first';
  const signedIn =
    (html: string): Parameters<typeof serveSite>[0][string] =>
    (request, response) =>
      request.headers.cookie === `session=${session}`
        ? response.writeHead(200, { 'content-type': 'text/html' }).end(page(html))
        : response.writeHead(302, { location: '/login' }).end();
  const logins = () => site.requests.filter((each) => each === 'POST /session').length;

  beforeAll(async () => {
    site = await serveSite({
      '/login': page(
        '<form method=post action=/session><input aria-label=Email name=e><input aria-label=Password type=password name=p><button>Sign in</button></form>',
      ),
      '/session': (request, response) =>
        request.on('data', (body) => {
          const right = new URLSearchParams(String(body)).get('p') === ENV.PASSWORD;
          response
            .writeHead(302, right ? { location: '/1', 'set-cookie': `session=${session}` } : { location: '/login' })
            .end();
        }),
      '/1': signedIn(`<p>${ENV.TEAM}</p><p hidden>${KEY}</p><input type=password aria-label=Again oninput="ok()">`),
      '/2': signedIn(`<p class=token style="${INK}">${KEY}</p><p style="${INK}">4242-<i>4242</i></p><input aria-label=Invite style="${INK}">
        <button onclick="this.insertAdjacentHTML('afterend', '<b style=&quot;${INK}&quot;>1234-5678</b>'); ok()">More</button>`),
      '/3': signedIn(
        `<button onclick="shown.innerHTML = 'AKIA<b>${KEY.slice(4)}</b>'">Reveal</button><code id=shown></code>`,
      ),
      '/4': signedIn('<input aria-label=Note id=note>'),
      '/5': signedIn(`<a href="/1?p=${encodeURIComponent(ENV.PASSWORD)}">Share</a>`),
      '/6': signedIn(`<button>${ENV.EMAIL}</button><button class=token>Private name</button>`),
    });
    ENV.APP = site.url;
    project = makeProject({
      'demos/d/demo.yaml': `url: \${APP}\ntimeout: 1s\n${SMALL}mask: [.token, '/\\d{4}-\\d{4}/', '\${EMAIL}']\nallow: [TEAM]
login:
  start: /login
  steps:
    - { type: Email, text: \${EMAIL} }
    - { type: Password, text: \${PASSWORD} }
    - click: Sign in`,
      'demos/d/narration.md': silentStory(6),
      'demos/d/actions.yaml': [
        '{ wait: "${TEAM}" }, { type: Again, text: "${PASSWORD}" }',
        '{ type: Invite, text: "${EMAIL}" }, { click: More }',
        '{ click: Reveal }',
        '{ type: Note, text: "x ${PASSWORD}" }',
        '{ click: Share }',
        '{ click: "Not ${PASSWORD}" }',
      ]
        .map((steps, i) => `scene-${i + 1}: { start: /${i + 1}, steps: [${steps}] }\n`)
        .join(''),
    });
    result = await project.run(['generate', 'd', '--record', '--json'], ENV);
  });
  afterAll(() => {
    site.close();
    project.remove();
  });

  it('logs in once, off camera, for every scene', async () => {
    expect(logins()).toBe(1);
    const shot = shotOf(project, 'scene-1')!;
    expect([shot.scene.frames[0]!.url, (await shot.last()).lamp]).toEqual(['/1', GREEN]);
  });

  it('masks selectors, patterns and variables in every frame', async () => {
    const shot = shotOf(project, 'scene-2')!;
    expect((await shot.last()).lamp).toEqual(GREEN);
    for (const picture of await shot.all()) expect(picture.find([0, 0, 255], 200)).toBeUndefined();
  });

  it('fails a take that shows one, naming the scene and the element', () => {
    expect(result.code).toBe(1);
    expect(result.stderr).toMatch(/scene-3 shows what looks like an AWS access key in code#shown/);
    expect(result.stderr).toMatch(/scene-4 shows the value of \$\{PASSWORD\} in input#note/);
    expect(result.stderr).toMatch(/scene-5 shows the value of \$\{PASSWORD\} in the page's URL/);
    for (const path of ['recordings/scenes/scene-3', '.tmp/scene-3-failure.png'])
      expect(existsSync(project.path(`demos/d/${path}`))).toBe(false);
  });

  it('lets no value into a file, a log or an error', () => {
    expect(result.stderr).toMatch(/Nothing visible matched "Not \$\{PASSWORD\}"/);
    const everything = [
      result.stdout,
      result.stderr,
      ...filesUnder(project.root).map((file) => readFileSync(file, 'latin1')),
    ].join();
    for (const secret of [ENV.PASSWORD, encodeURIComponent(ENV.PASSWORD), ENV.EMAIL, ENV.APP, KEY, 'Private name'])
      expect(everything.includes(secret), secret).toBe(false);
  });

  it('keeps the session out of git, and logs in again when it has run out', async () => {
    await project.ok(['verify', 'd', '--scene', '1'], ENV);
    spawnSync('git', ['init'], { cwd: project.root });
    const [state] = filesUnder(project.path('demos/.auth')).filter((file) => file.endsWith('.json'));
    expect(spawnSync('git', ['check-ignore', state!], { cwd: project.root }).status).toBe(0);
    const before = logins();
    session = 'second';
    await project.ok(['verify', 'd', '--scene', '1'], ENV);
    expect(logins()).toBe(before + 1);
  });
});
