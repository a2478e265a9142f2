import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { readJob } from '../../src/batch/queue/job.js';
import { makeProject } from '../support/project.js';
import { SMALL, cardDemo, ffmpeg, filesIn, freePort, statuses } from './support.js';

const LINE = 'This one takes long enough to be cut short.';
const project = makeProject({
  'demofly.yaml': SMALL,
  ...cardDemo('alpha', LINE),
  ...cardDemo('beta'),
  ...cardDemo('broken', 'Hello.', 'persona: dull'),
});
const children: ChildProcess[] = [];
const PATIENT = { timeout: 120_000, interval: 10 };
let url: string;

beforeAll(async () => {
  const port = await freePort();
  url = `redis://:open-sesame@127.0.0.1:${port}`;
  const flags = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--requirepass', 'open-sesame'];
  const redis = spawn('redis-server', flags, { cwd: project.root });
  children.push(redis);
  let log = '';
  redis.stdout.on('data', (chunk) => (log += chunk));
  await once(redis, 'spawn');
  await vi.waitFor(() => expect(log).toMatch(/ready to accept/i), PATIENT);
});

afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  project.remove();
});

it('says so when Redis refuses, or no worker comes', async () => {
  const [refused, alone] = await Promise.all([
    project.run(['generate', '--all', '--queue', url.replace('open-sesame', 'wrong-word')]),
    project.run(['generate', 'beta', '--queue', url, '--patience', '1s']),
  ]);
  expect([refused.code, alone.code]).toEqual([1, 1]);
  expect(refused.stderr).toMatch(/cannot be used: WRONGPASS/);
  expect(refused.stderr).not.toContain('wrong-word');
  expect(alone.stdout).toContain('No worker was connected');
});

it("finishes a killed worker's job on the other, with one correct output", async () => {
  const workers = [0, 1].map(() => project.start(['worker', '--queue', url, '--lease', '3s']));
  children.push(...workers.map(({ child }) => child));
  await vi.waitFor(() => workers.forEach(({ stderr }) => expect(stderr()).toContain('waiting for jobs')), PATIENT);
  const sent = project.run(['generate', '--all', '--queue', url, '--json']);
  const victim = await vi.waitUntil(() => workers.find(({ stderr }) => stderr().includes('alpha: audio')), PATIENT);
  victim.child.kill('SIGKILL');
  const survivor = workers.find((worker) => worker !== victim)!;

  const { code, json } = await sent;
  expect(code).toBe(1);
  expect(statuses(json)).toEqual({ alpha: 'built', beta: 'built', broken: 'failed' });
  expect(json.demos[0].worker).toMatch(new RegExp(`/${survivor.child.pid}$`));
  expect(survivor.stderr()).toContain('beta: started');
  expect(filesIn(project.path('demos/alpha/recordings')).filter((file) => /mp4|partial/.test(file))).toEqual([
    'final.mp4',
  ]);

  const decoded = () =>
    ffmpeg('-i', project.path('demos/alpha/recordings/final.mp4'), '-f', 'framemd5', '-').toString();
  const fromQueue = decoded();
  await project.ok(['generate', 'alpha', '--force']);
  expect(fromQueue).toBe(decoded());
});

it.each([
  { settings: { voice: { command: 'echo' } } },
  { settings: { server: { command: 'echo' } } },
  { settings: { renderer: '${TOKEN}' } },
  { out: 'elsewhere.mp4' },
  { baseUrl: 'https://me:secret@pr.test' },
])('refuses a job with %j', (options) => {
  expect(() => readJob({ version: 1, name: 'alpha', options })).toThrow(/A job cannot carry/);
});
