import { availableParallelism } from 'node:os';
import { offlineEnvironment, runInBackground, startChild, stopChild } from '../../util/children.js';
import { DemoflyError, type Location } from '../../util/errors.js';
import { packageFile } from '../../util/files.js';
import { clamp, type Size } from '../../util/geometry.js';
import type { RenderInput } from '../input.js';
import type { RemotionSetup } from '../remotion/source.js';
import type { Encoding } from '../video/encoder.js';

/** A worker that reports nothing for this long has hung. */
const SILENCE_MS = 180_000;
/** How many pixels may be in work at once: three workers at 1080p, which together stay under 1 GB. */
const PIXELS_AT_ONCE = 3 * 1920 * 1080;

/** The most that a worker is given at once, so that in a long video a slow part does not hold up the rest. */
const BATCH_EFFORT = 400;

/** One arena saves memory, and keeping a few freed pictures saves asking the system for each new one. */
const MALLOC = { MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: '32000000', MALLOC_TRIM_THRESHOLD_: '64000000' };

/** A renderer, as a worker sees it. Once opened it is always closed. */
export interface FrameSource {
  /** Delivers these frames in order, in YUV 4:2:0, and leaves the bytes alone until `deliver` resolves. */
  render(frames: number[], deliver: (frame: Uint8Array) => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

export interface WorkerSetup {
  input: RenderInput;
  encoding: Encoding;
  /** Absent for the native renderer. */
  remotion?: RemotionSetup;
}

export interface WorkerTask {
  file: string;
  frames: number[];
  holds: number[];
  /** Roughly how long it takes, in full frames. */
  effort: number;
}

export type WorkerRequest = { kind: 'setup'; setup: WorkerSetup } | { kind: 'chunks'; chunks: WorkerTask[] };

export type WorkerReport =
  | { kind: 'frame' | 'done' }
  | { kind: 'chunk'; file: string }
  | { kind: 'error'; message: string; fix?: string; at?: Location; code?: string };

/** How many workers suit this machine and size, and how many threads that leaves each worker's encoder. */
export function shareCores({ width, height }: Size, most: number): { workers: number; threads: number } {
  const cores = availableParallelism();
  const workers = clamp(Math.floor(PIXELS_AT_ONCE / (width * height)), 1, Math.min(3, cores, most));
  return { workers, threads: clamp(Math.floor(cores / workers), 1, 4) };
}

export interface PoolOptions {
  workers: number;
  /** Gives way to other work, such as recording. */
  background?: boolean;
  onFrame: () => void;
  onChunk: (file: string) => void;
  signal: AbortSignal;
}

function workerEnvironment({ input, remotion }: WorkerSetup): NodeJS.ProcessEnv {
  if (remotion) return process.env;
  // Listing the system's fonts is slow. Only text in an SVG, or beyond the bundled Latin, could fall back on them.
  const mayNeedFonts = /\.svg"|[^ -ÿ–—‘’“”•…€™]/i.test(JSON.stringify(input.timeline));
  return { ...MALLOC, ...offlineEnvironment(), ...(!mayNeedFonts && { DISABLE_SYSTEM_FONTS_LOAD: '1' }) };
}

/** Works through `queue`, which workers share. */
async function runWorker(setup: WorkerSetup, queue: WorkerTask[][], options: PoolOptions): Promise<void> {
  // A small young heap saves memory, at no cost in time.
  const flags = ['--expose-gc', '--max-semi-space-size=2'];
  const child = startChild(process.execPath, [...flags, packageFile('dist/render/workers/worker.js')], {
    env: workerEnvironment(setup),
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let stderr = '';
  child.stderr!.on('data', (data: Buffer) => (stderr = (stderr + data.toString()).slice(-2000)));
  const send = (order: WorkerRequest): void => void child.send(order, () => undefined);
  let silence: NodeJS.Timeout | undefined;
  let onAbort = (): void => undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const stop = (cause: string): void => reject(new DemoflyError(cause, { fix: 'Run again to resume.' }));
      const next = (): void => {
        const chunks = queue.shift();
        if (chunks) send({ kind: 'chunks', chunks });
        else resolve();
      };
      silence = setTimeout(() => stop(`Rendering made no progress for ${SILENCE_MS / 1000}s.`), SILENCE_MS);
      options.signal.addEventListener('abort', (onAbort = () => reject(options.signal.reason as Error)));
      child.on('error', reject);
      child.on('exit', (_, signal) => stop(`The renderer crashed${signal ? ` (${signal})` : ''}.\n${stderr}`.trim()));
      child.on('message', (report: WorkerReport) => {
        silence?.refresh();
        if (report.kind === 'frame') options.onFrame();
        else if (report.kind === 'chunk') options.onChunk(report.file);
        else if (report.kind !== 'error') next();
        else if (report.code === 'ENOSPC') reject(Object.assign(new Error(report.message), { code: report.code }));
        else reject(new DemoflyError(report.message, { fix: report.fix, at: report.at }));
      });
      if (options.background && child.pid) runInBackground(child.pid);
      send({ kind: 'setup', setup });
      next();
    });
  } finally {
    clearTimeout(silence);
    options.signal.removeEventListener('abort', onAbort);
    child.removeAllListeners('message');
    // Letting go asks the worker to close its browser and end.
    const exited = new Promise((resolve) => child.once('exit', resolve));
    const patience = setTimeout(() => void stopChild(child, 0), setup.remotion ? 5000 : 200);
    if (child.pid && child.exitCode === null && child.signalCode === null) {
      if (child.connected) child.disconnect();
      await exited;
    }
    clearTimeout(patience);
  }
}

/** Shares the chunks out in equal parts. Neighbours stay together, since a take's pictures are quickest read in order. */
function splitIntoBatches(tasks: WorkerTask[], workers: number): WorkerTask[][] {
  const total = tasks.reduce((sum, { effort }) => sum + effort, 0);
  const count = workers * Math.ceil(total / (workers * BATCH_EFFORT));
  const batches = Array.from({ length: count }, (): WorkerTask[] => []);
  let before = 0;
  for (const task of tasks) {
    batches[Math.floor(((before + task.effort / 2) / total) * count)]!.push(task);
    before += task.effort;
  }
  return batches.filter((batch) => batch.length > 0);
}

/** Renders chunks into their files in processes of their own, which keeps painting off the main thread. */
export async function runWorkers(setup: WorkerSetup, tasks: WorkerTask[], options: PoolOptions): Promise<void> {
  options.signal.throwIfAborted();
  const queue = splitIntoBatches(tasks, options.workers);
  const failed = new AbortController();
  const signal = AbortSignal.any([options.signal, failed.signal]);
  const workers = Array.from({ length: Math.min(options.workers, queue.length) }, () =>
    runWorker(setup, queue, { ...options, signal }).catch((error: unknown) => failed.abort(error)),
  );
  await Promise.all(workers);
  failed.signal.throwIfAborted();
}
