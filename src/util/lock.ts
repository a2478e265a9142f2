import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DemoflyError, codeOf } from './errors.js';

const HEARTBEAT_MS = 2000;
/** How long a ticket outlives its last heartbeat, when its owner cannot be asked or its number may have been reused. */
const SILENCE_MS = { otherHost: 15_000, thisHost: 120_000 };
const LONGEST_WAIT_MS = 3_600_000;
const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);

function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process lingers as a zombie until its parent collects it.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Removes the tickets of runs that have died, and returns the rest. */
function liveTickets(folder: string): string[] {
  return readdirSync(folder).filter((name) => {
    const [host, pid] = name.split('-');
    const silentMs = Date.now() - (statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0);
    const live =
      host === HOST ? isAlive(Number(pid)) && silentMs < SILENCE_MS.thisHost : silentMs < SILENCE_MS.otherHost;
    if (!live) rmSync(join(folder, name), { force: true });
    return live;
  });
}

/**
 * Runs `work` while no other holder of this folder's lock does. Each contender leaves a ticket and goes ahead only if
 * it finds no other, so a dead run's lock is cleared at once and two can never both take it over.
 */
export async function withLock<T>(folder: string, onWait: (pid: string) => void, work: () => Promise<T>): Promise<T> {
  const name = `${HOST}-${process.pid}-${randomBytes(4).toString('hex')}`;
  const ticket = join(folder, name);
  const release = (): void => rmSync(ticket, { force: true });
  for (let told = false, began = Date.now(); ; told = true) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(ticket, '');
    const other = liveTickets(folder).find((each) => each !== name);
    if (!other) break;
    release();
    if (!told) onWait(other.split('-')[1]!);
    if (Date.now() - began > LONGEST_WAIT_MS)
      throw new DemoflyError('Another run has held this demo for an hour.', { fix: 'Stop it and run again.' });
    await sleep(50 + Math.random() * 200);
  }
  const heartbeat = setInterval(() => {
    try {
      utimesSync(ticket, new Date(), new Date());
    } catch {
      // Someone cleared the scratch folder; the run can still finish.
    }
  }, HEARTBEAT_MS).unref();
  process.on('exit', release);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    process.off('exit', release);
    release();
  }
}
