import { basename, dirname, join } from 'node:path';
import { besidePluginFiles } from './plugin-paths.js';

type TakeKind = 'browser' | 'terminal' | 'media' | 'plugin';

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
  take: (group: string, kind?: TakeKind) => string;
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

/** What sets a variant's built files apart from the demo's own; empty where it shares them. */
export interface Folders {
  takes: Record<TakeKind, string>;
  audio: string;
  script: string;
  /** All of its takes together. */
  footage: string;
}

const dotted = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join('.');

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
    take: (group) => join(dir, 'recordings', 'scenes', group),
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

/** The paths of a variant, whose outputs carry `suffix`. */
export function variantPaths(dir: string, paths: DemoPaths, suffix: string, folders: Folders): DemoPaths {
  const { takes, audio, script, footage } = folders;
  const marked = (file: string, ...marks: string[]): string =>
    file.replace(/\.\w+$/, (extension) => `.${dotted(...marks, extension.slice(1))}`);
  const spoken = (file: string): string => join(dirname(file), audio && `voice-${audio}`, basename(file));
  return {
    ...paths,
    script: marked(paths.script, script),
    audio: (sceneId) => spoken(paths.audio(sceneId)),
    timestamps: spoken(paths.timestamps),
    take: (group, kind = 'browser') => paths.take(dotted(group, takes[kind])),
    timing: marked(paths.timing, footage),
    alignment: marked(paths.alignment, footage, script),
    decisions: marked(paths.decisions, footage, script),
    output: (stem, extension) => join(dir, 'recordings', dotted(stem, suffix) + extension),
  };
}
