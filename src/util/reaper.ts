/**
 * A program that waits for its input to close, which it does however demofly ends, and then stops all that a shell
 * started. An interactive shell gives each job a process group of its own, so killing the shell's is not enough.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const GRACE_MS = 2000;
/** The shell, which leads a session; and a variable that even a process which has left that session inherits. */
const [shell, tag] = process.argv.slice(2) as [string, string];

function isOurs(pid: string): boolean {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [state, , , session] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return state !== 'Z' && (session === shell || readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`${tag}=`));
  } catch {
    return false;
  }
}

function survivors(): number[] {
  if (existsSync('/proc/self/stat'))
    return readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name) && isOurs(name))
      .map(Number);
  const listing = execFileSync('ps', ['-AEww', '-o', 'pid=,command='], { encoding: 'latin1', maxBuffer: 1 << 28 });
  return listing.split('\n').flatMap((line) => (line.includes(`${tag}=`) ? [Number.parseInt(line, 10)] : []));
}

function signalAll(...signals: NodeJS.Signals[]): void {
  for (const pid of survivors()) {
    try {
      for (const signal of signals) process.kill(pid, signal);
    } catch {
      // Already gone.
    }
  }
}

await new Promise((closed) => process.stdin.on('end', closed).on('error', closed).resume());
signalAll('SIGTERM', 'SIGHUP');
for (const deadline = Date.now() + GRACE_MS; survivors().length > 0 && Date.now() < deadline;) await sleep(15);
// A process may have forked between the look and the signal.
for (let round = 0; round < 20 && survivors().length > 0; round++) {
  signalAll('SIGKILL');
  await sleep(15);
}
