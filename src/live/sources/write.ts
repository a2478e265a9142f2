import { join } from 'node:path';
import { applyPatch, createPatch } from 'diff';
import { basePhrase } from '../../actions/anchors.js';
import { textIfAny } from '../../draft/scaffold.js';
import { fieldLines, stepLines } from '../../import/flow-files.js';
import { setWording } from '../../preview/edits/anchors.js';
import { save, type Change } from '../../preview/edits/source-file.js';
import { YamlEdit } from '../../preview/edits/yaml-edit.js';
import type { Demo } from '../../project/demo.js';
import { readActions } from '../../scenes/read.js';
import { InputError } from '../../util/errors.js';
import { shownPath, writeAtomic } from '../../util/files.js';
import { keyForm, parseYaml } from '../../util/yaml.js';
import type { Entry, Journal, JournalScene } from '../journal.js';
import { asWritten } from '../step-list.js';
import { tellStory, type Story, type ToldScene } from './story.js';

const LISTS = ['setup', 'steps'] as const;

const entriesIn = ({ entries }: JournalScene, list: 'setup' | 'steps'): Entry[] =>
  entries.filter(({ setup = false }) => setup === (list === 'setup'));

function newSceneText(scene: JournalScene, { landings }: ToldScene): string {
  const lists = LISTS.flatMap((list) => {
    const lines = entriesIn(scene, list).flatMap((entry) => stepLines(entry.recorded!, landings.get(entry)?.phrase));
    return lines.length > 0 ? [`  ${list}:`, ...lines] : list === 'steps' ? ['  steps: []'] : [];
  });
  return [`${scene.id}:`, ...fieldLines({ start: scene.start }).map((line) => `  ${line}`), ...lists].join('\n');
}

/** Changes a scene that the file has, one step at a time, so that the others and their comments stay as typed. */
function editScene(yaml: YamlEdit, scene: JournalScene, { landings }: ToldScene): void {
  const key = scene.writtenAs!;
  if (scene.entries.some(({ setup }) => setup)) yaml.spellOut([key], 'steps');
  const isBare = Array.isArray(yaml.get([key]));
  const pathTo = (list: string): string[] => (isBare && list === 'steps' ? [key] : [key, list]);
  const was = Object.fromEntries(LISTS.map((list) => [list, (yaml.get(pathTo(list)) ?? []) as object[]]));
  for (const list of LISTS) {
    const [path, entries] = [pathTo(list), entriesIn(scene, list)];
    const isKept = (index: number): boolean =>
      entries.some(({ written }) => written?.list === list && written.index === index);
    for (const index of [...was[list]!.keys()].reverse()) if (!isKept(index)) yaml.remove([...path, index], 1);
    for (const [index, entry] of entries.entries()) {
      const { recorded, written } = entry;
      const phrase = landings.get(entry)?.phrase;
      if (recorded) yaml.insert(path, index, asWritten(recorded, phrase));
      else if (written!.list !== list) {
        const fields = Object.entries(was[written!.list]![written!.index]!).filter(([name]) => keyForm(name) !== 'at');
        yaml.insert(path, index, { ...Object.fromEntries(fields), ...(phrase && { at: phrase }) });
      } else if (!phrase) yaml.remove([...path, index, 'at'], path.length + 1);
      else if (phrase !== basePhrase(written!.step.at ?? '')) setWording(yaml, [...path, index, 'at'], phrase);
    }
  }
}

/** actions.yaml as it would be written now. */
export function actionsText({ paths }: Demo, { base, scenes }: Journal, story: Story): string {
  const yaml = new YamlEdit(paths.actions, base.actions ?? '');
  const open = scenes.filter(({ fixed }) => !fixed);
  for (const scene of open) if (scene.writtenAs) editScene(yaml, scene, story.scenes.get(scene.id)!);
  const added = open
    .filter(({ writtenAs }) => !writtenAs)
    .map((scene) => newSceneText(scene, story.scenes.get(scene.id)!));
  const text = added.length > 0 ? `${[yaml.text.trimEnd(), ...added].filter(Boolean).join('\n\n')}\n` : yaml.text;
  readActions(parseYaml(text, paths.actions));
  return text;
}

function settingsChange({ paths }: Demo, { url, storageState }: Journal['settings']): Change {
  const yaml = new YamlEdit(paths.settings);
  if (url !== undefined && yaml.get(['url']) === undefined) yaml.set(['url'], url);
  if (storageState !== undefined) yaml.set(['storageState'], storageState);
  return { file: yaml.file, text: yaml.text || "# This demo's own settings go here, over those in demofly.yaml.\n" };
}

/** Our changes on top of a file that someone may have edited meanwhile. False if the two clash. */
function merge(file: string, base: string | undefined, ours: string): string | false {
  const theirs = textIfAny(file);
  if (theirs === base || theirs === undefined || theirs === ours) return ours;
  return base !== undefined && applyPatch(theirs, createPatch(file, base, ours, '', '', { context: 1 }));
}

/** A file was edited meanwhile, so what was recorded has been put beside it. */
export class ClashError extends InputError {}

/** Writes the three source files, and gives their paths. */
export function writeSources(demo: Demo, journal: Journal): string[] {
  const { dir, paths } = demo;
  // A scene that was started and left empty is no part of the demo.
  const isEmpty = ({ isTold, writtenAs, said, entries }: JournalScene): boolean =>
    !isTold && !writtenAs && !said && entries.length === 0;
  const kept = journal.scenes.filter((scene, i) => i === 0 || scene.start !== undefined || !isEmpty(scene));
  const finished = { ...journal, scenes: kept };
  const story = tellStory(demo, finished);
  const ours = { narration: story.text, actions: actionsText(demo, finished, story) };
  const [narration, actions] = (['narration', 'actions'] as const).map((name) =>
    merge(paths[name], journal.base[name], ours[name]),
  );
  const settings = settingsChange(demo, journal.settings);
  if (narration && actions) {
    save([settings, { file: paths.narration, text: narration }, { file: paths.actions, text: actions }]);
    return [paths.settings, paths.narration, paths.actions];
  }
  const folder = join(dir, 'backups', `recorded-${Date.now()}`);
  writeAtomic(join(folder, 'narration.md'), ours.narration);
  writeAtomic(join(folder, 'actions.yaml'), ours.actions);
  save([settings]);
  throw new ClashError('This file was edited during the recording, in the same place, so it has been left as it is.', {
    at: { file: narration ? paths.actions : paths.narration },
    fix: `What you recorded is in ${shownPath(folder)}. Copy over what you want of it.`,
  });
}
