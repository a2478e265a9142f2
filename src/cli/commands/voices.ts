import { join, resolve } from 'node:path';
import { InputError } from '../../util/errors.js';
import { shownPath, writeAtomic } from '../../util/files.js';
import { didYouMean } from '../../util/suggest.js';
import type { VoiceSettings } from '../../voice/choose-voice.js';
import type { SpeakerContext } from '../../voice/speaker.js';
import type { Project } from '../../project/demo.js';
import type { CommandSpec, Invocation, Outcome } from '../command.js';

interface Flags {
  provider?: string;
  demo?: string;
  speed?: string;
  lang?: string;
  text?: string;
  out?: string;
}

/** The project, or the demo that `--demo` names. */
interface Scope {
  project: Project;
  casting: VoiceSettings;
  settingsFile: string;
  context: SpeakerContext;
}

type Action = (names: string[], flags: Flags, scope: Scope) => Promise<Outcome>;

const SAMPLE = 'Forty invoices, one afternoon. Start a batch, give it a name, and go home.';

async function loadScope({ flags, reporter }: Invocation<Flags>): Promise<Scope> {
  const { findProject, openDemo } = await import('../../project/demo.js');
  const { loadSettings } = await import('../../project/settings/index.js');
  const settings = { voice: { speed: flags.speed }, language: flags.lang };
  const demo = flags.demo === undefined ? undefined : openDemo(flags.demo, { dir: flags.dir, settings });
  const project = findProject({ dir: flags.dir });
  const casting = demo ?? loadSettings([project.settingsFile], settings);
  const context = {
    projectRoot: project.root,
    cwd: demo?.dir ?? project.root,
    ffmpeg: casting.settings.ffmpeg,
    reporter,
  };
  return { project, casting, context, settingsFile: demo?.paths.settings ?? project.settingsFile };
}

const list: Action = async ([only], flags, { casting, context }) => {
  const { listVoices } = await import('../../voice/catalogue.js');
  const { chooseVoice } = await import('../../voice/choose-voice.js');
  const providers = await listVoices(casting, context, only ?? flags.provider);
  let current: { provider: string; name?: string } | undefined;
  try {
    const { provider, name } = chooseVoice(casting);
    current = { provider, name };
  } catch {
    // The list is what someone with a wrong voice in their settings needs.
  }
  const lines = providers.flatMap(({ provider, summary, voices }) => [
    `${provider}: ${summary}`,
    ...voices.map(({ name, description = '' }) => {
      const mark = provider === current?.provider && name === current.name ? '*' : ' ';
      return `  ${mark} ${name.padEnd(12)} ${description}`.trimEnd();
    }),
  ]);
  const next = 'Hear one with `demofly voices sample <name>`, and keep it with `demofly voices select <name>`.';
  return { json: { ok: true, current, providers }, text: [...lines, '', next].join('\n') };
};

const sample: Action = async (names, flags, { project, casting, context }) => {
  if (flags.out && (names.length > 1 || !/\.wav$/i.test(flags.out))) {
    throw new InputError('--out takes one voice and a name that ends in .wav.', {
      fix: 'Leave it out to keep several samples.',
    });
  }
  const { speakSample, voiceMeant } = await import('../../voice/catalogue.js');
  const { SpeechCache } = await import('../../voice/cache.js');
  const { encodeWav } = await import('../../audio/wav.js');
  const folder = join(project.demosDir, '.tmp', 'voices');
  const samples = [];
  for (const written of names.length > 0 ? names : [undefined]) {
    const voice = voiceMeant(casting, written, flags.provider);
    const { provider, name } = voice;
    const sound = await speakSample(
      casting,
      voice,
      flags.text ?? SAMPLE,
      context,
      new SpeechCache(join(folder, 'speech')),
    );
    const stem = [provider, name]
      .filter(Boolean)
      .join('-')
      .replace(/[^\p{L}\p{N}_-]+/gu, '-');
    const file = flags.out ? resolve(flags.out) : join(folder, `${stem}.wav`);
    writeAtomic(file, encodeWav(sound));
    samples.push({ provider, name, file: shownPath(file) });
  }
  return { json: { ok: true, samples }, text: samples.map(({ file }) => `Wrote ${file}`).join('\n') };
};

const select: Action = async (names, flags, { casting, settingsFile }) => {
  if (names.length > 2 || names.length + Number(Boolean(flags.provider)) === 0 || flags.lang) {
    throw new InputError(
      flags.lang ? 'A voice for one language goes under `voices` in the settings.' : 'Say which one voice to select.',
      {
        fix: 'For example: demofly voices select rms, or demofly voices select openai:marin',
      },
    );
  }
  const { voiceMeant } = await import('../../voice/catalogue.js');
  const { demoLanguage, settled } = await import('../../voice/choose-voice.js');
  const { saveVoice } = await import('../../voice/save-voice.js');
  const voice = voiceMeant(casting, names.join(':') || undefined, flags.provider);
  const { provider, name } = settled(voice, demoLanguage(casting));
  saveVoice(settingsFile, { provider, name: voice.name, speed: flags.speed ? voice.speed : undefined });
  const file = shownPath(settingsFile);
  return {
    json: { ok: true, provider, name, file },
    text: `The voice in ${file} is now ${[provider, name].filter(Boolean).join(':')}.`,
  };
};

const install: Action = async (names, _flags, { project, context }) => {
  if (names.join().toLowerCase() !== 'kokoro') {
    throw new InputError('Only kokoro needs installing.', { fix: 'Run: demofly voices install kokoro' });
  }
  const { installKokoro } = await import('../../voice/install.js');
  const { provider, name } = await installKokoro(project, context.reporter);
  const file = shownPath(project.settingsFile);
  return { json: { ok: true, provider, name, file }, text: `Kokoro is ready, and ${file} makes it the default voice.` };
};

const ACTIONS = new Map(Object.entries({ list, sample, select, install }));

const voices: CommandSpec<Flags> = {
  summary: 'List, hear, choose and install voices',
  group: 'Set up',
  define(command) {
    command
      .argument('[action]', 'list (the default), sample, select or install')
      .argument('[names...]', 'a provider, or voices such as rms or openai:marin')
      .option('--provider <name>', 'the provider that the names belong to')
      .option('--demo <name>', "use and change this demo's settings, not the project's")
      .option('--speed <factor>', 'from 0.5 to 2')
      .option('--lang <code>', 'the language of the sample')
      .option('--text <words>', 'what the sample says')
      .option('--out <file>', 'where the sample goes');
  },
  async run(invocation) {
    const [written = 'list', ...names] = invocation.args.filter((arg) => arg !== undefined);
    const action = ACTIONS.get(written.toLowerCase());
    if (!action)
      throw new InputError(`"${written}" is not something voices does.`, {
        fix: didYouMean(written, [...ACTIONS.keys()]),
      });
    return action(names, invocation.flags, await loadScope(invocation));
  },
};

export default voices;
