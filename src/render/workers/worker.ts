// The program of one worker: it paints and encodes the chunks it is sent, and ends when its parent lets go.
import { DemoflyError, codeOf, messageOf } from '../../util/errors.js';
import type { FrameSource, WorkerRequest, WorkerReport, WorkerSetup, WorkerTask } from './pool.js';
import { encodeChunks } from '../video/encoder.js';
import { writeChunk } from '../video/stream.js';

const report = (message: WorkerReport): void => void process.send?.(message, undefined, undefined, () => undefined);
let worker: { setup: WorkerSetup; source: Promise<FrameSource> };

async function openSource({ input, remotion }: WorkerSetup): Promise<FrameSource> {
  return remotion
    ? (await import('../remotion/source.js')).remotionSource(input, remotion)
    : (await import('../native/source.js')).nativeSource(input);
}

function renderChunks(tasks: WorkerTask[]): Promise<void> {
  // A chunk that is painted a second time counts once.
  let uncounted = tasks.flatMap(({ frames }) => frames).length;
  return encodeChunks(worker.setup.encoding, tasks, {
    paint: (chunks) => async (write) => {
      const source = await worker.source;
      await source.render(
        chunks.flatMap(({ frames }) => frames),
        async (frame) => {
          await write(frame);
          if (uncounted-- > 0) report({ kind: 'frame' });
        },
      );
    },
    done({ file }, encoded) {
      writeChunk(file, encoded);
      report({ kind: 'chunk', file });
    },
  });
}

async function obey(order: WorkerRequest): Promise<void> {
  if (order.kind === 'setup') {
    worker = { setup: order.setup, source: openSource(order.setup) };
    await worker.source;
    return;
  }
  await renderChunks(order.chunks);
  report({ kind: 'done' });
  globalThis.gc?.();
}

function fail(error: unknown): void {
  const { fix, at } = error instanceof DemoflyError ? error : { fix: undefined, at: undefined };
  const message = process.env.DEMOFLY_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error);
  report({ kind: 'error', message, fix, at, code: codeOf(error) });
}

process.on('message', (order: WorkerRequest) => void obey(order).catch(fail));
process.on('disconnect', () => {
  const exit = (): never => process.exit();
  void Promise.resolve(worker?.source)
    .then((source) => source?.close())
    .then(exit, exit);
});
