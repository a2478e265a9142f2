import { parentPort, workerData } from 'node:worker_threads';
import { shareEngine } from './engine.js';
import { fliteSpeak, type FliteOptions } from './speak.js';

shareEngine(workerData as WebAssembly.Module);
parentPort!.on('message', ({ words, options }: { words: string[]; options: FliteOptions }) => {
  const speech = fliteSpeak(words, options);
  parentPort!.postMessage(speech, [speech.samples.buffer as ArrayBuffer]);
});
