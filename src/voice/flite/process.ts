import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../util/errors.js';
import { packageFile } from '../../util/files.js';
import { fliteFile } from './engine.js';
import type { FliteOptions, FliteSpeech } from './speak.js';

export interface FliteOrder {
  id: number;
  words: string[];
  options: FliteOptions;
}

export type FliteReply = { id: number } & ({ speech: FliteSpeech } | { error: string });

// Threads that share one compiled engine also share the work of optimising it.
const engine = WebAssembly.compile(readFileSync(fliteFile()));
const idle: Worker[] = [];

/** There are as many threads as sentences under way. */
async function speak({ id, words, options }: FliteOrder): Promise<FliteReply> {
  try {
    const worker = idle.pop() ?? new Worker(packageFile('dist/voice/flite/worker.js'), { workerData: await engine });
    worker.postMessage({ words, options });
    const [speech] = (await once(worker, 'message')) as [FliteSpeech];
    idle.push(worker);
    return { id, speech };
  } catch (error) {
    return { id, error: messageOf(error) };
  }
}

process.on('message', (order: FliteOrder) => void speak(order).then((reply) => process.send!(reply)));
process.on('disconnect', () => process.exit());
