import type { Command } from 'commander';
import type { DemoOptions } from '../project/demo.js';
import type { SettingsInput } from '../project/settings/index.js';

/** Flags that stand in for a demo's settings, for one run. */
export interface DemoFlags {
  dir?: string;
  lang?: string;
  voice?: string;
  provider?: string;
  speed?: string;
  aligner?: string;
  renderer?: string;
  format?: string;
  variant?: string;
  baseUrl?: string;
}

export function defineDemoFlags(command: Command): Command {
  return command
    .option('--voice <name>', 'the voice')
    .option('--provider <name>', 'who speaks: builtin, kokoro, openai, elevenlabs, files or command')
    .option('--speed <factor>', 'speaking speed, 0.5 to 2')
    .option('--lang <code>', 'tell the story from narration.<code>.md')
    .option('--variant <name>', 'one of the variants in its settings; default is the demo itself')
    .option('--aligner <name>', 'how words are timed when the voice does not say: builtin or whisper')
    .option('--renderer <name>', 'native or remotion')
    .option('--format <list>', 'outputs, such as mp4,gif,9:16');
}

export const BASE_URL_FLAG = ['--base-url <url>', 'open this deployment of the app in place of `url`'] as const;

export function readDemoFlags({
  dir,
  variant = 'default',
  baseUrl,
  lang,
  voice: name,
  provider,
  speed,
  aligner,
  renderer,
  format,
}: DemoFlags): DemoOptions {
  const voice = [name, provider, speed].some((value) => value !== undefined) ? { name, provider, speed } : undefined;
  return {
    dir,
    lang,
    variant,
    baseUrl,
    settings: { voice, aligner, renderer, format: format?.split(',') } as SettingsInput,
  };
}
