import type { ChildProcess } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import type { AddressInfo } from 'node:net';
import { basename, dirname, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';
import { startsWithHost } from '../actions/mistaken-values.js';
import type { Demo } from '../project/demo.js';
import type { Settings } from '../project/settings/index.js';
import { findUserFile } from '../project/user-files.js';
import { finish, startChild, stopChild } from '../util/children.js';
import { DemoflyError, InputError, type Location } from '../util/errors.js';
import { hashOf } from '../util/hash.js';
import type { Reporter } from '../util/reporter.js';
import { expandVariables, mapStrings, readVariable, splitVariables } from '../util/secrets.js';
import { expandUrl, withoutCredentials } from './credentials.js';

const BEFORE_TIMEOUT_MS = 600_000;

/** The app, ready to be opened. */
export interface RunningApp {
  url: string;
  /** demofly is serving it from files. */
  served: boolean;
  stop: () => Promise<void>;
}

function answers(url: string): Promise<boolean> {
  return new Promise((done) => {
    // Only whether anything is there: the browser checks the certificate.
    const request = (url.startsWith('https') ? https : http).get(
      url,
      { rejectUnauthorized: false, timeout: 20_000, agent: false },
      (response) => {
        response.destroy();
        done(![502, 503, 504].includes(response.statusCode ?? 0));
      },
    );
    request.on('error', () => done(false)).on('timeout', () => request.destroy());
  });
}

/** Serves a folder, or an HTML file with what lies around it, on loopback. */
async function serve(path: string, suffix: string, projectRoot: string): Promise<RunningApp> {
  const isFolder = statSync(path).isDirectory();
  const folders = [isFolder ? path : dirname(path)];
  // A browser turns `../lib.js` into `/lib.js`, so the folders above are tried too, up to the project's.
  while (folders.at(-1)!.startsWith(projectRoot + sep)) folders.push(dirname(folders.at(-1)!));
  const handlers = [
    ...folders.map((folder) => sirv(folder, { dev: true })),
    sirv(folders[0], { dev: true, single: isFolder || basename(path) }),
  ];
  const server = http.createServer((request, response) => {
    const hidden = /(\/|%2f|\\|%5c)(\.|%2e)/i.test(request.url?.split('?')[0] ?? '');
    const next = (i: number): void =>
      handlers[i] && !hidden
        ? handlers[i](request, response, () => next(i + 1))
        : void response.writeHead(404).end('Not found');
    next(0);
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const page = isFolder || basename(path) === 'index.html' ? '' : encodeURIComponent(basename(path));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${page}${suffix}`,
    served: true,
    stop: async () => server.close().closeAllConnections(),
  };
}

/** Starts one of the user's commands in a shell, which fills in its variables itself so that their values stay text. */
function runInShell(
  command: string,
  cwd: string,
  env: Record<string, string> | undefined,
  at?: Location,
): { child: ChildProcess; output: () => string } {
  const line = splitVariables(command).map((part) => {
    if (typeof part === 'string') return part;
    if (!env || !(part.variable in env)) readVariable(part.variable, at);
    return process.platform === 'win32' ? `%${part.variable}%` : `\${${part.variable}}`;
  });
  const child = startChild(line.join(''), [], {
    shell: true,
    cwd,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  const keep = (chunk: Buffer | Error): string => (output = (output + chunk.toString()).slice(-20_000));
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', keep);
  child.on('error', keep);
  return {
    child,
    output: () =>
      output
        .trim()
        .split('\n')
        .slice(-12)
        .map((each) => `\n  ${each}`)
        .join('')
        .trimEnd(),
  };
}

async function startServer(demo: Demo, url: string, reporter: Reporter): Promise<RunningApp> {
  const at = demo.locate(['server', 'command']);
  const { command, timeout, ...rest } = demo.settings.server!;
  const { cwd = '.', env } = mapStrings(rest, (text) => expandVariables(text, at));
  const folder = findUserFile(demo, cwd, demo.locate(['server', 'cwd']), { first: demo.project.root, kind: 'folder' });
  reporter.info(`Starting the app: ${command}`);
  const { child, output } = runInShell(command, folder, env, at);
  const stop = async (): Promise<void> => {
    const wasRunning = child.exitCode === null && child.signalCode === null;
    await stopChild(child);
    // The shell may end before the server that it started, which the next variant would then find still up.
    for (let tries = 0; wasRunning && tries < 50 && (await answers(url)); tries++) await sleep(40);
  };
  for (const deadline = Date.now() + timeout; !(await answers(url)); await sleep(40)) {
    // A command that exits with 0 may have handed the app to a service, as `docker compose up -d` does.
    const crashed = Boolean(child.exitCode) || child.signalCode !== null;
    if (!crashed && Date.now() < deadline) continue;
    await stopChild(child);
    throw new DemoflyError(
      `${crashed ? 'The server command stopped' : `The server was given ${timeout / 1000}s`} before ${withoutCredentials(url)} answered.${output()}`,
      {
        at,
        fix: 'Check that the command works by itself and listens at `url`. `server.timeout` gives it longer.',
      },
    );
  }
  return { url, served: false, stop };
}

/** An app that is already up at the demo's own address was not started as this variant says. */
function refuseSharedApp({ base, settings, variant, locate }: Demo, url: string): void {
  const started = ({ server }: Settings): string => hashOf([server?.command, server?.cwd, server?.env]);
  if (!base || !settings.server || settings.url !== base.url || started(settings) === started(base)) return;
  throw new DemoflyError(
    `The variant ${variant} starts the app in its own way, but an app already answers at ${url}.`,
    {
      at: locate(['server']),
      fix: 'Stop that app and run again, or give the variant a `url` of its own.',
    },
  );
}

async function reach(demo: Demo, reporter: Reporter): Promise<RunningApp> {
  const at = demo.locate(['url']) ?? { file: demo.paths.settings };
  if (!demo.settings.url)
    throw new InputError('"url" is missing, so there is no app to record.', {
      at,
      fix: 'Add a line such as: url: http://localhost:3000',
    });
  const written = expandUrl(demo.settings.url, at).trim();
  const url = /^(localhost|[\w.-]+:\d+)(?![\w.-])/i.test(written) ? `http://${written}` : written;
  if (!/^https?:/i.test(url)) {
    const [, path = '', suffix = ''] = /^(.*?)((?:[?]|(?<=\.html?|\/)#).*)?$/s.exec(url) ?? [];
    if (startsWithHost(url) && ![demo.dir, demo.project.root].some((dir) => existsSync(resolve(dir, path)))) {
      const scheme = /^[\d.]+(\/|$)/.test(url) ? 'http' : 'https';
      throw new InputError(`"${url}" has no ${scheme}://, so it is taken for a file, and there is no such file.`, {
        at,
        fix: `Write url: ${scheme}://${url}`,
      });
    }
    return serve(
      findUserFile(demo, path.startsWith('file:') ? fileURLToPath(path) : path, at, { kind: 'either' }),
      suffix,
      demo.project.root,
    );
  }
  if (!URL.canParse(url))
    throw new InputError(`"${withoutCredentials(url)}" is not a URL.`, {
      at,
      fix: 'Write it like http://localhost:3000.',
    });
  const { href } = new URL(url);
  const running = { url: href, served: false, stop: async () => undefined };
  if (await answers(href)) {
    refuseSharedApp(demo, url);
    return running;
  }
  if (demo.settings.server) return startServer(demo, href, reporter);
  // A HAR file or a proxy may be able to reach what we cannot.
  const proxied =
    (process.env.HTTPS_PROXY ?? process.env.https_proxy) && !/^(localhost|127\.|\[::1)/.test(new URL(href).hostname);
  if (demo.settings.har || proxied) return running;
  throw new DemoflyError(`The app does not answer at ${withoutCredentials(url)}.`, {
    at,
    fix: 'Start it, or let demofly do so: server: { command: npm run dev }',
  });
}

/** Makes sure the app answers, starting or serving it if need be, then runs the `before` command. */
export async function startApp(demo: Demo, reporter: Reporter): Promise<RunningApp> {
  const app = await reach(demo, reporter);
  const { before } = demo.settings;
  if (!before) return app;
  try {
    const at = demo.locate(['before']);
    const { child, output } = runInShell(before, demo.project.root, { DEMOFLY_URL: app.url }, at);
    const { code, timedOut } = await finish(child, BEFORE_TIMEOUT_MS);
    if (code === 0) return app;
    throw new DemoflyError(`The before command ${timedOut ? 'ran out of time' : `exited with ${code}`}.${output()}`, {
      at,
      fix: "Check that it works by itself, from the project's root.",
    });
  } catch (error) {
    await app.stop();
    throw error;
  }
}
