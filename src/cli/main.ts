#!/usr/bin/env node
import { readdirSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { DemoflyError, InputError, codeOf, messageOf } from '../util/errors.js';
import { packageVersion, shownPath } from '../util/files.js';
import { mapStrings, redact } from '../util/secrets.js';
import type { CommandSpec, Outcome } from './command.js';
import { ConsoleReporter, formatLocation } from './console-reporter.js';

const GROUPS: CommandSpec['group'][] = ['Start here', 'Write and check', 'Share and scale', 'Set up'];
const wantsJson = process.argv.includes('--json');
const reporter = new ConsoleReporter();

function print({ json, text, exitCode = 0 }: Outcome): void {
  reporter.close();
  const warnings = reporter.warnings.length > 0 && !Array.isArray(json) ? { warnings: reporter.warnings } : undefined;
  const output = wantsJson
    ? JSON.stringify(mapStrings(warnings ? { ...warnings, ...json } : json, redact), null, 2)
    : redact(text);
  if (output) process.stdout.write(`${output}\n`);
  process.exitCode = exitCode;
}

function explain(error: unknown): DemoflyError {
  if (error instanceof DemoflyError) return error;
  if (error instanceof CommanderError)
    return new InputError(error.message.replace(/^error: /, ''), { fix: 'See demofly --help.' });
  if (codeOf(error) === 'ENOSPC')
    return new DemoflyError('The disk is full.', { fix: 'Free some space and run again; finished work is kept.' });
  if (process.env.DEMOFLY_DEBUG && error instanceof Error) return new DemoflyError(error.stack ?? error.message);
  return new DemoflyError(messageOf(error), { fix: 'Run again with DEMOFLY_DEBUG=1 to see where this came from.' });
}

function fail(thrown: unknown): void {
  const { message, at, fix, data, exitCode } = explain(thrown);
  reporter.close();
  reporter.info(
    `${exitCode === 3 ? 'waiting' : 'error'}: ${formatLocation(at)}${message}${fix ? `\n${fix.replace(/^/gm, '  ')}` : ''}`,
  );
  print({
    json: { ok: false, error: { message, file: at && shownPath(at.file), line: at?.line, fix }, ...data },
    text: '',
    exitCode,
  });
}

/** Only the command being run is loaded, unless help has to list them all. */
async function loadCommands(): Promise<{ name: string; spec: CommandSpec }[]> {
  const files = readdirSync(new URL('commands', import.meta.url));
  const names = files.filter((file) => file.endsWith('.js')).map((file) => file.slice(0, -3));
  const wanted = names.filter((name) => name === process.argv[2]);
  const commands = await Promise.all(
    (wanted.length > 0 ? wanted : names).map(async (name) => ({
      name,
      spec: ((await import(`./commands/${name}.js`)) as { default: CommandSpec }).default,
    })),
  );
  return commands.sort((a, b) => GROUPS.indexOf(a.spec.group) - GROUPS.indexOf(b.spec.group));
}

async function main(): Promise<void> {
  const program = new Command('demofly')
    .description('Product demo videos as code.')
    .version(packageVersion())
    .option('--dir <folder>', 'the folder that holds the demos')
    .option('--json', 'print one JSON document on stdout')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .helpCommand(false)
    .exitOverride();
  for (const { name, spec } of await loadCommands()) {
    const command = program.command(name).description(spec.summary).helpGroup(`${spec.group}:`);
    spec.define?.(command);
    command.action(async () =>
      print(await spec.run({ args: command.args, flags: command.optsWithGlobals(), reporter })),
    );
  }
  if (process.argv.length === 2) return program.outputHelp();
  await program.parseAsync();
}

// Exiting runs the hooks that stop child processes and release locks.
for (const [signal, code] of [
  ['SIGINT', 130],
  ['SIGTERM', 143],
  ['SIGHUP', 129],
] as const) {
  process.on(signal, () => {
    reporter.close();
    process.exit(code);
  });
}
process.stdout.on('error', () => process.exit());
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

await main().catch((error: unknown) => {
  if (!(error instanceof CommanderError && error.exitCode === 0)) fail(error);
});
