import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { everythingIn, footageOf, terminalDemo } from './support.js';

const paste = { speed: '0ms' };

describe('a terminal scene', () => {
  it('shares a clean shell between scenes, keeps setup off camera, and drives full-screen programs', async () => {
    const project = terminalDemo(
      [
        {
          terminal: { size: '60x12', cwd: 'sub', env: { GREETING: 'hello there' } },
          setup: [{ run: 'echo noise; export LATER=kept' }],
          steps: [
            { run: 'echo $GREETING; basename "$PWD"; stty size' },
            { run: 'for n in 1 2; do\n  echo n${n}\ndone' },
          ],
        },
        {
          terminal: null,
          steps: [
            { run: 'echo $LATER' },
            { run: 'vim -u NONE -n note.txt', ...paste },
            { type: 'i日本語 ok' },
            { press: 'Esc' },
            { highlight: 'ok' },
            { type: ':wq\n' },
            { wait: 'prompt' },
            { run: 'top', ...paste },
            { wait: '/PID +USER/' },
            { press: 'q' },
            { wait: 'prompt' },
          ],
        },
      ],
      {},
      { 'sub/.keep': '' },
    );
    await project.ok(['generate', 't', '--record']);
    const first = footageOf(project, 'scene-1-2');
    expect(first.texts.slice(0, 3)).toEqual(['$', '$ e', '$ ec']);
    expect(first.after('GREETING')).toMatch(/\nhello there\nsub\n12 60\n\$$/);
    expect(first.after('for n')).toMatch(/done\nn1\nn2\n\$$/);
    expect(project.read('demos/t/recordings/scenes/scene-1-2/scene-1.cast')).not.toContain('noise');

    const second = footageOf(project, 'scene-1-2', 1);
    expect(second.texts[0]).toBe(first.texts.at(-1));
    expect(second.after('LATER')).toMatch(/\nkept\n\$$/);
    expect(second.after('Escape')).toMatch(/^日本語 ok\n~\s*\n~/);
    expect(second.scene.steps.find(({ action }) => action === 'highlight')!.box).toEqual({
      x: 7,
      y: 0,
      width: 2,
      height: 1,
    });
    expect(project.read('sub/note.txt')).toBe('日本語 ok\n');
    expect(second.after(':wq')).not.toContain('~');
    expect(second.after('PID')).toMatch(/^top - /);
  });

  it('has the same prompt, and sees a failure, in zsh, fish and sh', async () => {
    const scenes = ['zsh', 'fish', 'sh'].map((shell) => ({
      terminal: { shell, prompt: '100%' },
      steps: [
        { run: 'echo ${WORD}', ...paste },
        { run: 'false', exit: 1, ...paste },
      ],
    }));
    const project = terminalDemo(scenes, { allow: ['WORD'] });
    await project.ok(['generate', 't', '--record'], { WORD: 'a;b $(c)' });
    for (const group of ['scene-1', 'scene-2', 'scene-3']) {
      const { texts } = footageOf(project, group);
      expect(texts[0]).toBe('100%');
      expect(texts.at(-1)).toMatch(/^100% echo \S+\na;b \$\(c\)\n100% false\n100%$/);
    }
  });

  it('fails by line for a bad command, missing text or program, or a secret, and keeps the good scenes', async () => {
    const scene = (steps: object[], more = {}) => ({ terminal: 'new', ...more, steps });
    const project = terminalDemo(
      [
        scene([{ run: 'echo oh no; (exit 3)' }, { run: 'echo never' }]),
        scene([{ run: 'ls /nowhere', exit: 'nonzero' }]),
        scene([{ run: 'echo Listening' }, { wait: 'Listenning', timeout: '300ms' }]),
        scene([{ run: ': only-typed' }, { wait: 'only-typed', timeout: '200ms' }]),
        scene([], { require: ['sh', 'no-such-program'] }),
        scene([{ run: 'echo ${TOKEN}' }], { terminal: { size: '14x8' } }),
        scene([{ run: 'sleep 30', timeout: '200ms' }]),
        scene([{ run: '(exit 4)' }, { wait: 'Ready' }]),
      ],
      { terminal: paste },
    );
    const { code, stderr, stdout, json } = await project.run(['generate', 't', '--record', '--json'], {
      TOKEN: 'a-secret-that-wraps',
    });
    expect(code).toBe(1);
    const said = stderr + stdout;
    expect(said).toMatch(/actions\.yaml:4.*exited with 3\.\n.*\n {2}oh no/);
    expect(said).toContain('Did you mean "Listening"?');
    expect(said).toContain('does not show "only-typed"');
    expect(said).toContain('scene-5 requires no-such-program');
    expect(said).toMatch(/scene-6 shows the value of \$\{TOKEN\} in row \d of the terminal/);
    expect(said).toContain('still running after 0.2s');
    expect(said).toContain('exited with 4');
    expect(said + everythingIn(project)).not.toContain('a-secret');
    expect(json.steps.slice(0, 3).map(({ status }: { status: string }) => status)).toEqual(['failed', 'skipped', 'ok']);
    const kept = [1, 2, 3, 6].map((n) => existsSync(project.path(`demos/t/recordings/scenes/scene-${n}/take.json`)));
    expect(kept).toEqual([false, true, false, false]);
    const { artifacts } = await project.ok(['status', 't']);
    expect(artifacts.find(({ file }) => file.endsWith('scene-2/take.json')).reason).toBe('an earlier scene changed');
  });

  it('masks a value from its first keys, across a wrap, and keeps a password that is not echoed', async () => {
    const steps = [
      { type: 'echo ${TOKEN}\n' },
      { wait: 'prompt' },
      { run: 'read -sp Pass: p; echo $p > got', ...paste },
      { wait: 'Pass:' },
      { type: '${PASSWORD}\n', ...paste },
      { wait: 'prompt' },
    ];
    const project = terminalDemo([{ terminal: { size: '16x10' }, steps }], { mask: ['${TOKEN}'] });
    await project.ok(['generate', 't', '--record'], { TOKEN: 'zq9-swordfish-77', PASSWORD: 'hunter2!' });
    const { texts, after } = footageOf(project, 'scene-1');
    expect(after('prompt')).toBe(`$ echo ${'•'.repeat(9)}\n${'•'.repeat(7)}\n${'•'.repeat(16)}\n$`);
    expect(texts.join() + everythingIn(project)).not.toMatch(/zq9|sword|sh-77|hunter/);
    expect(project.read('got')).toBe('hunter2!\n');
  });

  it('refuses a mistyped step, key, size or phrase before a shell starts', async () => {
    const cases: [object, RegExp][] = [
      [{ terminal: true, steps: [{ rnu: 'ls' }] }, /actions\.yaml:4.*Unknown step "rnu"[^]*Did you mean "run"/],
      [{ terminal: true, steps: [{ press: 'Cmd+K' }] }, /actions\.yaml:4.*no key "Meta\+k"/],
      [{ terminal: { size: '1280x720' } }, /actions\.yaml:3[^]*columns and rows/],
      [{ terminal: { theme: 'Drakula' } }, /actions\.yaml:3[^]*Did you mean "dracula"/],
      [{ terminal: true, steps: [{ run: 'ls', at: 'hello' }] }, /actions\.yaml:5.*does not say "hello"/],
    ];
    for (const [scene, message] of cases) {
      const { code, stderr } = await terminalDemo([scene]).run(['verify', 't']);
      expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
    }
  });

  it.each(['the end', 'SIGKILL'])('leaves no process behind after %s', async (ending) => {
    const stubborn = `sh -c 'trap "" HUP TERM; echo $$ >> pids; exec sleep 60'`;
    const steps = [
      { run: `echo $$ > pids; nohup ${stubborn} > /dev/null 2>&1 &` },
      { run: `setsid ${stubborn}` },
      { run: `until [ $(wc -l < pids) = 3 ]; do sleep 0.05; done; sh -c 'echo $$ >> pids; echo up; exec sleep 60'` },
      { wait: 'up' },
      ...(ending === 'SIGKILL' ? [{ watch: '60s' }] : []),
    ];
    const project = terminalDemo([{ terminal: paste, steps }], {}, { pids: '' });
    const { child, done } = project.start(['verify', 't']);
    const pids = () => project.read('pids').trim().split('\n');
    const living = () =>
      spawnSync('ps', ['-o', 'stat=', '-p', pids().join()], { encoding: 'utf8' }).stdout.match(/^[^Z\n]/gm) ?? [];
    await vi.waitFor(() => expect(pids()).toHaveLength(4), 60_000);
    if (ending === 'SIGKILL') {
      expect(living()).toHaveLength(4);
      child.kill('SIGKILL');
    }
    expect((await done).code).toBe(ending === 'SIGKILL' ? null : 0);
    await vi.waitFor(() => expect(living()).toEqual([]), ending === 'SIGKILL' ? 20_000 : 1);
  });
});
