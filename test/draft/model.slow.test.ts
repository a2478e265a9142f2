import { spawn } from '@lydell/node-pty';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/util/files.js';
import { SMALL, click, lastMessage, scene, serveMail } from './mail.js';
import { project, serveModel } from './support.js';

const NARRATION = '## Write\n<narration>Start a message.</narration>\n## Keep\n<narration>Now keep it.</narration>\n';
const files = (url: string, more = '') => ({
  'demos/mail/demo.yaml': `url: ${url}\n${SMALL}${more}`,
  'demos/mail/narration.md': NARRATION,
});

test('a draft that fails is kept as far as it works, and status names the step', async () => {
  const app = await serveMail();
  const model = await serveModel([
    { status: 400, error: { message: 'This model does not support image input.' } },
    scene('', [click('Tidy up')]),
    scene('', [click('Compose', 'a message')]),
    scene('', [click('Send later', 'keep it'), click('Keep')]),
  ]);
  const p = project(files(app.url));
  expect((await p.run(['create', 'mail', '--allow-writes'], model.env)).code).toBe(1);
  expect(lastMessage(model.received[2]!)).toMatchObject({
    data: { outcome: expect.stringContaining('DELETE /api/drafts/1') },
    images: [],
  });
  expect(app.writes).toEqual([]);
  const { next, lastFailure } = await p.ok(['status', 'mail']);
  expect(next).toMatchObject({ action: 'fix', file: 'demos/mail/actions.yaml' });
  expect(p.read(next.file).split('\n')[lastFailure.line - 1]).toContain('Send later');

  p.edit(next.file, 'Send later', 'Keep');
  const writes = [{ request: 'POST /api/drafts', count: 1 }];
  expect((await p.ok(['verify', 'mail'])).writes).toEqual(writes);
  expect((await p.ok(['probe', 'mail', '--scene', 'keep', '--end'])).writes).toEqual(writes);
});

test('with `before` it writes unasked, and the review of its frames stays in status until that scene changes', async () => {
  const app = await serveMail();
  const finding = { sceneId: 'keep', kind: 'empty', message: 'The message is blank.', fix: 'Type one.' };
  const model = await serveModel([
    scene('', [click('Compose', 'a message')]),
    scene('', [click('Keep')], false),
    scene('', [{ ...click('Keep'), verb: 'hover' }, click('Keep', 'keep it')]),
    { json: { findings: [finding] } },
  ]);
  const p = project(files(app.url, `before: node -e "fs.appendFileSync('resets', 'x')"\n`));
  const done = await p.ok(['create', 'mail'], model.env);
  expect(done.writes).toEqual([{ request: 'POST /api/drafts', count: 3 }]);
  // Before the trial, before it was played again, and before the recording.
  expect([app.writes.length, p.read('resets')]).toEqual([3, 'xxx']);
  const { data, images } = lastMessage(model.received[3]!);
  expect(data.scenes[1].words).toBe('Now keep it.');
  expect((await sharp(images[0]).stats()).entropy).toBeGreaterThan(1);

  await p.ok(['create', 'mail'], model.env);
  expect(model.received).toHaveLength(4);
  p.edit('demos/mail/narration.md', 'Start a', 'Begin a');
  expect((await p.ok(['status', 'mail'])).findings).toEqual([{ ...finding, file: 'demos/mail/narration.md', line: 3 }]);
  expect((await p.run(['status', 'mail'])).stdout).toContain('The message is blank.');
  p.edit('demos/mail/narration.md', 'Now keep', 'Then keep');
  expect((await p.ok(['status', 'mail'])).findings).toBeUndefined();
});

test('in a terminal it asks at the first write, and after a no the model must stop short of it', async () => {
  const app = await serveMail();
  const model = await serveModel([
    scene('', [click('Compose', 'a message')]),
    scene('', [click('Keep', 'keep it')]),
    scene('', [{ ...click('Keep', 'keep it'), verb: 'highlight' }]),
  ]);
  const p = project(files(app.url));
  const args = [packageFile('dist/cli/main.js'), 'create', 'mail', '--no-build'];
  const terminal = spawn(process.execPath, args, { cwd: p.path('.'), env: { ...process.env, ...model.env } });
  let [shown, answered] = ['', false];
  terminal.onData((text) => {
    shown += text;
    if (answered || !shown.includes('[y/N]')) return;
    answered = true;
    terminal.write('n\r');
  });
  expect(await new Promise((resolve) => terminal.onExit(resolve))).toMatchObject({ exitCode: 0 });
  expect(shown).toContain('would write to the app (POST /api/drafts)');
  expect(lastMessage(model.received[2]!).data.outcome).toContain('allows no writes');
  expect(app.writes).toEqual([]);
});
