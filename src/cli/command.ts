import type { Command } from 'commander';
import type { Reporter } from '../util/reporter.js';

/** What a command gives back. The shell around it prints one or the other. */
export interface Outcome {
  /** The `--json` document. */
  json: object;
  /** What a person reads on stdout. */
  text: string;
  exitCode?: number;
}

export interface Invocation<Flags> {
  args: (string | undefined)[];
  /** The command's own flags, with the shared `--dir` and `--json`. */
  flags: Flags & { dir?: string; json?: boolean };
  reporter: Reporter;
}

/** The default export of each file in commands/. The file's name is the command's. */
export interface CommandSpec<Flags = object> {
  summary: string;
  /** Its heading in `--help`. */
  group: 'Start here' | 'Write and check' | 'Share and scale' | 'Set up';
  /** Declares arguments and flags. */
  define?(command: Command): void;
  /** Imports what it needs when it runs, so that `--help` and other commands start quickly. */
  run(invocation: Invocation<Flags>): Promise<Outcome>;
}
