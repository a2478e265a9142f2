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
    .option('--voice <name>', 'the voice, such as rms or openai:marin; `demofly voices` lists them')
    .option('--provider <name>', 'where the voice comes from: builtin, kokoro, openai, elevenlabs, files or command')
    .option('--speed <factor>', 'speaking speed, 0.5 to 2')
    .option('--lang <code>', 'use the translation in narration.<code>.md')
    .option('--variant <name>', 'only this variant; the name "default" means the demo itself')
    .option('--aligner <name>', 'finds when each word is spoken, if the voice does not report it: builtin or whisper')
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
