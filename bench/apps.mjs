import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import sirv from 'sirv';
import { parse } from 'yaml';
import { start } from './measure.mjs';
import { ROOT, installInto } from './workspace.mjs';

const read = (...path) => readFileSync(join(ROOT, ...path), 'utf8');
const readStory = (folder) => ({
  narration: read(folder, 'narration.md'),
  actions: parse(read(folder, 'actions.yaml')),
});

/** Serves on a free loopback port. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  };
}

async function example() {
  const child = start(process.execPath, [join(ROOT, 'demos/app/server.mjs')], { env: { ...process.env, PORT: '0' } });
  const [line] = await once(child.stdout, 'data', { signal: AbortSignal.timeout(30_000) });
  const settings = { ...parse(read('demos/tour/demo.yaml')), server: undefined };
  return {
    title: 'The example',
    url: /http\S+/.exec(line)[0],
    stop: () => child.kill(),
    settings,
    story: readStory('demos/tour'),
    changedStep: { index: -1, step: { hover: { role: 'link', name: 'Invoices' } } },
    longPage: '/invoices',
  };
}

const VERBS = ['Draft', 'Review', 'Translate', 'Write'];
const THINGS = ['pricing page', 'launch email', 'help articles', 'press kit', 'status page', 'release notes'];

async function todomvc(work) {
  const folder = join(work, 'todomvc');
  await installInto(folder, ['todomvc@0.1.1']);
  const server = await serve(sirv(join(folder, 'node_modules/todomvc/examples/vanillajs')));
  const titles = [...VERBS.flatMap((verb) => THINGS.map((thing) => `${verb} the ${thing}`)), 'Tag the release'];
  const todos = titles.map((title, index) => ({ id: index + 1, title, completed: false }));
  const localStorage = [{ name: 'todos-vanillajs', value: JSON.stringify({ todos }) }];
  return {
    ...server,
    title: 'TodoMVC',
    storageState: { cookies: [], origins: [{ origin: server.url, localStorage }] },
    story: readStory('bench/todomvc'),
    changedStep: { index: 1, step: { click: { role: 'link', name: 'All' } } },
    longPage: '/',
  };
}

/** Each starts its app. The app is served from outside the measured process tree, for every tool alike. */
export const APPS = { example, todomvc };
