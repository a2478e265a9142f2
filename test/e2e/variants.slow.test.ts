import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { afterAll, expect, it } from 'vitest';
import { openDemo } from '../../src/project/demo.js';
import { withAppLock } from '../../src/record/app-lock.js';
import { silentReporter } from '../../src/util/reporter.js';
import { framesOf, pixelAt } from '../render/support.js';
import { makeProject } from '../support/project.js';
import { until } from './support.js';

const port = await new Promise<number>((found) => {
  const server = createServer().listen(0, '127.0.0.1', () => {
    const { port: free } = server.address() as { port: number };
    server.close(() => found(free));
  });
});
const project = makeProject({
  'server.cjs': `require('http').createServer((_, response) => response.setHeader('content-type', 'text/html')
    .end('<body style="background:' + process.env.COLOR + '">Plan')).listen(${port}, '127.0.0.1')`,
  'demos/d/demo.yaml': `url: http://127.0.0.1:${port}
server: { command: node server.cjs, env: { COLOR: red } }
variants: { pro: { server: { env: { COLOR: blue } } } }
viewport: 320x240
video: { size: 320x240, fps: 10 }
look: plain`,
  'demos/d/narration.md': '## Plan',
  'demos/d/actions.yaml': 'plan: { start: / }',
});
afterAll(project.remove);

it('gives a variant that starts the app in another way a take of its own', async () => {
  await project.ok(['generate', 'd']);
  const strongest = (file: string) => {
    const pixel = pixelAt(
      framesOf(project.path(`demos/d/recordings/${file}`), { width: 320, height: 240 })[0]!,
      { x: 200, y: 100 },
      320,
    );
    return ['red', 'green', 'blue'][pixel.indexOf(Math.max(...pixel))];
  };
  expect(['final.mp4', 'final.pro.mp4'].map(strongest)).toEqual(['red', 'blue']);
});

it('refuses to record that variant from an app that it did not start', async () => {
  const site = createHttpServer((_, response) => response.end('Plan')).listen(port, '127.0.0.1');
  const { code, stderr } = await project.run(['generate', 'd', '--variant', 'pro', '--force']);
  await new Promise((closed) => site.close(closed));
  expect([code, stderr]).toEqual([1, expect.stringMatching(/an app already answers/)]);
});

it.each([['verify'], ['probe'], ['create', '--no-build']])(
  '%s waits while another run has the app',
  async (command, ...flags) => {
    project.write('demos/other/demo.yaml', project.read('demos/d/demo.yaml'));
    await withAppLock(openDemo('d', { cwd: project.root }), silentReporter, async () => {
      const run = project.start([command, command === 'create' ? 'other' : 'd', ...flags]);
      await until(() => run.stderr().includes('Waiting for another run to finish with the app'));
      expect(run.child.exitCode).toBeNull();
      run.child.kill();
      await run.done;
    });
  },
);
