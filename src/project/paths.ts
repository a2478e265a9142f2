import { basename, dirname, join } from 'node:path';
import { besidePluginFiles } from './plugin-paths.js';

/** Where each of a demo's files lives. All absolute. */
export interface DemoPaths {
  settings: string;
  proposal: string;
  narration: string;
  actions: string;
  script: string;
  audio: (sceneId: string) => string;
  timestamps: string;
  scenes: string;
  playwrightConfig: string;
  /** Holds a folder for each take. */
  takes: string;
  /** Small pictures of each take, in a folder named like the take's. Meant to be committed. */
  references: string;
  timing: string;
  alignment: string;
  decisions: string;
  /** A file in recordings/: `output('final', '.mp4')` is final.mp4, or final.fr.mp4 in French. */
  output: (stem: string, extension: string) => string;
  /** What was built from what, and caches keyed by content. Git-ignored; holds no absolute path or time. */
  build: string;
  /** Scratch files. Git-ignored. */
  tmp: string;
}

/** What sets a variant's speech apart from the demo's own; empty where it shares it. */
export interface VoiceLabels {
  audio: string;
  script: string;
}

export const dotted = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join('.');

export function demoPaths(dir: string, lang?: string): DemoPaths {
  const audio = join(dir, 'audio', lang ?? '');
  const output = (stem: string, extension: string): string => join(dir, 'recordings', dotted(stem, lang) + extension);
  const paths: DemoPaths = {
    settings: join(dir, 'demo.yaml'),
    proposal: join(dir, 'proposal.md'),
    narration: join(dir, dotted('narration', lang, 'md')),
    actions: join(dir, 'actions.yaml'),
    script: join(dir, dotted('script', lang, 'md')),
    audio: (sceneId) => join(audio, `${sceneId}.wav`),
    timestamps: join(audio, 'timestamps.json'),
    scenes: join(dir, 'scenes'),
    playwrightConfig: join(dir, 'playwright.config.ts'),
    takes: join(dir, 'recordings', 'scenes'),
    references: join(dir, 'reference'),
    timing: join(dir, 'recordings', 'timing.json'),
    alignment: output('alignment', '.json'),
    decisions: output('edit-decisions', '.json'),
    output,
    build: join(dir, '.build'),
    tmp: join(dir, '.tmp'),
  };
  return besidePluginFiles(dir, paths, lang);
}

const labelled = (file: string, label: string): string =>
  file.replace(/\.\w+$/, (extension) => `.${dotted(label, extension.slice(1))}`);

/** The paths of a variant, whose outputs carry `suffix`. */
export function variantPaths(dir: string, paths: DemoPaths, suffix: string, { audio, script }: VoiceLabels): DemoPaths {
  const spoken = (file: string): string => join(dirname(file), audio && `voice-${audio}`, basename(file));
  return {
    ...paths,
    script: labelled(paths.script, script),
    audio: (sceneId) => spoken(paths.audio(sceneId)),
    timestamps: spoken(paths.timestamps),
    output: (stem, extension) => join(dir, 'recordings', dotted(stem, suffix) + extension),
  };
}

/** Sets apart the files that are made from all of a variant's takes, which only the kinds of scene can label. */
export function withTakesLabel(paths: DemoPaths, takes: string, { script }: VoiceLabels): DemoPaths {
  return {
    ...paths,
    timing: labelled(paths.timing, takes),
    alignment: labelled(paths.alignment, dotted(takes, script)),
    decisions: labelled(paths.decisions, dotted(takes, script)),
  };
}
