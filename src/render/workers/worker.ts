// The program of one lane: it paints and encodes the chunks it is sent, and ends when its parent lets go.
import { DemoflyError, codeOf, messageOf } from '../../util/errors.js';
import type { FrameSource, LaneOrder, LaneReport, LaneSetup } from './pool.js';
import { startEncoder } from '../video/encoder.js';
import { writeChunk } from '../video/stream.js';

const report = (message: LaneReport): void => void process.send?.(message, undefined, undefined, () => undefined);
let lane: { setup: LaneSetup; source: Promise<FrameSource> };

async function openSource({ film, remotion }: LaneSetup): Promise<FrameSource> {
  return remotion
    ? (await import('../remotion/source.js')).remotionSource(film, remotion)
    : (await import('../native/source.js')).nativeSource(film);
}

async function obey(order: LaneOrder): Promise<void> {
  if (order.kind === 'setup') {
    lane = { setup: order.setup, source: openSource(order.setup) };
    await lane.source;
    return;
  }
  const encoder = startEncoder(lane.setup.encoding);
  const source = await lane.source;
  await source.render(order.frames, async (frame) => {
    await encoder.write(frame);
    report({ kind: 'frame' });
  });
  writeChunk(order.file, await encoder.finish(order.holds));
  report({ kind: 'chunk' });
  globalThis.gc?.();
}

function fail(error: unknown): void {
  const { fix, at } = error instanceof DemoflyError ? error : { fix: undefined, at: undefined };
  const message = process.env.DEMOFLY_DEBUG && error instanceof Error ? String(error.stack) : messageOf(error);
  report({ kind: 'error', message, fix, at, code: codeOf(error) });
}

process.on('message', (order: LaneOrder) => void obey(order).catch(fail));
process.on('disconnect', () => {
  const exit = (): never => process.exit();
  void Promise.resolve(lane?.source)
    .then((source) => source?.close())
    .then(exit, exit);
});
