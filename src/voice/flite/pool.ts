import type { ChildProcess } from 'node:child_process';
import { offlineEnvironment, startChild } from '../../util/children.js';
import { DemoflyError } from '../../util/errors.js';
import { packageFile } from '../../util/files.js';
import type { FliteOrder, FliteReply } from './process.js';
import type { FliteOptions, FliteSpeech } from './speak.js';

const IDLE_MS = 150;

interface Host {
  child: ChildProcess;
  waiting: Map<number, (reply: FliteReply) => void>;
  idle?: NodeJS.Timeout;
}

let current: Host | undefined;
let nextId = 0;

function startHost(): Host {
  const child = startChild(process.execPath, [packageFile('dist/voice/flite/process.js')], {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    env: offlineEnvironment(),
    serialization: 'advanced',
  });
  const host: Host = { child, waiting: new Map() };
  const ended = (): void => {
    if (current === host) current = undefined;
    for (const [id, settle] of host.waiting) settle({ id, error: 'its process ended.' });
  };
  child
    .on('message', (reply: FliteReply) => host.waiting.get(reply.id)?.(reply))
    .on('exit', ended)
    .on('error', ended);
  return host;
}

function dismiss(host: Host): void {
  if (current === host) current = undefined;
  host.child.kill('SIGKILL');
}

/** `fliteSpeak` in another process, which ends when idle and so gives its memory back to recording and rendering. */
export function fliteSpeakAside(words: string[], options: FliteOptions, signal?: AbortSignal): Promise<FliteSpeech> {
  const host = (current ??= startHost());
  const order: FliteOrder = { id: nextId++, words, options };
  clearTimeout(host.idle);
  return new Promise((resolve, reject) => {
    const abort = (): void => settle({ id: order.id, error: 'it ran out of time.' });
    const settle = (reply: FliteReply): void => {
      signal?.removeEventListener('abort', abort);
      host.waiting.delete(order.id);
      if (host.waiting.size === 0) host.idle = setTimeout(dismiss, IDLE_MS, host);
      if ('speech' in reply) resolve(reply.speech);
      else
        reject(
          signal?.aborted
            ? (signal.reason as Error)
            : new DemoflyError(`The built-in voice failed: ${reply.error}`, { fix: 'Run again to resume.' }),
        );
    };
    signal?.addEventListener('abort', abort);
    host.waiting.set(order.id, settle);
    host.child.send(order, () => undefined);
  });
}
