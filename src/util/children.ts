import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';
import { packageFile } from './files.js';
import { killAllStartedBy, signalGroup } from './kill.js';

const GROUPS = process.platform !== 'win32';
/** By process id, with a shell's tag. */
const running = new Map<number, string | undefined>();
let reaper: ChildProcess | undefined;

/**
 * No handler runs after SIGKILL, so a small shell outlives us: it keeps the latest list of children, and hands it to
 * the reaper when our end of its pipe closes.
 */
function tellReaper(): void {
  if (!GROUPS) return;
  if (!reaper) {
    const script = 'while read -r line; do left=$line; done; [ -z "$left" ] || exec "$0" "$1" $left';
    const program = [process.execPath, packageFile('dist/util/reaper.js')];
    reaper = spawn('/bin/sh', ['-c', script, ...program], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
    reaper.on('error', () => undefined).unref();
    reaper.stdin?.on('error', () => undefined);
    (reaper.stdin as unknown as { unref?: () => void }).unref?.();
  }
  reaper.stdin?.write(`${[...running].map(([pid, tag]) => (tag ? `${pid}:${tag}` : pid)).join(' ')}\n`);
}

function killAll(): void {
  for (const [pid, tag] of running) {
    // Stopping a shell takes time, which only the reaper has now.
    if (tag && GROUPS) continue;
    signalGroup(pid, 'SIGKILL');
    running.delete(pid);
  }
  tellReaper();
}

/** Ties a process, and all that it starts, to this process's life. Returns a function that kills what is left. */
export function adopt(pid: number, tag?: string): () => Promise<void> {
  if (!process.listeners('exit').includes(killAll)) process.on('exit', killAll);
  running.set(pid, tag);
  tellReaper();
  return async () => {
    if (!running.has(pid)) return;
    // On Windows the id of a child that has ended may already be another's.
    if (GROUPS || tag) await killAllStartedBy(pid, tag);
    running.delete(pid);
    tellReaper();
  };
}

/** Lets a child have only the processor time that others leave. */
export function runInBackground(pid: number): void {
  try {
    setPriority(pid, constants.priority.PRIORITY_LOW);
    // Linux shares time between sessions before it looks at priorities, and each child has a session of its own.
    if (process.platform === 'linux') writeFileSync(`/proc/${pid}/autogroup`, String(constants.priority.PRIORITY_LOW));
  } catch {
    // It then competes on equal terms.
  }
}

/** For a Node child that opens no connection. Extra certificates would more than double the time it takes to start. */
export function offlineEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
}

/** Starts a program that, with all it starts, ends when it exits or when this process does, however that happens. */
export function startChild(command: string, args: string[], options: SpawnOptions = {}): ChildProcess {
  const child = spawn(command, args, { windowsHide: true, ...options, detached: GROUPS });
  if (child.pid === undefined) return child;
  const release = adopt(child.pid);
  child.once('exit', () => void release());
  if (getPriority() === constants.priority.PRIORITY_LOW) runInBackground(child.pid);
  return child;
}

/** Asks a child and its descendants to stop, and kills them after `graceMs`. */
export async function stopChild(child: ChildProcess, graceMs = 2000): Promise<void> {
  const { pid } = child;
  if (pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  const exited = new Promise((resolve) => child.once('exit', resolve));
  signalGroup(pid, graceMs > 0 ? 'SIGTERM' : 'SIGKILL');
  const timer = setTimeout(() => signalGroup(pid, 'SIGKILL'), graceMs);
  await exited;
  clearTimeout(timer);
}

export interface Finished {
  /** Null when a signal ended it. */
  code: number | null;
  signal: NodeJS.Signals | null;
  timedOut: boolean;
  /** The end of what it wrote to stderr. */
  stderr: string;
}

/** Waits for a child to end, stopping it after `timeoutMs`. Rejects only if it could not start. */
export function finish(child: ChildProcess, timeoutMs: number): Promise<Finished> {
  return new Promise((resolve, reject) => {
    let stderr = '';
    let timedOut = false;
    const timer = setTimeout(() => {
      timedOut = true;
      void stopChild(child, 0);
    }, timeoutMs);
    child.stdin?.on('error', () => undefined);
    child.stderr?.on('data', (chunk: Buffer) => (stderr = (stderr + chunk.toString()).slice(-8000)));
    child.once('error', (error) => {
      clearTimeout(timer);
      reject(error);
    });
    child.once('close', (code, signal) => {
      clearTimeout(timer);
      resolve({ code, signal, timedOut, stderr: stderr.trim() });
    });
  });
}
