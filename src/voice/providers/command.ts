import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { DemoflyError, InputError, messageOf } from '../../util/errors.js';
import { redact } from '../../util/secrets.js';
import { didYouMean } from '../../util/suggest.js';
import type { ProviderContext, SpeechRequest, Voice, VoiceProvider } from '../provider.js';
import { MAX_ANSWER_BYTES } from '../../util/service.js';

const PLACEHOLDERS = ['text', 'textFile', 'output', 'voice', 'speed', 'lang'];
const PLACEHOLDER = /(?<!\$)\{([a-z]+)\}/gi;
const EXAMPLE = 'command: espeak-ng --stdin -w {output}';
const NO_SHELL = 'For a pipeline, write [sh, -c, "…"] and read the text from stdin or "$DEMOFLY_TEXT".';
/** The voice's own time-out comes first, through the signal. */
const LAST_RESORT_MS = 3_600_000;

/** Splits a command at spaces outside quotes. No shell is involved. */
function commandArguments({ command = [] }: Voice): string[] {
  if (typeof command !== 'string') return command;
  return (command.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((argument) => {
    if (/^(\|\|?|&&|;|\d?>.*|<.*)$/.test(argument)) {
      throw new InputError(`voice.command is not run by a shell, so "${argument}" would not work.`, { fix: NO_SHELL });
    }
    return argument.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');
  });
}

function check(voice: Voice): void {
  const all = commandArguments(voice);
  if (all.length === 0)
    throw new InputError('The command provider needs voice.command.', { fix: `Add, say, ${EXAMPLE}` });
  for (const [i, argument] of all.entries()) {
    const names = [...argument.matchAll(PLACEHOLDER)].map((match) => match[1]!);
    const unknown = /\s/.test(argument) ? undefined : names.find((name) => !PLACEHOLDERS.includes(name));
    if (unknown)
      throw new InputError(`voice.command has the unknown placeholder {${unknown}}.`, {
        fix: didYouMean(unknown, PLACEHOLDERS),
      });
    // Inside a longer argument, such as a shell script, narration could be taken for code.
    const asScript = i === 1 + all.findIndex((each) => /^[-/]\w?c$/.test(each)) && /(sh|cmd)(\.exe)?$/.test(all[0]!);
    if (names.includes('text') && (i === 0 || asScript || !/^(-[\w-]+=)?\{text\}$/.test(argument))) {
      throw new InputError('{text} must be an argument of its own in voice.command.', { fix: NO_SHELL });
    }
  }
}

async function run({ text, voice, lang }: SpeechRequest, context: ProviderContext, folder: string): Promise<Buffer> {
  const { finish, startChild, stopChild } = await import('../../util/children.js');
  const [output, textFile] = [join(folder, 'speech.wav'), join(folder, 'text.txt')];
  writeFileSync(textFile, `${text}\n`);
  const values = new Map(
    // A space keeps text that starts with a dash from being read as an option.
    Object.entries({
      text: text.replace(/^-/, ' -'),
      textFile,
      output,
      voice: voice.name ?? '',
      speed: `${voice.speed}`,
      lang,
    }),
  );
  const [program = '', ...rest] = commandArguments(voice).map((argument) =>
    argument.replace(PLACEHOLDER, (all, name: string) => values.get(name) ?? all),
  );
  const env = { ...process.env, DEMOFLY_TEXT: text, DEMOFLY_OUTPUT: output };
  const child = startChild(program, rest, { cwd: context.cwd, env, stdio: 'pipe' });
  context.signal.addEventListener('abort', () => void stopChild(child, 0));
  const printed: Buffer[] = [];
  let size = 0;
  child.stdout?.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size > MAX_ANSWER_BYTES) void stopChild(child, 0);
    else printed.push(chunk);
  });
  const finished = finish(child, LAST_RESORT_MS);
  child.stdin?.end(`${text}\n`);
  const { code, signal, stderr } = await finished.catch((error: unknown) => {
    throw new DemoflyError(`The voice command "${program}" could not start: ${messageOf(error)}`, {
      fix: "Install it, or give its path from the demo's folder in voice.command.",
    });
  });
  if (code !== 0) {
    const how = signal ? `was stopped by ${signal}` : `exited with code ${code}`;
    throw new DemoflyError(redact(`The voice command "${program}" ${how}.\n${stderr.slice(-600)}`.trim()), {
      fix: 'Check voice.command.',
    });
  }
  return existsSync(output) ? readFileSync(output) : Buffer.concat(printed);
}

export const command: VoiceProvider = {
  name: 'command',
  summary: 'Any program that turns text into a sound file, such as Piper, say or espeak-ng',
  concurrency: Math.min(2, availableParallelism()),
  check,
  async speak(request, context) {
    const { decodeSound, inScratch } = await import('../../audio/read.js');
    const sound = await decodeSound(await inScratch((folder) => run(request, context, folder)), context.ffmpeg);
    if (sound) return sound;
    throw new DemoflyError('The voice command wrote no sound that can be read.', {
      fix: `Have it write a sound file to {output} or to stdout, as in ${EXAMPLE}`,
    });
  },
};
