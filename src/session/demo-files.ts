import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isMap, parseDocument } from 'yaml';
import { writeScenes, type NewScene } from '../import/new-scenes.js';
import { narrationOpening } from '../import/wording.js';
import { generate } from '../pipeline/generate.js';
import { demoDir, findProject, type Demo, type ProjectOptions } from '../project/demo.js';
import { demoPaths } from '../project/paths.js';
import { loadSettings } from '../project/settings/index.js';
import { parseNarration } from '../story/narration.js';
import { DemoflyError, InputError } from '../util/errors.js';
import { shownPath, writeAtomic, writeNew } from '../util/files.js';
import { parseSceneId } from '../util/names.js';
import type { Reporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
import { isRecord } from '../util/validate.js';
import { readYaml } from '../util/yaml.js';

export interface SessionOptions extends ProjectOptions {
  /** False stops once the source files are written. */
  build?: boolean;
  reporter: Reporter;
}

export interface SessionResult {
  ok: true;
  name: string;
  /** The source files that were written. */
  files: string[];
  /** Environment variables that stand in for what was secret. */
  variables?: string[];
  video?: string;
  durationMs?: number;
}

const textIn = (file: string): string => (existsSync(file) ? readText(file).trimEnd() : '');

/** The ids of the scenes that a demo has already; undefined if it has none. */
export function existingScenes({ paths }: Demo): string[] | undefined {
  const story = textIn(paths.narration);
  const written = existsSync(paths.actions) ? readYaml(paths.actions).value : undefined;
  const ids = [
    ...(story ? parseNarration(story, paths.narration).scenes.map(({ id }) => id) : []),
    ...Object.keys(isRecord(written) ? written : {}).flatMap((key) => parseSceneId(key) ?? []),
  ];
  return ids.length > 0 ? ids : undefined;
}

/** The demo to record into, which need not exist yet. Whatever would stop the scenes from being added stops it now. */
export function openForRecording(written: string, options: ProjectOptions): Demo {
  const project = findProject(options);
  const dir = demoDir(written, project);
  const paths = demoPaths(dir);
  const demo = { name: basename(dir), dir, project, paths, ...loadSettings([project.settingsFile, paths.settings]) };
  if (!existsSync(paths.narration) && existsSync(join(dir, 'transcript.md')))
    throw new InputError(`${shownPath(dir)} has no narration.md to add scenes to.`, { fix: 'Choose another name.' });
  existingScenes(demo);
  return demo;
}

/** Holds a session while it lasts, so that a crash loses nothing. */
export function sessionFolder({ paths }: Demo, kind: 'terminal' | 'screen'): string {
  return join(paths.build, `unfinished-${kind}`);
}

/** Adding text keeps the user's layout, but works only below a mapping that starts in the first column. */
function appendYaml(before: string, added: string): string {
  const joined = [before, added].filter(Boolean).join('\n\n');
  if (parseDocument(joined).errors.length === 0) return joined;
  const [document, { contents }] = [parseDocument(before), parseDocument(added)];
  for (const { key, value } of isMap(contents) ? contents.items : []) document.set(key, value);
  return document.toString({ lineWidth: 0 });
}

/** Writes a new demo's three source files, or adds the scenes after those that it has. Returns the files it wrote. */
export function addScenes(demo: Demo, scenes: NewScene[], settings = ''): string[] {
  const { paths, name } = demo;
  const { narration, actions } = writeScenes(scenes, existingScenes(demo));
  const story = textIn(paths.narration) || narrationOpening(name.replaceAll('-', ' '));
  const isNew = writeNew(paths.settings, `# This demo needs no url.\npersona: keynote\n${settings}`);
  writeAtomic(paths.actions, appendYaml(textIn(paths.actions), actions));
  writeAtomic(paths.narration, `${story}\n\n${narration}`);
  return [...(isNew ? [paths.settings] : []), paths.narration, paths.actions];
}

/** Builds the video, unless asked not to. `advice` is added to a failure. */
export async function buildSession(
  written: SessionResult,
  { build = true, cwd, dir, reporter }: SessionOptions,
  advice = '',
): Promise<SessionResult> {
  if (!build) return written;
  reporter.info(`Wrote ${written.files.map(shownPath).join(', ')}`);
  const { video, durationMs } = await generate(written.name, { cwd, dir, reporter }).catch((error: unknown) => {
    if (!(error instanceof DemoflyError)) throw error;
    const next = `The steps are saved. ${advice}Then run: demofly generate ${written.name}`;
    throw Object.assign(error, { fix: [error.fix, next].filter(Boolean).join('\n') });
  });
  return { ...written, video, durationMs };
}
