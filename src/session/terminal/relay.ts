import { setTimeout as sleep } from 'node:timers/promises';
import type { Shell } from '../../scenes/terminal/shell.js';
import { InputReader, type Input } from './input.js';
import type { CommandLog } from './log.js';

const POLL_MS = 5;
/** Output that has stopped for this long is whole. */
const ECHO_MS = 30;
/** A program that has left the cursor after some text for this long is asking a question. */
const QUESTION_MS = 400;
/** Keys that came with a command are held back for at most this long. */
const HELD_MS = 5000;

/** Passes the keyboard to the shell until that ends. Returns whether any input had no step to stand for it. */
export async function relayKeys(shell: Shell, log: CommandLog): Promise<boolean> {
  const { stdin } = process;
  const reader = new InputReader(!stdin.isTTY);
  const queue: Input[] = [];
  let [closed, lost] = [false, false];
  let wake: (() => void) | undefined;

  const quietMs = (): number => performance.now() - Math.max(shell.heardAt, shell.sentAt);
  const until = async (done: () => boolean, limitMs: number): Promise<void> => {
    for (const end = performance.now() + limitMs; !shell.exited && !done() && performance.now() < end;)
      await sleep(POLL_MS);
  };
  const hasPrompt = (): boolean => log.atPrompt && log.line !== '' && quietMs() >= ECHO_MS;
  const wantsKeys = (): boolean =>
    hasPrompt() ||
    (shell.heardAt > shell.sentAt && quietMs() >= QUESTION_MS && (shell.emulator.isAlternate || log.line !== ''));

  const onData = (chunk: string): void => {
    for (const input of reader.read(chunk)) {
      lost ||= input.lost === true;
      // A program may be waiting for the terminal's answer, so that goes ahead of any keys.
      if (input.key ?? input.text ?? /\[20[01]~/.exec(input.data)) queue.push(input);
      else shell.write(input.data);
    }
    wake?.();
  };
  const onEnd = (): void => {
    closed = true;
  };
  stdin.setRawMode?.(true);
  stdin.setEncoding('utf8').on('data', onData).on('end', onEnd).on('error', onEnd);
  try {
    await until(hasPrompt, HELD_MS);
    while (!shell.exited) {
      const input = queue.shift();
      if (!input) {
        if (closed && wantsKeys()) break;
        await new Promise<void>((resolve) => setTimeout((wake = resolve), 50));
        continue;
      }
      // The screen must show the whole line before Enter sends it off.
      if (input.key === 'Enter') await until(() => quietMs() >= (shell.heardAt > shell.sentAt ? ECHO_MS : 150), 300);
      if (input.key ?? input.text) log.press(input);
      shell.send(input.data);
      // Pasted or piped lines go one by one, as a person would type them.
      if (queue.length === 0) continue;
      if (input.key === 'Enter')
        await until(() => wantsKeys() || queue.some(({ key }) => key === 'Control+c'), HELD_MS);
      else if (input.key) await until(() => quietMs() >= (input.key === 'Escape' ? 120 : ECHO_MS), 200);
    }
  } finally {
    stdin.off('data', onData).off('end', onEnd).pause();
    if (stdin.isTTY && !closed) stdin.setRawMode(false);
  }
  return lost;
}
