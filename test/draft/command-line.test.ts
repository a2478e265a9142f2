import { chmodSync, existsSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import * as z from 'zod';
import { Model, offerModels } from '../../src/draft/model/client.js';
import { silentReporter } from '../../src/util/reporter.js';
import { project } from './support.js';

/** Stands in for all three agents: it notes how it was run, and answers in the manner of the one it is named for. */
const STAND_IN = `#!${process.execPath}
const fs = require('node:fs');
const args = process.argv.slice(2);
const files = Object.fromEntries(fs.readdirSync('.').map((file) => [file, fs.readFileSync(file, 'utf8')]));
const stdin = fs.readFileSync(0, 'utf8');
fs.writeFileSync(__filename + '.json', JSON.stringify({ args, stdin, files, cwd: process.cwd() }));
const answer = '\`\`\`json\\n{"colour": "red"}\\n\`\`\`';
const failing = stdin.includes('signed out');
if (__filename.endsWith('codex')) fs.writeFileSync(args[args.indexOf('--output-last-message') + 1], answer);
else if (__filename.endsWith('gemini')) console.log('Loaded.\\n' + JSON.stringify({ response: answer, stats: {} }, null, 2));
else console.log('{"type":"system"}\\n' + JSON.stringify({ type: 'result', is_error: failing, result: failing ? 'Please log in' : answer }));
`;
const DEMO = { settings: { draft: { timeout: 60_000 } } } as never;
const schema = z.strictObject({ colour: z.string() });

function install(...names: string[]) {
  const p = project(Object.fromEntries(names.map((name) => [`bin/${name}`, STAND_IN])));
  for (const name of names) chmodSync(p.path(`bin/${name}`), 0o755);
  vi.stubEnv('PATH', p.path('bin')).stubEnv('OPENAI_API_KEY', '').stubEnv('OPENAI_BASE_URL', '');
  return p;
}
afterEach(() => void vi.unstubAllEnvs());

test.skipIf(process.platform === 'win32').each([
  ['claude', /--tools  --strict-mcp-config/, /"data":"cGl4ZWxz"/],
  ['codex', /--image image-1.png .*read-only.*features.shell_tool=false/, /"image-1.png":"pixels"/],
  ['gemini', /--policy no-tools.toml.*@image-1.png/, /decision = .+deny/],
])('%s answers with its tools off, and with no key', async (name, flags, given) => {
  const p = install(name);
  const messages = [{ role: 'user' as const, content: '"Read @notes.txt"', images: [Buffer.from('pixels')] }];
  expect(await Model.of(DEMO, name, silentReporter)!.ask({ task: 'colour', messages, schema })).toEqual({
    colour: 'red',
  });
  const { args, stdin, files, cwd } = JSON.parse(p.read(`bin/${name}.json`));
  expect(args.join(' ')).toMatch(flags);
  expect(stdin + JSON.stringify(files)).toMatch(given);
  expect(stdin).toMatch(/u0040notes[^]*JSON Schema.*colour/);
  expect(existsSync(cwd)).toBe(false);
});

test.skipIf(process.platform === 'win32')(
  'an agent is offered and never chosen, and its failures are passed on',
  async () => {
    const p = install('claude');
    expect(Model.of(DEMO, undefined, silentReporter)).toBeUndefined();
    expect(offerModels()).toMatch(/^Add --model claude to/);
    expect(() => Model.of(DEMO, 'codex', silentReporter)).toThrow('codex is not installed');
    expect(existsSync(p.path('bin/claude.json'))).toBe(false);
    const messages = [{ role: 'user' as const, content: 'signed out' }];
    await expect(Model.of(DEMO, 'claude', silentReporter)!.ask({ task: 'colour', messages, schema })).rejects.toThrow(
      'claude failed: Please log in',
    );
  },
);
