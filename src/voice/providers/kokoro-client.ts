import type { ChildProcess } from 'node:child_process';
import { on } from 'node:events';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { startChild, stopChild } from '../../util/children.js';
import { DemoflyError, messageOf } from '../../util/errors.js';
import { packageFile } from '../../util/files.js';
import { checkVersion, resolveOptional } from '../../util/optional.js';
import type { Progress } from '../../util/reporter.js';
import type { ProviderContext } from '../provider.js';
import type { Sound } from '../../audio/wav.js';
import type { KokoroReply, KokoroRequest } from './kokoro-process.js';

const IDLE_MS = 1500;
const INSTALL = 'Run: demofly voices install kokoro';

const idle = new Map<ChildProcess, NodeJS.Timeout>();

/** Where the package and its model are kept, for all of a user's projects. */
export function kokoroHome(): string {
  const { DEMOFLY_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(DEMOFLY_CACHE || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'demofly'), 'kokoro');
}

/** The project's own kokoro-js, or the one that demofly installed. */
export function findKokoro(projectRoot: string): string | undefined {
  return resolveOptional('kokoro-js', projectRoot) ?? resolveOptional('kokoro-js', kokoroHome());
}

/** The model runs in its own process: it blocks its thread, and brings a second copy of native libraries we use. */
function take(entry: string): ChildProcess {
  const args = [packageFile('dist/voice/providers/kokoro-process.js'), entry, kokoroHome()];
  for (const [child, timer] of idle) {
    if (!child.connected || child.spawnargs.slice(1).join() !== args.join()) continue;
    clearTimeout(timer);
    idle.delete(child);
    child.ref();
    child.channel?.ref();
    return child;
  }
  const child = startChild(process.execPath, args, {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    serialization: 'advanced',
  });
  child.on('error', () => undefined);
  child.on('exit', (code, signal) => child.emit('error', new Error(`its process ended (${signal ?? code})`)));
  return child;
}

function release(child: ChildProcess): void {
  const stop = (): void => {
    idle.delete(child);
    void stopChild(child, 0);
  };
  idle.set(child, setTimeout(stop, IDLE_MS).unref());
  child.unref();
  child.channel?.unref();
}

/** Speaks with Kokoro, fetching its model first if that is missing. */
export async function askKokoro(
  request: KokoroRequest,
  { projectRoot, reporter, signal }: ProviderContext,
): Promise<Sound> {
  const entry = findKokoro(projectRoot);
  if (!entry)
    throw new DemoflyError('The kokoro voice needs the package kokoro-js, which is not installed.', { fix: INSTALL });
  checkVersion('kokoro-js', entry, 'The kokoro voice');
  const child = take(entry);
  let progress: Progress | undefined;
  try {
    child.send(request);
    const replies = on(child, 'message', { signal }) as AsyncIterableIterator<[KokoroReply]>;
    for await (const [reply] of replies) {
      if ('error' in reply) throw new Error(reply.error);
      if ('samples' in reply) {
        release(child);
        return reply;
      }
      progress ??= reporter.progress('Fetching the Kokoro model');
      progress.update(reply.fetched);
    }
    throw new Error('it gave no answer');
  } catch (error) {
    await stopChild(child, 0);
    throw new DemoflyError(`Kokoro failed: ${messageOf(error)}`, {
      fix: `Check that huggingface.co (or the mirror in HF_ENDPOINT) can be reached. ${INSTALL}`,
    });
  } finally {
    progress?.done();
  }
}
