// One tiny real request to each service that the project is set up to use.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Model } from '../draft/model/client.js';
import { listDemoNames, openDemo, type Demo, type Project, type ProjectOptions } from '../project/demo.js';
import { loadSettings } from '../project/settings/index.js';
import { chooseBucket } from '../publish/publish.js';
import { tryBucket } from '../publish/s3.js';
import { DemoflyError } from '../util/errors.js';
import { hashOf } from '../util/hash.js';
import { silentReporter, type Reporter } from '../util/reporter.js';
import { seconds } from '../util/units.js';
import { soundLengthMs, type Sound } from '../audio/wav.js';
import { speakSample } from '../voice/catalogue.js';
import { chooseFallback, chooseNarrator, overlay, settled, type VoiceSettings } from '../voice/choose-voice.js';
import type { Voice } from '../voice/provider.js';
import { builtin } from '../voice/providers/builtin.js';
import { files } from '../voice/providers/files.js';
import { providerNamed } from '../voice/registry.js';
import { listen } from '../voice/word-times/whisper.js';
import type { Trial } from './checks.js';

const LINE = 'Ready now.';
const QUESTION = 'Answer with the JSON object {"ready": true}.';
const SCHEMA = {
  type: 'object',
  properties: { ready: { type: 'boolean' } },
  required: ['ready'],
  additionalProperties: false,
};

/** The settings of the project, or of one demo. */
interface Scope {
  source: VoiceSettings;
  projectRoot: string;
  cwd: string;
}

/** Trials with the same key would send the same request, so only one of them runs. */
type KeyedTrial = Trial & { key: unknown };

/** The line is English, whatever the demo's language. */
function speak({ source, projectRoot, cwd }: Scope, voice: Voice, reporter: Reporter): Promise<Sound> {
  const context = { projectRoot, cwd, ffmpeg: source.settings.ffmpeg, reporter };
  return speakSample({ ...source, lang: 'en' }, voice, LINE, context);
}

function voiceTrials(scope: Scope): KeyedTrial[] {
  const { settings } = scope.source;
  const narrator = chooseNarrator(scope.source).voice;
  const others = Object.values(settings.voices).map((written) => overlay(narrator, written));
  return [narrator, ...others, chooseFallback(scope.source)]
    .filter((voice): voice is Voice => voice !== undefined && ![builtin.name, files.name].includes(voice.provider))
    .flatMap((voice) => [voice, ...(providerNamed(voice.provider).laterVoices?.(settled(voice, 'en')) ?? [])])
    .map((voice) => ({
      name: `voice ${[voice.provider, voice.name, voice.model].filter(Boolean).join(':')}`,
      key: voice,
      async run(reporter) {
        for (const notice of providerNamed(voice.provider).notices?.(settled(voice, 'en')) ?? []) reporter.warn(notice);
        return `spoke ${seconds(soundLengthMs(await speak(scope, voice, reporter)))} of sound`;
      },
    }));
}

function modelTrials({ source }: Scope): KeyedTrial[] {
  const name = Model.of(source, undefined, silentReporter)?.name;
  if (!name) return [];
  const run = async (reporter: Reporter): Promise<string> => {
    const { connection } = Model.of(source, undefined, reporter)!;
    const { content, refusal } = await connection.complete([{ role: 'user', content: QUESTION }], 'ready', SCHEMA);
    if (/"ready"\s*:\s*true/.test(content)) return 'answered in JSON';
    throw new DemoflyError(`It answered "${(refusal ?? content).slice(0, 80)}", not the JSON that it was asked for.`, {
      fix: 'Choose another model with `draft.model`.',
    });
  };
  return [{ name: `model ${name}`, key: name, run }];
}

function whisperTrials(scope: Scope): KeyedTrial[] {
  const { aligner, whisper } = scope.source.settings;
  if (aligner !== 'whisper') return [];
  const run = async (reporter: Reporter): Promise<string> => {
    const sound = await speak(scope, { provider: builtin.name, speed: 1 }, silentReporter);
    // An empty cache, so that it really is asked.
    const cacheDir = mkdtempSync(join(tmpdir(), 'demofly-doctor-'));
    const request = {
      ...sound,
      words: [],
      aligner,
      whisper,
      projectRoot: scope.projectRoot,
      cacheDir,
      reporter,
      label: '',
    };
    const { heard } = await listen(request, 'en').finally(() => rmSync(cacheDir, { recursive: true, force: true }));
    return `heard "${heard.map(({ word }) => word.trim()).join(' ')}"`;
  };
  return [{ name: 'whisper', key: whisper, run }];
}

function bucketTrials({ source }: Scope): KeyedTrial[] {
  const bucket = chooseBucket(source);
  return bucket ? [{ name: `bucket ${bucket.name}`, key: bucket, run: () => tryBucket(bucket) }] : [];
}

/** A trial that reports why the real ones could not be listed. */
const failing = (name: string, error: unknown): KeyedTrial => ({
  name,
  key: String(error),
  run: () => Promise.reject(error as Error),
});

function listTrials(name: string, open: () => VoiceSettings & Partial<Pick<Demo, 'dir'>>, root: string): KeyedTrial[] {
  try {
    const source = open();
    const scope = { source, projectRoot: root, cwd: source.dir ?? root };
    return [voiceTrials, modelTrials, whisperTrials, bucketTrials].flatMap((list) => list(scope));
  } catch (error) {
    return [failing(name, error)];
  }
}

/** A trial of each voice, model and bucket in the settings of the project and of its demos. */
export function liveTrials(project: Project, options: ProjectOptions): Trial[] {
  const trials = [
    ...listTrials('project', () => loadSettings([project.settingsFile]), project.root),
    ...listDemoNames(project).flatMap((name) =>
      listTrials(`demo ${name}`, () => openDemo(name, options), project.root),
    ),
  ];
  return [...new Map(trials.map((trial) => [hashOf([trial.name, trial.key]), trial])).values()];
}
