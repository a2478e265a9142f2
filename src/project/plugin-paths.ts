import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readOwnJson } from '../util/files.js';
import type { DemoPaths } from './paths.js';

const VIDEOS = ['video.webm', 'video.mp4', 'video.mov'];

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The video that the Demofly plugin left in a folder. */
export function pluginVideoIn(folder: string): string | undefined {
  return VIDEOS.map((name) => join(folder, name)).find((file) => existsSync(file));
}

/** The folders that may hold the plugin's recordings: each group's, then the whole demo's. */
export function recordingFolders(dir: string): string[] {
  const groups = join(dir, 'recordings', 'scenes');
  return [...namesIn(groups).map((name) => join(groups, name)), join(dir, 'recordings')];
}

function holdsPluginRecording(folder: string): boolean {
  if (pluginVideoIn(folder)) return true;
  if (readOwnJson<{ files?: Record<string, unknown> }>(join(folder, '.built.json'))?.files?.['timing.json'])
    return false;
  // The plugin's timing.json has no version.
  const timing = readOwnJson<{ version?: number }>(join(folder, 'timing.json'));
  return timing !== undefined && timing?.version === undefined;
}

function holdsPluginAudio(dir: string): boolean {
  const names = namesIn(join(dir, 'audio'));
  if (names.includes('built')) return true;
  const unrecorded =
    !names.includes('.built.json') && names.some((name) => /^scene-\d+\.wav$|^timestamps\.json$/.test(name));
  return unrecorded && !existsSync(join(dir, 'actions.yaml'));
}

/**
 * The Demofly plugin keeps its recordings and audio where demofly builds its own. Where they are present, demofly's
 * go beside them, so that neither is replaced by, or taken for, the other.
 */
export function besidePluginFiles(dir: string, paths: DemoPaths, lang?: string): DemoPaths {
  const [takes, audio, transcript] = [
    join(dir, 'recordings/takes'),
    join(dir, 'audio/built'),
    join(dir, 'transcript.md'),
  ];
  return {
    ...paths,
    ...(!lang && !existsSync(paths.narration) && existsSync(transcript) && { narration: transcript }),
    ...(recordingFolders(dir).some(holdsPluginRecording) && {
      takes,
      timing: join(takes, 'timing.json'),
    }),
    ...(!lang &&
      holdsPluginAudio(dir) && {
        audio: (sceneId: string) => join(audio, basename(paths.audio(sceneId))),
        timestamps: join(audio, 'timestamps.json'),
      }),
  };
}
