import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { importCast } from '../../../src/import/cast.js';
import { importTape } from '../../../src/import/tape.js';
import { openDemo } from '../../../src/project/demo.js';
import { readActions } from '../../../src/scenes/read.js';
import { parseCast, repaint } from '../../../src/scenes/terminal/asciicast.js';
import { Emulator } from '../../../src/scenes/terminal/emulator.js';
import { keySequence } from '../../../src/scenes/terminal/keys.js';
import { terminalKind } from '../../../src/scenes/terminal/kind.js';
import type { Screen } from '../../../src/take/screen.js';
import { InputError } from '../../../src/util/errors.js';
import { parseYaml } from '../../../src/util/yaml.js';
import { everythingIn, footageOf, tempProject } from './support.js';

const lines = (...values: unknown[]) =>
  values.map((each) => (typeof each === 'string' ? each : JSON.stringify(each))).join('\n');

it('writes any screen to an asciicast that shows the same again', () => {
  const piece = fc.constantFrom(
    ...'a| |word|日本|🚀|e\u0301|─|\r\n|\b|\t'.split('|'),
    ...'0m 1m 2m 3m 4m 7m 8m 9m 31m 104m 38;5;200m 48;2;1;2;3m K 2J H 2;9H P 2@ ?25l ?25h ?1049h ?1049l'
      .split(' ')
      .map((code) => `\x1b[${code}`),
  );
  fc.assert(
    fc.property(fc.array(fc.array(piece, { size: 'medium', maxLength: 30 }), { maxLength: 4 }), (bursts) => {
      const [live, played] = [new Emulator({ width: 10, height: 3 }), new Emulator({ width: 10, height: 3 })];
      let before: Screen | undefined;
      for (const burst of bursts) {
        live.write(burst.join(''));
        const screen = live.screen();
        played.write(repaint(before, screen));
        expect({ ...played.screen(), wraps: [] }).toEqual({ ...screen, wraps: [] });
        before = screen;
      }
    }),
  );
});

it('sends keys as xterm does', () => {
  const keys = 'Control+c Alt+b Shift+Tab ArrowUp Control+ArrowLeft F1 F5 Shift+Delete Control+Space Control+['.split(
    ' ',
  );
  const sent = ['\x03', '\x1bb', '\x1b[Z', '\x1b[A', '\x1b[1;5D', '\x1bOP', '\x1b[15~', '\x1b[3;2~', '\0', '\x1b'];
  expect(keys.map((key) => keySequence(key))).toEqual(sent);
  expect(keySequence('ArrowUp', true)).toBe('\x1bOA');
});

describe('importing a tape', () => {
  const TAPE = `# A comment with Type "nothing"
Output out/demo.gif
Output golden.ascii
Source config.tape
Require sh
Env WHO "the \${world}"
Set TypingSpeed 20 ms
Set FontFamily "Comic Mono"
Set Theme {
  "background": "#101010", "foreground": "#eee"
}
Hide
Type \`echo "unseen" && clear\` Enter
Wait
Show
Type@5ms 'echo "$WHO" \${HOME:+x} \${WHO}xx' Sleep .1 Backspace@10ms 2
Set TypingSpeed 10ms
Set Width 300
Enter
Wait+Screen@30s /(?i)THE .*world/
Copy "echo pasted"
Paste
Ctrl+A Ctrl+Alt+f Alt+f Shift+Tab
Enter Wait+Line
ScrollUp 2 ScrollDown 2
Screenshot shots/the end.png
Slep 1s
`;
  const files = { 'tapes/a.tape': TAPE, 'tapes/config.tape': 'Set FontSize 20\nSet Padding 0\nSet LoopOffset 50%\n' };

  it('converts the language, and reports the rest by file and line', () => {
    const project = tempProject(files);
    const { files: made, unconverted } = importTape(project.path('tapes/a.tape'));
    expect(unconverted.map(({ line, file, text }) => [line, file?.split('/').at(-1), text])).toEqual([
      [3, undefined, 'Output golden.ascii'],
      [3, 'config.tape', 'Set LoopOffset 50%'],
      [8, undefined, 'Set FontFamily "Comic Mono"'],
      [18, undefined, 'Set Width 300'],
      [27, undefined, 'Slep 1s'],
    ]);
    expect(parse(made['demo.yaml'] as string)).toMatchObject({
      terminal: { size: '92x22', speed: '20ms', theme: { background: '#101010', foreground: '#eee' } },
      format: ['gif'],
    });
    const { steps, ...scene } = parse(made['actions.yaml'] as string)['scene-1'];
    expect(scene).toEqual({ terminal: { env: { WHO: 'the $${world}' } }, require: ['sh'] });
    expect(steps.slice(0, 9)).toEqual([
      { type: 'echo "unseen" && clear', hidden: true },
      { press: 'Enter', hidden: true },
      { wait: '/>$/', in: 'line', timeout: '15s', hidden: true },
      { type: 'echo "$WHO" ${HOME:+x} $${WHO}xx', speed: '5ms' },
      { watch: '100ms' },
      { press: 'Backspace', repeat: 2, speed: '10ms' },
      { press: 'Enter', speed: '10ms' },
      { wait: '/THE .*world/i', in: 'screen', timeout: '30s' },
      { type: 'echo pasted', speed: '0ms' },
    ]);
  });

  it('gives a demo that builds straight away, with no url and no narration', async () => {
    const project = tempProject({ ...files, 'demofly.yaml': 'video: { size: 480x270, fps: 10 }\n' });
    await project.ok(['import', 'tapes/a.tape', '--name', 't']);
    await project.ok(['generate', 't', '--format', 'mp4']);
    const { texts } = footageOf(project, 'scene-1');
    expect(texts[0]).toBe('>');
    expect(texts.join()).not.toContain('unseen');
    expect(texts.at(-1)).toMatch(/\nthe \$\{world\} x the \$\{world\}\n> echo pasted\npasted\n>$/);
    expect(project.read('demos/t/recordings/final.mp4')).toContain('moov');
  });

  it('refuses a tape that sources itself', () => {
    const project = tempProject({ 'a.tape': 'Enter\nSource b.tape', 'b.tape': '\nSource a.tape' });
    expect(() => importTape(project.path('a.tape'))).toThrow('ends up sourcing itself');
  });

  it('makes valid sources of any tape, or refuses it', () => {
    const project = tempProject();
    const commands = 'Type Sleep Wait Wait+Screen Set Env Require Hide Ctrl Enter Down Copy Paste Screenshot Output';
    const settings = 'Theme Width FontSize Framerate TypingSpeed MarginFill WaitPattern'.split(' ');
    const values = '@ + 0 2 1.5 99999 ms x a.gif "" "“a”" "007" \'${A}\' "#fff" ` /(/ /a\\/b/ // {} {"red":1} # - : \n';
    const word = fc.constantFrom(...`${commands} ${values}`.split(' '), ...settings.map((name) => `Set ${name}`));
    fc.assert(
      fc.property(fc.array(word, { maxLength: 12 }), (words) => {
        project.write('a.tape', `${words.join(' ')}\nEnter`);
        let made;
        try {
          made = importTape(project.path('a.tape')).files as Record<string, string>;
        } catch (error) {
          return error instanceof InputError;
        }
        project.write('demos/t/demo.yaml', made['demo.yaml']!);
        const scenes = readActions(parseYaml(made['actions.yaml']!, 'actions.yaml'));
        return (
          terminalKind.groups({
            demo: openDemo('t', { cwd: project.root }),
            scenes,
            narration: { scenes: [] },
          } as never).length === 1
        );
      }),
      { numRuns: 80 },
    );
  });
});

describe('importing an asciicast', () => {
  const v2 = lines(
    { version: 2, width: 20, height: 4, idle_time_limit: 1 },
    [0.5, 'o', 'one\r\n'],
    [1, 'i', 'typed-password'],
    [60.5, 'o', 'two\r\n'],
    [61, 'm', 'Second <part>'],
    [61.5, 'r', '30x5'],
    [62, 'o', '\x1b[31mthree\r\n'],
    [63, 'o', 'four'],
  );
  const v3 = lines(
    { version: 3, term: { cols: 20, rows: 4 }, idle_time_limit: 1 },
    '# a comment',
    [0.5, 'o', 'one\r\n'],
    [0.5, 'i', 'typed-password'],
    [59.5, 'o', 'two\r\n'],
    [0.5, 'm', 'Second <part>'],
    [0.5, 'r', '30x5'],
    [0.5, 'o', '\x1b[31mthree\r\n'],
    [1, 'o', 'four'],
    [0, 'x', '0'],
  );

  it('reads versions 2 and 3 alike, trims idle time, and starts a scene at each marker', async () => {
    const project = tempProject({ 'two/a.cast': v2, 'three/a.cast': v3 });
    expect(importCast(project.path('two/a.cast'), {}).files).toEqual(
      importCast(project.path('three/a.cast'), {}).files,
    );
    await project.ok(['import', 'three/a.cast', '--name', 't']);
    await project.ok(['generate', 't', '--align']);
    const [first, second] = [footageOf(project, 'scene-1'), footageOf(project, 'scene-2')];
    expect(first.texts).toEqual(['', 'one', 'one\ntwo']);
    expect(first.scene.frames.map(({ ms }) => ms)).toEqual([0, 501, 1501]);
    expect(second.texts).toEqual(['one\ntwo', 'one\ntwo\nthree', 'one\ntwo\nthree\nfour']);
    expect(second.scene.viewport).toEqual({ width: 30, height: 5 });
    expect(everythingIn(project)).not.toContain('typed-password');
  });

  it('keeps only the chosen stretches', async () => {
    const project = tempProject({ 'a.cast': v2 });
    await project.ok(['import', 'a.cast', '--name', 't', '--keep', '0-0,7s,1:01.7-62.5', '--idle', '200ms']);
    await project.ok(['generate', 't', '--record']);
    expect(footageOf(project, 'scene-1').scene.durationMs).toBeLessThan(500);
    expect(footageOf(project, 'scene-2').texts).toEqual(['one\ntwo', 'one\ntwo\nthree']);
    expect(everythingIn(project)).not.toContain('four');
    expect(() => importCast(project.path('a.cast'), { keep: '2m-' })).toThrow('after the recording ends');
  });

  it('names the line of a bad event, and survives any damage', () => {
    expect(() => parseCast(v2.replace('[60.5', '["x"'), 'a')).toThrow(
      expect.objectContaining({ at: { file: 'a', line: 4 } }),
    );
    expect(parseCast(v2.slice(0, -4), 'a').brokenLine).toBe(8);
    fc.assert(
      fc.property(fc.nat(v3.length), fc.nat(20), fc.string(), (from, length, text) => {
        try {
          return parseCast(v3.slice(0, from) + text + v3.slice(from + length), 'a').events.every(({ ms }) => ms >= 0);
        } catch (error) {
          return error instanceof InputError;
        }
      }),
    );
  });
});
