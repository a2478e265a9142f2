import { readFileSync } from 'node:fs';
import type { IncomingHttpHeaders } from 'node:http';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { filesUnder } from '../../e2e/support.js';
import { makeProject, type Project } from '../../support/project.js';
import { page, serveSite, type Route } from '../../support/site.js';
import { GREEN, SMALL, shotOf, silentStory } from './support.js';

const ENV = { SITE_PASS: 'made/up#pass@1' };
const BYPASS = 'bypass-7f3a-made-up';
const BASIC = btoa(`demo:${ENV.SITE_PASS}`);

describe('an app behind a password and a header', () => {
  let project: Project;
  let sites: Awaited<ReturnType<typeof serveSite>>[];
  let result: Awaited<ReturnType<Project['run']>>;
  const elsewhere: IncomingHttpHeaders[] = [];

  beforeAll(async () => {
    const other = await serveSite({
      '/asks': (request, response) => {
        elsewhere.push(request.headers);
        response.writeHead(401, { 'www-authenticate': 'Basic realm="x"' }).end();
      },
    });
    const locked =
      (body: string, status = 200, headers = {}): Route =>
      (request, response) =>
        request.headers.authorization === `Basic ${BASIC}` && request.headers['x-bypass-token'] === BYPASS
          ? response.writeHead(status, { 'content-type': 'text/html', ...headers }).end(body)
          : response.writeHead(401, { 'www-authenticate': 'Basic realm="x"' }).end();
    const app = await serveSite({
      '/1': locked(
        page(`<img src="${other.url}/asks"><img src=/away><iframe src=/away></iframe><a href=/tab target=_blank>Open</a>
          <script>fetch('/away', { mode: 'no-cors' })</script>`),
      ),
      '/tab': locked(
        page(`<p id=out>…</p><script>fetch('/count').then(async (r) => ok(out.innerText = await r.text()))</script>`),
      ),
      '/count': locked('12 orders'),
      '/away': locked('', 302, { location: `${other.url}/asks` }),
      '/2': locked(page(`<pre id=echo>Authorization: Basic ${BASIC}</pre>`)),
      '/3': locked(page(`<pre id=echo>${BYPASS}</pre>`)),
      '/4': locked(page('<h1>Receipt</h1><iframe id=paper src=/receipt></iframe>')),
      '/5': locked(page('<a href=/receipt>Receipt</a>')),
      '/receipt': locked('%PDF-1.1', 200, { 'content-type': 'application/pdf' }),
    });
    sites = [app, other];
    project = makeProject({
      'demos/d/demo.yaml': `url: ${app.url.replace('//', '//demo:${SITE_PASS}@')}\n${SMALL}headers: { X-Bypass-Token: ${BYPASS} }\nuserAgent: Kiosk/1\n`,
      'demos/d/narration.md': silentStory(5),
      'demos/d/actions.yaml': [
        '{ click: Open }, { wait: 12 orders }',
        '',
        '',
        '',
        '{ click: Receipt }, { goto: /receipt }',
      ]
        .map((steps, i) => `scene-${i + 1}: { independent: true, start: /${i + 1}, steps: [${steps}] }\n`)
        .join(''),
    });
    result = await project.run(['generate', 'd', '--record', '--json'], ENV);
  });
  afterAll(() => {
    for (const site of sites) site.close();
    project.remove();
  });

  it('opens, in a new tab too, and can fetch', async () => {
    expect((await shotOf(project, 'scene-1')?.last())?.lamp, result.stderr).toEqual(GREEN);
  });

  it('sends neither to another origin, even through a redirect', () => {
    expect(elsewhere.length).toBeGreaterThanOrEqual(4);
    for (const headers of elsewhere) {
      expect([headers.authorization, headers['x-bypass-token']]).toEqual([undefined, undefined]);
      expect(headers['user-agent']).toBe('Kiosk/1');
    }
  });

  it('lets neither into a frame, a file or a log', () => {
    expect(result.stderr).toMatch(/scene-2 shows the value of \$\{SITE_PASS\} in pre#echo/);
    expect(result.stderr).toMatch(/scene-3 shows the value of the X-Bypass-Token header in pre#echo/);
    const written = filesUnder(project.root).filter((file) => !file.endsWith('demo.yaml'));
    const everything = [result.stdout, result.stderr, ...written.map((file) => readFileSync(file, 'latin1'))].join();
    for (const secret of ['made/up', 'made%2Fup', BASIC, BYPASS])
      expect(everything.includes(secret), secret).toBe(false);
  });

  it('says that it cannot show a PDF', () => {
    expect(result.stderr).toMatch(/scene-4 has a PDF in iframe#paper, and this browser cannot show PDFs/);
    expect(result.stderr).toMatch(/cannot show PDFs, so the video shows receipt\.pdf being downloaded/);
    expect(result.stderr).toMatch(/\/receipt is a PDF, and this browser cannot show PDFs/);
  });
});
