import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { spawn } from '@lydell/node-pty';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { Emulator } from '../../src/scenes/terminal/emulator.js';
import { InputReader } from '../../src/session/terminal/input.js';
import { Secrets } from '../../src/session/terminal/secrets.js';
import { CLI, makeProject, type Project } from '../support/project.js';

const ASK =
  'printf "Your name: "; read n; stty -echo; printf "Password: "; read p; stty echo; echo; echo "$n $p" > answers';

function newProject(files: Record<string, string>) {
  const project = makeProject(files);
  onTestFinished(project.remove);
  return project;
}

/** The CLI in a terminal of its own, as a person has it. */
function sitDown(project: Project, args: string[]) {
  const pty = spawn(process.execPath, [CLI, 'record', ...args], { cols: 50, rows: 20, cwd: project.root });
  const screen = new Emulator({ width: 50, height: 20 });
  screen.terminal.onData((answer) => pty.write(answer));
  pty.onData((data) => screen.write(data));
  const exited = new Promise<number>((resolve) => pty.onExit(({ exitCode }) => resolve(exitCode)));
  const type = async (keys: string, until: RegExp) => {
    pty.write(keys);
    await vi.waitFor(() => expect(screen.lines().join('\n').trimEnd()).toMatch(until), {
      timeout: 60_000,
      interval: 10,
    });
  };
  return { pty, type, exited };
}

test('a shell session becomes steps that do the same again, with no password in any file', async () => {
  const project = newProject({ 'ask.sh': ASK, 'a-rather-long-name-that-makes-the-line-wrap-around.txt': 'inside\n' });
  const { pty, type, exited } = sitDown(project, ['d', '--terminal', '--no-build']);
  await type('', /\n\$$/);
  await type('cat a-rat\t', /around\.txt$/);
  await type('\r', /inside\n\$$/);
  await type('lss\r', /not found\n\$$/);
  await type('never', /never$/);
  await type('\x03', /\n\$$/);
  await type('ecx\x7fho ${NOPE}; false\r', /false\n\n\$$/);
  await type('# Sign in\r', /Sign in\n\$$/);
  await type('sh ask.sh\r', /name:$/);
  await type('Ada\r', /Password:$/);
  await type('tr0ub4dor\r', /\n\$$/);
  await type('for i in 1 2\r', />$/);
  await type('do echo $i; done\r', /2\n\$$/);
  await type('sh -c "echo Listening on port $$; exec sleep 600"\r', /port \d+$/);
  await type('\x03', /\n\$$/);
  pty.write('exit\r');
  expect(await exited).toBe(0);

  const actions = parse(project.read('demos/d/actions.yaml'));
  expect(actions['scene-1'].steps).toEqual([
    { run: 'cat a-rather-long-name-that-makes-the-line-wrap-around.txt', at: 'run cat' },
    { run: 'echo $${NOPE}; false', exit: 1, at: 'run echo' },
  ]);
  expect(actions['scene-2'].steps).toMatchObject([
    { run: 'sh ask.sh' },
    { wait: 'Your name:' },
    { type: 'Ada' },
    { press: 'Enter' },
    { wait: 'Password:' },
    { type: '${DEMO_PASSWORD}' },
    { press: 'Enter' },
    { wait: 'prompt' },
    { run: 'for i in 1 2\ndo echo $i; done' },
    {},
    { wait: 'Listening on port' },
    { watch: expect.any(String) },
    { press: 'Control+c' },
    { wait: 'prompt' },
  ]);
  expect(project.read('demos/d/narration.md')).toContain('## Scene 2: Sign in');
  for (const name of readdirSync(project.path('demos'), { recursive: true })) {
    const file = project.path(`demos/${name.toString()}`);
    if (statSync(file).isFile()) expect(readFileSync(file, 'utf8')).not.toContain('tr0ub4dor');
  }

  await project.ok(['verify', 'd'], { DEMO_PASSWORD: 'another-one' });
  expect(project.read('answers')).toBe('Ada another-one\n');
});

test('a killed session is written by the next run, after the scenes that the demo has', async () => {
  const [story, actions] = ['## Welcome\n\n<narration>Hello.</narration>\n', '# Mine\nwelcome: { card: title }\n'];
  const project = newProject({ 'demos/d/narration.md': story, 'demos/d/actions.yaml': actions });
  const { child, done } = project.start(['record', 'd', '--terminal']);
  child.stdin.write('echo once >> log\n');
  await vi.waitUntil(() => existsSync(project.path('demos/d/.build/unfinished-terminal/scenes.json')), 60_000);
  child.kill('SIGKILL');
  await done;

  await project.ok(['record', 'd', '--terminal']);
  expect(project.read('log')).toBe('once\n');
  expect(project.read('demos/d/narration.md')).toBe(
    `${story}\n## Run echo once\n\n<narration>First, run echo once.</narration>\n`,
  );
  expect(project.read('demos/d/actions.yaml').startsWith(actions)).toBe(true);
  expect(parse(project.read('demos/d/actions.yaml'))['run-echo-once']).toEqual({
    terminal: 'new',
    steps: [{ run: 'echo once >> log', at: 'run echo once' }],
  });
});

test("keys get their steps' names, and a terminal's answers are no keys", () => {
  const inputs = new InputReader(false).read(
    'é\x1bOA\x1b[1;5D\x1bb\x12\t\x1b[Z\x1b[3;7R\x1b[200~\r\x1b[201~\x1b[<0;1;1M',
  );
  expect(inputs.map(({ text, key, lost }) => text ?? key ?? lost)).toEqual([
    'é',
    'ArrowUp',
    'Control+ArrowLeft',
    'Alt+b',
    'Control+r',
    'Tab',
    'Shift+Tab',
    false,
    undefined,
    '\n',
    undefined,
    true,
  ]);
});

test.each([
  ['export API_KEY=abcdef123', 'export API_KEY=${DEMO_TOKEN}'],
  ['db --password "two words" -v', 'db --password "${DEMO_PASSWORD}" -v'],
  [`curl -H 'Auth: ghp_${'a1'.repeat(18)}'`, `curl -H 'Auth: '"\${DEMO_TOKEN}"''`],
  ['API_KEY=$OTHER_KEY x --token --help', 'API_KEY=$OTHER_KEY x --token --help'],
])('%s is written as %s', (command, written) => {
  const secrets = new Secrets({});
  expect(secrets.hide(command, true)).toBe(written);
  for (const name of secrets.variables) delete process.env[name];
});
