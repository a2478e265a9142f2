import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Demo } from '../project/demo.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { readOwnJson, writeAtomic, writeJson } from '../util/files.js';
import { hashOf } from '../util/hash.js';
import type { Reporter } from '../util/reporter.js';
import type { StoryScene } from '../story/types.js';
import { SpeechCache, speechKey } from './cache.js';
import { fallbackOf } from './choose-voice.js';
import { missingRecording, recordingOf } from './providers/files.js';
import { providerNamed } from './registry.js';
import { fitRecording, joinUtterances, type Passage, type SceneSound } from './scene-sound.js';
import { fallbackMark, isRecorded } from './scene-state.js';
import { scriptOf, type SceneScript, type Telling } from './speech-plan.js';
import { audibleSpan } from '../audio/level.js';
import { readSound } from '../audio/read.js';
import { encodeWav } from '../audio/wav.js';
import { Speaker } from './speaker.js';

const VERSION = 1;

/** Speaks a demo's scenes into their audio files, and remembers where the words fell. */
export class VoiceOver {
  private readonly demo: Demo;
  private readonly cache: SpeechCache;
  private readonly speaker: Speaker;

  constructor(
    private readonly telling: Telling & { demo: Demo },
    private readonly reporter: Reporter,
    force = false,
  ) {
    const { demo } = telling;
    this.demo = demo;
    this.cache = new SpeechCache(join(demo.paths.build, 'speech'));
    const context = { projectRoot: demo.project.root, cwd: demo.dir, ffmpeg: demo.settings.ffmpeg, reporter };
    this.speaker = new Speaker(context, this.cache, force);
  }

  /** Writes a scene's audio file. `spoken` is called after each utterance. */
  async write(scene: StoryScene, script: SceneScript, spoken: () => void): Promise<void> {
    const mark = fallbackMark(this.demo, scene.id);
    let sound: SceneSound;
    try {
      sound = await this.perform(script, spoken);
      rmSync(mark, { force: true });
    } catch (error) {
      const fallback = error instanceof DemoflyError && fallbackOf(this.demo);
      if (!fallback) throw error;
      this.reporter.warn(
        `${scene.id} is spoken by the fallback voice (${fallback.provider}) for now. ${error.message}`,
      );
      writeJson(mark, { version: VERSION });
      sound = await this.perform(scriptOf(scene, this.telling, fallback));
    }
    const wav = encodeWav(sound);
    if (sound.passages)
      writeJson(this.passagesFile(script, hashOf(wav)), { version: VERSION, passages: sound.passages });
    writeAtomic(this.demo.paths.audio(scene.id), wav);
  }

  /** Where the utterances lie in audio with this hash; undefined when someone else made it. */
  async passagesOf(script: SceneScript, audioHash: string): Promise<Passage[] | undefined> {
    const file = this.passagesFile(script, audioHash);
    const kept = readOwnJson<{ version: number; passages: Passage[] }>(file);
    if (kept?.version === VERSION) return kept.passages;
    // The record may only be lost. Speech that is free or cached can be made again and compared.
    const free = script.utterances.every(
      ({ request }) => !providerNamed(request.voice.provider).paid || this.cache.get(speechKey(request)),
    );
    if (!free || isRecorded(script) || existsSync(fallbackMark(this.demo, script.sceneId))) return undefined;
    const sound = await this.perform(script).catch(() => undefined);
    if (!sound || hashOf(encodeWav(sound)) !== audioHash) return undefined;
    writeJson(file, { version: VERSION, passages: sound.passages });
    return sound.passages;
  }

  private passagesFile({ words }: SceneScript, audioHash: string): string {
    return join(this.demo.paths.build, 'speech', `${hashOf([audioHash, words.length])}.json`);
  }

  private async perform(script: SceneScript, spoken?: () => void): Promise<SceneSound> {
    if (isRecorded(script)) return this.readRecording(script);
    // Requests under way are paid for, so they are awaited and cached even when another has failed.
    const results = await Promise.allSettled(
      script.utterances.map(({ request }) => this.speaker.speak(request).finally(spoken)),
    );
    const sounds = results.map((result) => {
      if (result.status === 'rejected') throw result.reason;
      return result.value;
    });
    return joinUtterances(script, sounds);
  }

  private async readRecording(script: SceneScript): Promise<SceneSound> {
    const file = recordingOf(this.demo, script.sceneId);
    if (!file) throw missingRecording(this.demo, script.sceneId);
    const recording = await readSound(file, this.demo.settings.ffmpeg);
    if (!audibleSpan(recording)) {
      throw new InputError('This recording is silent.', {
        at: { file },
        fix: 'Check the microphone, and record it again.',
      });
    }
    return fitRecording(script, recording);
  }
}
