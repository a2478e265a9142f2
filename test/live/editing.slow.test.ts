import { existsSync, statSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { makeProject } from '../support/project.js';
import { at, eventually, readActions, serveLoggingSite, useRecorder } from './support.js';

const record = useRecorder();
const project = makeProject();
const NAMES = ['Accept', 'One', 'Two', 'Three'];
const BUTTONS = NAMES.map((name, i) => at(20, 20 + 40 * i, `<button onclick="log('${name}')">${name}</button>`)).join(
  '',
);
const press = (app, name) => app.click(100, 35 + 40 * NAMES.indexOf(name));
const word = (app, text) => app.page.locator('.word', { hasText: new RegExp(`^${text}\\W?$`) }).click();
const names = (steps) => steps.map(({ click }) => [click].flat()[0]);
const STORY = `# Narration: Counting

## Begin

<narration>We start with one, and go on to two.</narration>

## End

<narration>The last is three.</narration>
`;
let site;

beforeAll(async () => {
  site = await serveLoggingSite({ '/': BUTTONS });
  project.write('demofly.yaml', `url: ${site.url}\nvideo: { size: 640x360 }\nlook: plain\n`);
});
beforeEach(() => void site.log.splice(0));
afterAll(() => {
  site.close();
  project.remove();
});

it('keeps its steps through a closed page and a crash, edits them, and builds the video', async () => {
  const first = await record(project, ['edits']);
  for (const name of ['Accept', 'Three', 'One']) await press(first, name);
  await eventually(first.steps).toHaveLength(3);
  await first.page.reload();
  await eventually(first.steps).toEqual(['click Accept', 'click Three', 'click One']);
  expect((await project.run(['record', 'edits'])).stderr).toContain('is being recorded already');
  first.command.child.kill('SIGKILL');
  await first.page.getByText('The recorder has stopped.').waitFor();

  const app = await record(project, ['edits']);
  await app.button('Move step 1 to setup');
  await app.button('Delete step 3');
  await app.button('Undo');
  await eventually(app.steps).toHaveLength(3);
  await app.button('Delete step 2');
  await app.button('New scene');
  await press(app, 'Two');
  await eventually(app.steps).toEqual(['click Accept', 'click One', 'click Two']);
  site.log.splice(0);
  await app.finish();

  const { 'scene-1': one, 'scene-2': two } = readActions(project, 'edits');
  expect([one.setup, one.steps, two.steps].map(names)).toEqual([['Accept'], ['One'], ['Two']]);
  expect(site.log).toEqual(['Accept', 'One', 'Two']);
  expect(existsSync(project.path('demos/edits/.recording.json'))).toBe(false);
  await app.page.getByText('Your video is ready').waitFor();
  const shown = await app.page.locator('video').getAttribute('src');
  expect([shown.slice(0, 5), statSync(project.path('demos/edits/recordings/final.mp4')).size > 10_000]).toEqual([
    'blob:',
    true,
  ]);
});

it('lands each step on the word that was clicked, when the story comes first', async () => {
  project.write('demos/told/narration.md', STORY);
  const app = await record(project, ['told', '--no-build']);
  await word(app, 'go');
  await press(app, 'Two');
  await word(app, 'start');
  await app.page.getByText('Steps keep the order of their words.').waitFor();
  await word(app, 'three');
  await press(app, 'Three');
  await app.finish();
  const { begin, end } = readActions(project, 'told');
  expect([...begin.steps, ...end.steps].map((step) => step.at)).toEqual(['go on to', 'three']);
  expect(project.read('demos/told/narration.md')).toBe(STORY);
});

it('replays an existing demo to a step and records on, leaving the rest as it was typed', async () => {
  const actions = `# Ours\nbegin:\n  start: /\n  steps:\n    - click: 'Accept' # cookies\n      at: start\n    - { click: Two, at: two }\n\nend:\n  - click: Three\n  - click: Gone\n    timeout: 0.2s\n`;
  project.write('demos/old/narration.md', STORY);
  project.write('demos/old/actions.yaml', actions);
  const app = await record(project, ['old', '--no-build']);
  await app.page.getByText('The replay stopped. Nothing visible matched').waitFor();
  await app.button('Delete step 4');
  await app.button('Replay to step 1');
  await word(app, 'one');
  await press(app, 'One');
  await eventually(() => site.log).toEqual(['Accept', 'Two', 'Three', 'Accept', 'One']);
  project.edit('demos/old/actions.yaml', '# Ours', '# Edited meanwhile');
  await app.finish();
  const added = '    - click: [One, { role: button, name: One }]\n      at: one\n';
  expect(project.read('demos/old/actions.yaml')).toBe(
    actions
      .replace('# Ours', '# Edited meanwhile')
      .replace('    - { click', `${added}$&`)
      .replace(/ {2}- click: Gone[^]*/, ''),
  );
});

it('saves the session of someone who signs in by hand, and records none of it', async () => {
  const form = `${at(20, 20, '<input type="password" id="secret">')}
    ${at(20, 60, `<input id="code" oninput="if (secret.value + value === 'hunter22' + '4711') localStorage.user = 'in', location = 'home.html?code=once'">`)}`;
  const home = `<script>if (!localStorage.user) location = '/'</script>${at(20, 20, '<button onclick="textContent = \'Paid\'">Pay</button>')}`;
  project.write('app/index.html', form);
  project.write('app/home.html', home);
  const app = await record(project, ['inside', '--url', 'app', '--no-build']);
  await app.button('Sign in first');
  await app.click(100, 35);
  await app.type('hunter22');
  await app.press('Tab');
  await app.type('4711');
  await eventually(() => app.page.getByLabel('Address').inputValue()).toContain('/home.html');
  await app.button('Done, start recording');
  await app.click(100, 35);
  await app.finish();

  const { start, steps } = readActions(project, 'inside')['scene-1'];
  expect([start, names(steps)]).toEqual(['/home.html', ['Pay']]);
  expect(project.read('demos/inside/demo.yaml')).toBe('url: app\nstorageState: "../.auth/inside.json"\n');
  expect(project.read('demos/.auth/.gitignore')).toBe('*\n');
  await project.ok(['verify', 'inside']);
});

it('says so when there is no app, and writes nothing', async () => {
  const empty = makeProject();
  const { code, stderr } = await empty.run(['record', 'new']);
  expect([code, existsSync(empty.path('demos'))]).toEqual([2, false]);
  expect(stderr).toContain('Add --url');
  empty.remove();
});
