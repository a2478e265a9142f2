import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const GRACE_MS = 2000;

/** Signals a process group; on Windows, kills a process and its descendants. */
export function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else process.kill(-pid, signal);
  } catch {
    // Already gone.
  }
}

function isMember(pid: string, leader: number, tag: string): boolean {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const [state, , , session] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return (
      state !== 'Z' &&
      (Number(session) === leader || readFileSync(`/proc/${pid}/environ`, 'latin1').includes(`${tag}=`))
    );
  } catch {
    return false;
  }
}

function findMembers(leader: number, tag: string): number[] {
  if (existsSync('/proc/self/stat'))
    return readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name) && isMember(name, leader, tag))
      .map(Number);
  const listing = execFileSync('ps', ['-AEww', '-o', 'pid=,command='], { encoding: 'latin1', maxBuffer: 1 << 28 });
  return listing.split('\n').flatMap((line) => (line.includes(`${tag}=`) ? [Number.parseInt(line, 10)] : []));
}

/**
 * Kills a process group. An interactive shell gives each job a group of its own, so it comes with a `tag`: a variable
 * that all it starts inherit. Those are asked to stop first.
 */
export async function killAllStartedBy(leader: number, tag?: string): Promise<void> {
  if (!tag || process.platform === 'win32') return signalGroup(leader, 'SIGKILL');
  const signalAll = (...signals: NodeJS.Signals[]): void => {
    for (const pid of findMembers(leader, tag)) {
      try {
        for (const signal of signals) process.kill(pid, signal);
      } catch {
        // Already gone.
      }
    }
  };
  const anyLeft = (): boolean => findMembers(leader, tag).length > 0;
  signalAll('SIGTERM', 'SIGHUP');
  for (const deadline = Date.now() + GRACE_MS; anyLeft() && Date.now() < deadline;) await sleep(15);
  // A process may have forked between the look and the signal.
  for (let round = 0; round < 20 && anyLeft(); round++) {
    signalAll('SIGKILL');
    await sleep(15);
  }
}
