import { clamp } from '../util/geometry.js';
import type { Face, VoiceClip } from './cut.js';

export const FACE_FPS = 30;

/** As long as a hash, like the name of any picture in a pack. */
export function facePictureName(id: string, frame: number): string {
  return id.slice(0, 14) + frame.toString(16).padStart(6, '0');
}

/** The picture that goes with what is heard at a moment of the scene. While the voice waits, so does the face. */
export function facePictureAt({ dir, id, frames }: Face, clips: VoiceClip[], ms: number): string {
  const clip = clips.findLast(({ atMs }) => atMs <= ms);
  const heardMs = clip ? Math.min(clip.toMs, clip.fromMs + ms - clip.atMs) : (clips[0]?.fromMs ?? 0);
  return `${dir}/${facePictureName(id, clamp(Math.round((heardMs * FACE_FPS) / 1000), 0, frames - 1))}`;
}
