import { spawn } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { constants } from 'node:os';

const SAMPLE_MS = 500;
const HAS_PROC = existsSync('/proc/self/smaps_rollup');
const running = new Set();

// Exiting runs the hooks that stop children and remove temporary folders.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(128 + constants.signals[signal]));
process.on('exit', () => running.forEach((child) => child.kill()));

/** Spawns a child that does not outlive the benchmark. */
export function start(program, args, options) {
  const child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'], timeout: 3_600_000, ...options });
  running.add(child);
  return child.on('close', () => running.delete(child));
}

/** Empty if the process has just ended. */
function readProc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

/** Empty if the process has just ended. */
function listChildren(pid) {
  try {
    const lists = readdirSync(`/proc/${pid}/task`).map((thread) => readProc(pid, `task/${thread}/children`));
    return lists.join(' ').match(/\d+/g) ?? [];
  } catch {
    return [];
  }
}

function sumMb(tree, file, pattern) {
  return [...tree].reduce((sum, pid) => sum + Number(pattern.exec(readProc(pid, file))?.[1] ?? 0) / 1024, 0);
}

/**
 * Adds new descendants to `tree`, which keeps those whose parent has since gone, and raises `peak` to their memory.
 * Reading PSS would slow the run by a twentieth, so it is skipped while cheaper figures are below those of the peak.
 */
function sampleMemory(tree, peak) {
  for (const member of tree) for (const pid of listChildren(member)) tree.add(pid);
  const rssMb = sumMb(tree, 'status', /^VmRSS:\s+(\d+)/m);
  peak.rssMb = Math.max(peak.rssMb ?? 0, rssMb);
  const own = sumMb(tree, 'status', /^RssAnon:\s+(\d+)/m);
  if (rssMb <= (peak.pssMb ?? 0) || (rssMb <= peak.rssThenMb && own <= peak.ownThenMb)) return;
  const pssMb = sumMb(tree, 'smaps_rollup', /^Pss: +(\d+)/m);
  if (pssMb > (peak.pssMb ?? 0)) Object.assign(peak, { pssMb, rssThenMb: rssMb, ownThenMb: own });
}

/** Runs a program to its end, and returns its output. Throws if it fails. */
export async function execute(program, args, { onStart, ...options } = {}) {
  const child = start(program, args, options);
  const [out, err] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  onStart?.(child);
  const code = await new Promise((resolve, reject) => child.on('close', resolve).on('error', reject));
  const [stdout, stderr] = [Buffer.concat(out), Buffer.concat(err).toString()];
  if (code !== 0) throw new Error(`${[program, ...args].join(' ')} failed:\n${stderr.slice(-3000)}`);
  return { stdout, stderr };
}

/** `execute`, with the wall time and the peak memory of the whole process tree (Linux only). */
export async function measure(program, args, options) {
  const peak = {};
  let timer;
  const onStart = (child) => {
    if (!HAS_PROC) return;
    const tree = new Set([String(child.pid)]);
    timer = setInterval(() => sampleMemory(tree, peak), SAMPLE_MS);
  };
  const began = performance.now();
  const output = await execute(program, args, { ...options, onStart }).finally(() => clearInterval(timer));
  return { ...output, ...peak, wallMs: performance.now() - began };
}
