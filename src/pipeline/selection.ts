import { basename, dirname } from 'node:path';
import { TAKE_FILE } from '../take/files.js';
import { InputError } from '../util/errors.js';
import { parseSceneId, sceneNumber } from '../util/names.js';
import { didYouMean } from '../util/suggest.js';
import type { Build, RunOptions } from './build.js';
import type { Artifact, Stage } from './stage.js';
import { CUT_STAGES } from './stages/index.js';

/** Which of a stage's artifacts a run is about, and which it must redo although they look fresh. */
export interface Selection {
  wants: (artifact: Artifact) => boolean;
  forces: (artifact: Artifact) => boolean;
}

export interface SelectionOptions extends Pick<RunOptions, 'force'> {
  /** Limits `force` to one scene; with `until` before `align`, limits the whole run to it. */
  scene?: string;
  /** Takes to record again although they look fresh, by the names of their folders. */
  retake?: string[];
}

export function sceneIdIn({ narration }: Build, written: string): string {
  const ids = narration.scenes.map(({ id }) => id);
  const id = parseSceneId(written);
  if (id && ids.includes(id)) return id;
  throw new InputError(`There is no scene "${written}".`, {
    at: { file: narration.file },
    fix: id && sceneNumber(id) !== undefined ? `Use one of: ${ids.join(', ')}.` : didYouMean(written, ids),
  });
}

function sceneSelection(build: Build, stages: Stage[], { scene, force = false }: SelectionOptions): Selection {
  if (scene === undefined) return { wants: () => true, forces: () => force };
  const sceneId = sceneIdIn(build, scene);
  const isOurs = ({ sceneIds }: Artifact): boolean => sceneIds?.includes(sceneId) ?? false;
  // A cut needs every scene. Short of one, other scenes are left alone, and so is what would be made from them.
  const whole = stages.some((stage) => CUT_STAGES.includes(stage)) || stages.at(-1)?.name === 'timestamps';
  const isVoice = ({ file }: Artifact): boolean => file.endsWith('.wav') && stages.length > 1;
  return {
    wants: (artifact) =>
      whole ||
      isOurs(artifact) ||
      isVoice(artifact) ||
      (!artifact.sceneIds && artifact.file !== build.demo.paths.timing),
    forces: (artifact) => force && isOurs(artifact),
  };
}

/** `done` holds what earlier variants built in this run, which is not forced a second time. */
export function selectArtifacts(
  build: Build,
  stages: Stage[],
  options: SelectionOptions,
  done: Set<string>,
): Selection {
  const { wants, forces } = sceneSelection(build, stages, options);
  const isRetake = (file: string): boolean =>
    basename(file) === TAKE_FILE && options.retake?.includes(basename(dirname(file))) === true;
  return { wants, forces: (artifact) => !done.has(artifact.file) && (forces(artifact) || isRetake(artifact.file)) };
}
