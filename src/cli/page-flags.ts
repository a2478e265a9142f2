import { spawn } from 'node:child_process';
import type { Command } from 'commander';
import { InputError } from '../util/errors.js';

/** The flags of a command that serves a page. */
export interface PageFlags {
  port?: string;
  open?: boolean;
  json?: boolean;
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer' };

export function definePageFlags(command: Command): Command {
  return command
    .option('--port <number>', 'serve on this port of 127.0.0.1')
    .option('--no-open', 'do not open a browser');
}

/** 0 stands for any free port. */
export function readPort({ port = '0' }: PageFlags): number {
  if (/^\d+$/.test(port) && Number(port) < 65_536) return Number(port);
  throw new InputError(`"${port}" is not a port.`, { fix: 'Give a number up to 65535.' });
}

/** The browser is the user's, so it outlives us; if there is none, the printed address will do. */
export function openInBrowser(url: string, { open, json }: PageFlags): void {
  if (!open || json || !process.stdout.isTTY) return;
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}
