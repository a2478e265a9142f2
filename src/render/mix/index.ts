import type { Cut } from '../../edit/cut.js';
import type { Demo } from '../../project/demo.js';
import type { MusicSettings } from '../../project/settings/voice.js';
import { findUserFile } from '../../project/user-files.js';
import { hashFile } from '../../util/hash.js';
import type { MixPart } from './mix-down.js';

/** The music setting with an absolute path. */
function musicSettings(demo: Demo): MusicSettings | undefined {
  const { music } = demo.settings;
  if (!music) return undefined;
  return { ...music, file: findUserFile(demo, music.file, demo.locate(['music', 'file']), { setting: 'music' }) };
}

/** What the sound track depends on besides the cut and the scenes' audio files. */
export function mixInputs(demo: Demo): unknown {
  const music = musicSettings(demo);
  return { version: 1, music: music ? { ...music, file: hashFile(music.file) } : null, sounds: demo.settings.sounds };
}

/**
 * Writes the whole sound track as a 48 kHz stereo WAV at −16 LUFS, exactly as long as the cut. With `only`, it writes
 * that part at its level in the mix, or returns false if the video has no such part.
 */
export async function writeMix(demo: Demo, cut: Cut, wavFile: string, only?: MixPart): Promise<boolean> {
  const { mixDown } = await import('./mix-down.js');
  return mixDown(demo, cut, musicSettings(demo), wavFile, only);
}
