import { copyFileSync, existsSync, readdirSync, statSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { levelSpeech } from '../../audio/level.js';
import { isVideoName, readSound } from '../../audio/read.js';
import { trimToSpeech } from '../../audio/speech-span.js';
import { encodeWav } from '../../audio/wav.js';
import type { Demo } from '../../project/demo.js';
import { readNarration } from '../../story/read.js';
import { wordsOf } from '../../story/words.js';
import { InputError } from '../../util/errors.js';
import { portablePath, produce, writeAtomic } from '../../util/files.js';
import { isRecordingName, listRecordings, recordingsFolder } from '../../voice/providers/files.js';
import { hasVoiceOverride } from '../../voice/scene-state.js';
import type { ReadingEdit } from '../protocol.js';
import type { Move, Plan } from './source-file.js';
import { YamlEdit } from './yaml-edit.js';

/** There is nothing in the recording to keep. */
export class UselessReadingError extends InputError {}

/** Readings that are not in use lie here, as `<scene>.<number>.<type>`. None is ever deleted. */
const earlierFolder = (demo: Demo): string => join(recordingsFolder(demo), 'earlier');
const readingNumber = (file: string): number => Number(basename(file).split('.')[1]);

/** Newest first. */
export function earlierReadings(demo: Demo, sceneId: string): string[] {
  const folder = earlierFolder(demo);
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.startsWith(`${sceneId}.`) && readingNumber(name) > 0 && isRecordingName(name))
    .map((name) => join(folder, name))
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
}

function freePlace(demo: Demo, sceneId: string, ending: string, skipped = 0): string {
  const number = Math.max(0, ...earlierReadings(demo, sceneId).map(readingNumber)) + 1 + skipped;
  return join(earlierFolder(demo), `${sceneId}.${number}${ending}`);
}

function checkIsSpoken(demo: Demo, sceneId: string): void {
  const scene = readNarration(demo.paths.narration).scenes.find(({ id }) => id === sceneId);
  if (!scene || wordsOf(scene).length === 0) throw new InputError(`Nothing is said in a scene "${sceneId}".`);
}

/**
 * Keeps what the browser recorded among the scene's earlier readings, and returns its name there. Sound is saved
 * trimmed and levelled. A video is saved as it came, and is trimmed when it is used, as any video in voice/ is.
 */
export async function storeReading(
  demo: Demo,
  { sceneId, container, camera }: ReadingEdit & { kind: 'add-reading' },
  upload: string,
): Promise<string> {
  checkIsSpoken(demo, sceneId);
  const whole = await readSound(upload, demo.settings.ffmpeg).catch(() => {
    throw new InputError('The recording cannot be read.', { fix: 'Read the scene again.' });
  });
  const speech = trimToSpeech(whole);
  if (!speech) {
    throw new UselessReadingError('No speech was heard, so nothing was changed.', {
      fix: 'Check that the level moves while you speak, and read the scene again.',
    });
  }
  const file = freePlace(demo, sceneId, camera ? `.${container}` : '.wav');
  if (camera) await produce(file, async (draft) => copyFileSync(upload, draft));
  else {
    levelSpeech(speech);
    writeAtomic(file, encodeWav(speech));
  }
  return basename(file);
}

/** Puts a scene's reading aside, and the earlier one with this name, if any, in its place. */
export function planReading(demo: Demo, sceneId: string, name: string | undefined): Plan {
  checkIsSpoken(demo, sceneId);
  const folder = recordingsFolder(demo);
  const aside = listRecordings(demo, sceneId).map((each, i): Move => ({
    from: join(folder, each),
    file: freePlace(demo, sceneId, extname(each), i),
  }));
  const kept = aside.length > 0 ? ' The one before is kept under Earlier readings.' : '';
  if (name === undefined) return { changes: aside, message: 'Your reading is kept under Earlier readings.' };

  const from = earlierReadings(demo, sceneId).find((file) => basename(file) === name);
  if (!from) throw new InputError(`There is no earlier reading "${name}".`);
  const file = join(folder, sceneId + extname(from));
  const yaml = new YamlEdit(demo.paths.settings);
  const { ownVoice, voice } = demo.settings;
  if (voice.provider !== 'files' && !(ownVoice ?? isVideoName(file))) yaml.set(['ownVoice'], true);
  const unheard = hasVoiceOverride(demo) && voice.provider !== 'files' ? ' This variant keeps its own voice.' : '';
  return {
    changes: [...aside, { from, file }, yaml],
    message: `Saved as ${portablePath(demo.dir, file)}.${kept}${unheard}`,
  };
}
