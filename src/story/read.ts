import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { sceneNumber } from '../util/names.js';
import { readText } from '../util/text.js';
import { parseNarration } from './narration.js';
import { transcriptAsNarration } from './transcript.js';
import type { Narration } from './types.js';

const TRANSLATION = /narration\.[a-z0-9-]+\.md$/i;

/** A translated heading no longer spells its scene's name, so it takes that of the scene in the same place. */
function withOriginalNames(story: Narration, original: Narration): Narration {
  if (story.scenes.length !== original.scenes.length) return story;
  const has = ({ scenes }: Narration, id: string): boolean => scenes.some((scene) => scene.id === id);
  const scenes = story.scenes.map((scene, i) => {
    const { id } = original.scenes[i]!;
    if (sceneNumber(scene.id) !== undefined || has(original, scene.id) || has(story, id)) return scene;
    return { ...scene, id, beats: scene.beats.map((beat) => ({ ...beat, id: beat.id.replace(scene.id, id) })) };
  });
  return { ...story, scenes };
}

/** Reads narration.md, a translation of it, or the transcript.md that stands in for it. `text` replaces the file's. */
export function readNarration(file: string, text: string = readText(file)): Narration {
  const story = parseNarration(basename(file) === 'transcript.md' ? transcriptAsNarration(text) : text, file);
  const original = file.replace(TRANSLATION, 'narration.md');
  const isNamed = story.scenes.some(({ id }) => sceneNumber(id) === undefined);
  return isNamed && original !== file && existsSync(original)
    ? withOriginalNames(story, readNarration(original))
    : story;
}
