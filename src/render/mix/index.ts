import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Cut } from '../../edit/cut.js';
import type { Demo } from '../../project/demo.js';
import { InputError } from '../../util/errors.js';
import { shownPath } from '../../util/files.js';
import { hashFile } from '../../util/hash.js';
import type { MusicSettings } from '../../project/settings/voice.js';

/** The music setting with an absolute path, looked for in the demo and then in the project. */
function musicSettings(demo: Demo): MusicSettings | undefined {
  const { music } = demo.settings;
  if (!music) return undefined;
  const places = [demo.dir, demo.project.root].map((folder) => resolve(folder, music.file));
  const file = places.find((place) => existsSync(place));
  if (file) return { ...music, file };
  throw new InputError(`There is no music file at ${shownPath(places[0]!)}.`, {
    at: demo.locate(['music', 'file']),
    fix: "Give its path from the demo's folder.",
  });
}

/** What the sound track depends on besides the cut and the scenes' audio files. */
export function mixInputs(demo: Demo): unknown {
  const music = musicSettings(demo);
  return { version: 1, music: music ? { ...music, file: hashFile(music.file) } : null };
}

/** Writes the whole sound track as a 48 kHz stereo WAV at −16 LUFS, exactly as long as the cut. */
export async function writeMix(demo: Demo, cut: Cut, wavFile: string): Promise<void> {
  const { mixDown } = await import('./mix-down.js');
  await mixDown(demo, cut, musicSettings(demo), wavFile);
}
