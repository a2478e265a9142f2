import { spawn, spawnSync, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { constants, getPriority, setPriority } from 'node:os';

const GROUPS = process.platform !== 'win32';
const running = new Set<number>();
let reaper: ChildProcess | undefined;

/**
 * No handler runs after SIGKILL, so a small shell outlives us: it keeps the latest list of process groups and kills
 * them when our end of its pipe closes.
 */
function tellReaper(): void {
  if (!GROUPS) return;
  if (!reaper) {
    const script = 'while read -r line; do groups=$line; done; for g in $groups; do kill -9 "-$g"; done';
    reaper = spawn('/bin/sh', ['-c', script], { stdio: ['pipe', 'ignore', 'ignore'], detached: true });
    reaper.on('error', () => undefined).unref();
    reaper.stdin?.on('error', () => undefined);
    (reaper.stdin as unknown as { unref?: () => void }).unref?.();
  }
  reaper.stdin?.write(`${[...running].join(' ')}\n`);
}

function signalTree(pid: number, signal: NodeJS.Signals): void {
  try {
    if (GROUPS) process.kill(-pid, signal);
    else spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
  } catch {
    // Already gone.
  }
}

function killAll(): void {
  for (const pid of running) signalTree(pid, 'SIGKILL');
}

/** Ties a process group to this process's life. Returns a function that kills what is left of it. */
export function adopt(pid: number): () => void {
  if (!process.listeners('exit').includes(killAll)) process.on('exit', killAll);
  running.add(pid);
  tellReaper();
  return () => {
    if (!running.delete(pid)) return;
    if (GROUPS) signalTree(pid, 'SIGKILL');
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

/** Starts a program that, with all it starts, ends when it exits or when this process does, however that happens. */
export function startChild(command: string, args: string[], options: SpawnOptions = {}): ChildProcess {
  const child = spawn(command, args, { windowsHide: true, ...options, detached: GROUPS });
  if (child.pid === undefined) return child;
  child.once('exit', adopt(child.pid));
  if (getPriority() === constants.priority.PRIORITY_LOW) runInBackground(child.pid);
  return child;
}

/** Asks a child and its descendants to stop, and kills them after `graceMs`. */
export async function stopChild(child: ChildProcess, graceMs = 2000): Promise<void> {
  const { pid } = child;
  if (pid === undefined || child.exitCode !== null || child.signalCode !== null) return;
  const exited = new Promise((resolve) => child.once('exit', resolve));
  signalTree(pid, graceMs > 0 ? 'SIGTERM' : 'SIGKILL');
  const timer = setTimeout(() => signalTree(pid, 'SIGKILL'), graceMs);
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
