import { expect, it } from 'vitest';
import { InputError } from '../../src/util/errors.js';
import { parseYaml } from '../../src/util/yaml.js';

const inStep = (line: string) => `scene-1:\n  steps:\n    - type: Name\n      ${line}\n    - press: Enter\n`;

function outcome(text: string) {
  try {
    const [warning] = parseYaml(text, 'file.yaml').warnings;
    return warning ? `warns ${warning.at!.line} ${warning.cause} ${warning.fix}` : 'quiet';
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `stops ${error.at!.line} ${error.message} ${error.fix}`;
  }
}

it.each([
  ['text: Invoice #1042', 'stops', "text: 'Invoice #1042'"],
  ['text: ${NAME} #7  # the seventh', 'stops', "text: '${NAME} #7'"],
  ["card: The world's #1 tool", 'stops', "card: 'The world''s #1 tool'"],
  ['run: git commit -m "Fix #12"', 'stops', `run: 'git commit -m "Fix #12"'`],
  ['run: echo "a # b"', 'stops', `run: 'echo "a # b"'`],
  ['start: #/inbox', 'stops', "start: '#/inbox'"],
  ['text: #general is quiet', 'stops', "text: '#general is quiet'"],
  ['css: form > #save', 'stops', "css: 'form > #save'"],
  ['text: !important', 'stops', "text: '!important'"],
  ['text: !important note', 'stops', "text: '!important note'"],
  ['run: ! grep x y', 'stops', "run: '! grep x y'"],
  ['text: &nbsp;', 'stops', "text: '&nbsp;'"],
  ['prompt: >', 'stops', "prompt: '>'"],
  ['text: *bold*', 'stops', "text: '*bold*'"],
  ['text: @ana', 'stops', "text: '@ana'"],
  ['text: Note: call back', 'stops', "text: 'Note: call back'"],
  ['text: [Draft] Plan', 'stops', "text: '[Draft] Plan'"],
  ['text: "C:\\Users"', 'stops', "text: 'C:\\Users'"],
  ['mask: "/\\bkey/"', 'stops', "mask: '/\\bkey/'"],
  ['mask: [.a, #b]', 'stops', "mask: [.a, '#b']"],
  ['card: { title: Invoice #1 }', 'stops', "card: { title: 'Invoice #1' }"],
  ['card: { title: Hello, world }', 'stops', "title: 'Hello, world'"],
  ['text: Join #general', 'warns', "text: 'Join #general'"],
  ['text: Invoice # 1042', 'warns', "text: 'Invoice # 1042'"],
  ['at: order #12', 'warns', "at: 'order #12'"],
  ['click: Save #the blue one', 'warns', 'a space after the #'],
  ['start: #same page as before', 'warns', 'a space after the #'],
  ['cwd: ~', 'warns', 'cwd: ${HOME}'],
  ['run: vite –port 80', 'warns', 'plain spaces, hyphens'],
  ['run: git commit -m “Fix it”', 'warns', 'straight quotes'],
  ['text: &copy; 2026', 'warns', "text: '&copy; 2026'"],
  ['text: "C:\\new"', 'warns', "text: 'C:\\new'"],
])('%s %s', (line, how, fix) => {
  const said = outcome(inStep(line));
  expect(said).toMatch(new RegExp(`^${how} 4 `));
  expect(said).toContain(fix);
});

it.each([
  ['url: a.html\nmask: #api-key\n', /^stops 2 .*mask: '#api-key'/],
  ['mask:\n  - .a\n  - #b\n', /^stops 3 .*- '#b'/],
  ['mask:\n  #api-key\nurl: a.html\n', /^stops 1 .*mask: '#api-key'/],
  ['hide: #chat .bubble', /^stops 1 /],
  ['mask:\n  - .a\n    - .b\n', /^stops 3 .*Line up the dashes/],
  ['Here it is:\n\n```yaml\nurl: a.html\n```\n', /^stops 3 .*Markdown fence/],
])('%j is refused', (text, expected) => expect(outcome(text)).toMatch(expected));

it.each([
  inStep('click: Save  # the blue one'),
  inStep('click: Save # 2 of them'),
  inStep('click: Save  #the blue one'),
  inStep("text: it's fine # the user's words"),
  inStep('run: echo "a" # prints "a"'),
  inStep('text: "Invoice #1042" #quoted'),
  inStep('text: C# and issue#4!'),
  inStep('text: !!str 12'),
  inStep('text: "one\\ntwo C:\\\\new"'),
  inStep('timeout: 5s #slow'),
  inStep('at: #TODO'),
  inStep('run: |\n        echo #1\n        ```'),
  'scene-1: #intro\n  steps: #none yet\nscene-2: #1 of 2\n',
  'persona: hype #loud\nvideo:\n  fps: 30 #60 is slow\nvoice:\n  name: #rms\n#mask: .a\n',
  'x-name: &name Ana\ntext: &other Bo\nat: *other\n',
])('leaves %j alone', (text) => expect(outcome(text)).toBe('quiet'));

it('reads no-break spaces around its own punctuation as spaces', () => {
  const text = 'a: { b: 1, c: 2 }\nd: Save  # blue\ne: 5 kg '.replaceAll(' ', '\u00A0');
  expect(parseYaml(text, 'file.yaml').value).toEqual({ a: { b: 1, c: 2 }, d: 'Save', e: '5\u00A0kg' });
});

it('keeps words that YAML would take for values', () => {
  const text = 'text: TRUE\noption: null\ntitle: { fr: False }\nenv: { A: True }\nmusic: False\njson: { text: True }';
  expect(parseYaml(text, 'file.yaml').value).toEqual({
    text: 'TRUE',
    option: 'null',
    title: { fr: 'False' },
    env: { A: 'True' },
    music: false,
    json: { text: true },
  });
});

it.each(['```yaml\nurl: a\n```\n', '\n~~~\nurl: a\n~~~', '```yml\nurl: a', '  ```\n  url: a\n  ```'])(
  'reads %j without its fence',
  (text) => {
    const { value, locate } = parseYaml(text, 'file.yaml');
    expect(value).toEqual({ url: 'a' });
    expect(text.split('\n')[locate(['url']).line! - 1]).toContain('url');
  },
);
