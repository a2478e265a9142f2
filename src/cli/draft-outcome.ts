import type { CreateResult } from '../draft/types.js';
import { shownPath } from '../util/files.js';
import { seconds } from '../util/units.js';
import type { Outcome } from './command.js';

export const MODEL_HELP =
  'the language model; claude, codex or gemini for that command-line agent; or "none" for a simple tour';
export const ALLOW_WRITES_FLAG = ['--allow-writes', "let a model's steps save data in the app without asking"] as const;

export const canAsk = (json?: boolean): boolean => process.stdin.isTTY && process.stderr.isTTY && !json;

/** Asks in the terminal. Ending the input is a no. */
export async function askYesOrNo(question: string, byDefault: boolean): Promise<boolean> {
  const { createInterface } = await import('node:readline');
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  prompt.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  const answer = await new Promise<string>((resolve) => {
    prompt.on('close', () => resolve('no')).question(`${question} [${byDefault ? 'Y/n' : 'y/N'}] `, resolve);
  });
  prompt.close();
  return answer.trim() === '' ? byDefault : /^y(?:es)?$/i.test(answer.trim());
}

export const askAboutWrites = (request: string): Promise<boolean> =>
  askYesOrNo(
    `The draft would write to the app (${request}), and there is no \`before\` command to undo it.\nAllow its writes?`,
    false,
  );

/** What `create` and `approve` print: the video, or else what comes next. */
export async function draftOutcome(result: CreateResult, dir?: string): Promise<Outcome> {
  const { name, video, durationMs = 0, drafted } = result;
  const { phase, next, findings } = (await import('../pipeline/status.js')).status(name, { dir });
  const advice =
    drafted.length > 0
      ? [`This is a first cut. Edit narration.md or actions.yaml, then run: demofly generate ${name}`]
      : [];
  const lines = video
    ? [`${shownPath(video)} (${seconds(durationMs)})`, ...advice]
    : [`Next: ${next.summary}`, `  ${next.command ?? ''}`];
  return { json: { ...result, phase, next, findings }, text: lines.join('\n').trimEnd() };
}
