import type { Phrase, WrittenStep } from '../../actions/written-step.js';
import { parseSceneId } from '../../util/names.js';
import { isRecord } from '../../util/validate.js';
import { keyForm } from '../../util/yaml.js';
import { YamlEdit, type Path } from './yaml-edit.js';

const keyIn = (value: unknown, wanted: (key: string) => boolean): string | undefined =>
  isRecord(value) ? Object.keys(value).find(wanted) : undefined;

/** Undefined for a scene that actions.yaml does not have. */
export function sceneKey(actions: YamlEdit, sceneId: string): string | undefined {
  return keyIn(actions.get([]), (key) => parseSceneId(key) === sceneId);
}

/** A scene is a list of steps, or has `steps` or `markers`, or has no list, as a clip may not. */
export function stepsPath(actions: YamlEdit, sceneId: string): Path | undefined {
  const scene = sceneKey(actions, sceneId) ?? sceneId;
  const written = actions.get([scene]);
  const list = keyIn(written, (key) => /^(steps|markers)$/.test(keyForm(key)));
  return Array.isArray(written) ? [scene] : list ? [scene, list] : undefined;
}

/** The place of one of a scene's steps in its list, which also holds marks that are not counted among them. */
export function indexInFile(actions: YamlEdit, sceneId: string, steps: WrittenStep[], index: number): number {
  const path = stepsPath(actions, sceneId);
  const step = steps[index]!;
  const items = (path && (actions.get(path) as unknown[] | undefined)) ?? [];
  if (items.length === steps.length) return index;
  const twins = steps.filter(
    ({ action, location }) => action === step.action && location?.line === step.location?.line,
  );
  const places = items.flatMap((item, i) =>
    keyIn(item, (key) => keyForm(key) === keyForm(step.action)) &&
    actions.parsed.locate([...path!, i]).line === step.location?.line
      ? [i]
      : [],
  );
  return places[twins.indexOf(step)] ?? index;
}

/** Sets words that may be written once, or once for each language. */
export function setWording(yaml: YamlEdit, path: Path, words: string, lang?: string): void {
  const now = yaml.get(path) as Phrase | undefined;
  if (!isRecord(now)) return yaml.set(path, lang ? { default: String(now ?? ''), [lang]: words } : words);
  const named = (name: string): string | undefined => keyIn(now, (key) => key.toLowerCase() === name.toLowerCase());
  const key = lang ? (named(lang) ?? lang) : (named('default') ?? named('en') ?? Object.keys(now)[0]!);
  yaml.set([...path, key], words);
}

/** actions.yaml with the `at` of the step at `index` in its scene's list set. */
export function withPhrase(
  text: string,
  file: string,
  { sceneId, index, phrase, lang }: { sceneId: string; index: number; phrase: string; lang?: string },
): string {
  const actions = new YamlEdit(file, text);
  const list = stepsPath(actions, sceneId);
  setWording(actions, [...(list ? [...list, index] : [sceneKey(actions, sceneId) ?? sceneId]), 'at'], phrase, lang);
  return actions.text;
}
