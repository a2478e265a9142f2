import { headingFor, parseSceneId, sceneNumber } from '../util/names.js';
import { heading, toYaml, type Fields } from './terminal-files.js';
import { narrationSection } from './wording.js';

/** A scene that is not in the source files yet. */
export interface NewScene {
  title: string;
  sentences: string[];
  /** What goes under its name in actions.yaml. */
  actions: Fields;
}

/** A new demo's scenes are numbered. Beside others they get names, since one number would change which headings are scenes. */
function chooseId(title: string, index: number, taken: Set<string> | undefined): string {
  if (!taken) return `scene-${index + 1}`;
  const own = parseSceneId(title.slice(0, 60));
  const stem =
    own && sceneNumber(own) === undefined && !/notes$|checklist$|^to-?do$|^scene\b/.test(own) ? own : 'recorded';
  let id = stem;
  for (let count = 2; taken.has(id); count++) id = `${stem}-${count}`;
  taken.add(id);
  return id;
}

/** The scenes as text for narration.md and actions.yaml. `taken` are the ids that an existing demo has. */
export function writeScenes(scenes: NewScene[], taken?: string[]): { narration: string; actions: string } {
  const ids = taken && new Set(taken);
  const named = scenes.map((scene, i) => ({ ...scene, id: chooseId(heading(scene.title), i, ids) }));
  return {
    narration: named
      .map(({ id, title, sentences }) => `${narrationSection(headingFor(id, heading(title)), sentences.join('\n'))}\n`)
      .join('\n'),
    actions: named.map(({ id, actions }) => toYaml({ [id]: actions })).join('\n'),
  };
}
