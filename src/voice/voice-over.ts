import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { audibleSpan } from '../audio/level.js';
import { isVideoName, readSound } from '../audio/read.js';
import { trimToSpeech } from '../audio/speech-span.js';
import { encodeWav, soundLengthMs } from '../audio/wav.js';
import type { Demo } from '../project/demo.js';
import type { StoryScene } from '../story/types.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { readOwnJson, writeAtomic, writeJson } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import { allOrFirstError } from '../util/promises.js';
import type { Reporter } from '../util/reporter.js';
import type { Span } from '../util/units.js';
import { SpeechCache, speechKey } from './cache.js';
import { chooseFallback } from './choose-voice.js';
import { findRecording, missingRecording } from './providers/files.js';
import { providerNamed } from './registry.js';
import { fitRecording, joinUtterances, type Passage, type SceneSound } from './scene-sound.js';
import { fallbackMark, isRecorded } from './scene-state.js';
import { Speaker } from './speaker.js';
import { planSpeech, type PlanContext, type SpeechPlan } from './speech-plan.js';
import { StoredVoiceChoice } from './unnamed-voice.js';

const VERSION = 1;

/** Speaks a demo's scenes into their audio files, and remembers where the words fell. */
export class VoiceOver {
  private readonly demo: Demo;
  private readonly cache: SpeechCache;
  private readonly speaker: Speaker;
  private readonly unnamedVoice: StoredVoiceChoice;

  constructor(
    private readonly context: PlanContext & { demo: Demo },
    private readonly reporter: Reporter,
    force = false,
  ) {
    const { demo } = context;
    this.demo = demo;
    this.cache = new SpeechCache(join(demo.paths.build, 'speech'));
    const speaking = { projectRoot: demo.project.root, cwd: demo.dir, ffmpeg: demo.settings.ffmpeg, reporter };
    this.unnamedVoice = new StoredVoiceChoice(demo);
    this.speaker = new Speaker({ ...speaking, unnamedVoice: this.unnamedVoice }, this.cache, force);
  }

  /** Takes note of the speech that stays when only `todo` is written, so that what is new gets the same voice. */
  noteKeptSpeech(all: SpeechPlan[], todo: SpeechPlan[]): void {
    this.unnamedVoice.hasSpoken = all.some((plan) =>
      plan.utterances.some(
        ({ request }) => request.voice.unnamed && (!todo.includes(plan) || this.cache.get(speechKey(request))),
      ),
    );
  }

  /** Writes a scene's audio file. `spoken` is called after each utterance. For a recording, returns the stretch of it that the file stands for. */
  async write(scene: StoryScene, plan: SpeechPlan, spoken: () => void): Promise<Span | undefined> {
    const mark = fallbackMark(this.demo, scene.id);
    let sound: SceneSound;
    try {
      sound = await this.perform(plan, spoken);
      rmSync(mark, { force: true });
    } catch (error) {
      const fallback = error instanceof DemoflyError && chooseFallback(this.demo);
      if (!fallback) throw error;
      this.reporter.warn(
        `${scene.id} is spoken by the fallback voice (${fallback.provider}) for now. ${error.message}`,
      );
      writeJson(mark, { version: VERSION });
      sound = await this.perform(planSpeech(scene, this.context, fallback));
    }
    const wav = encodeWav(sound);
    if (sound.passages) writeJson(this.passagesFile(plan, hashOf(wav)), { version: VERSION, passages: sound.passages });
    writeAtomic(this.demo.paths.audio(scene.id), wav);
    return sound.fromMs === undefined
      ? undefined
      : { startMs: sound.fromMs, endMs: sound.fromMs + soundLengthMs(sound) };
  }

  /** Where the utterances lie in audio with this hash; undefined when someone else made it. */
  async locateUtterances(plan: SpeechPlan, audioHash: string): Promise<Passage[] | undefined> {
    const file = this.passagesFile(plan, audioHash);
    const kept = readOwnJson<{ version: number; passages: Passage[] }>(file);
    if (kept?.version === VERSION) return kept.passages;
    // The record may only be lost. Speech that is free or cached can be made again and compared.
    const free = plan.utterances.every(
      ({ request }) => !providerNamed(request.voice.provider).paid || this.cache.get(speechKey(request)),
    );
    if (!free || isRecorded(plan) || existsSync(fallbackMark(this.demo, plan.sceneId))) return undefined;
    const sound = await this.perform(plan).catch(() => undefined);
    if (!sound || hashOf(encodeWav(sound)) !== audioHash) return undefined;
    writeJson(file, { version: VERSION, passages: sound.passages });
    return sound.passages;
  }

  private passagesFile({ words }: SpeechPlan, audioHash: string): string {
    return join(this.demo.paths.build, 'speech', `${hashOf([audioHash, words.length])}.json`);
  }

  private async perform(plan: SpeechPlan, spoken?: () => void): Promise<SceneSound> {
    if (isRecorded(plan)) return this.readRecording(plan);
    // Requests under way are paid for, so they are awaited and cached even when another has failed.
    const sounds = await allOrFirstError(
      plan.utterances.map(({ request }) => this.speaker.speak(request).finally(spoken)),
    );
    return joinUtterances(plan, sounds);
  }

  private async readRecording(plan: SpeechPlan): Promise<SceneSound> {
    const file = findRecording(this.demo, plan.sceneId);
    if (!file) throw missingRecording(this.demo, plan.sceneId);
    const whole = await readSound(file, this.demo.settings.ffmpeg);
    // A sound file is taken as its maker edited it. A video comes straight from a camera.
    const recording = isVideoName(file) ? trimToSpeech(whole) : { ...whole, fromMs: 0 };
    if (!recording || !audibleSpan(recording)) {
      throw new InputError('This recording is silent.', {
        at: { file },
        fix: 'Check the microphone, and record it again.',
      });
    }
    return fitRecording(plan, recording);
  }
}
