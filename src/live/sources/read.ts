import { basename } from 'node:path';
import { resolveAnchors } from '../../actions/anchors.js';
import type { SceneActions } from '../../actions/read.js';
import { textIfAny } from '../../draft/scaffold.js';
import { sceneKey } from '../../preview/edits/anchors.js';
import { YamlEdit } from '../../preview/edits/yaml-edit.js';
import type { Demo, Project } from '../../project/demo.js';
import { demoPaths } from '../../project/paths.js';
import { loadSettings } from '../../project/settings/index.js';
import { findSpecGroups } from '../../scenes/browser/spec/groups.js';
import { hasPluginFiles } from '../../scenes/legacy/groups.js';
import { readActions } from '../../scenes/read.js';
import { readNarration } from '../../story/read.js';
import { wordsOf } from '../../story/words.js';
import { InputError } from '../../util/errors.js';
import { silentReporter } from '../../util/reporter.js';
import type { Entry, Journal, JournalScene } from '../journal.js';

/** The demo as it will be once `settings` are in demo.yaml. It need not exist yet. */
export function demoWith(project: Project, dir: string, settings: Journal['settings']): Demo {
  const paths = demoPaths(dir);
  return {
    name: basename(dir),
    dir,
    project,
    paths,
    ...loadSettings([project.settingsFile, paths.settings], settings),
  };
}

/** Where a scene that opens the app starts. Undefined means at `url` itself. */
function openingAddress({ settings: { url = '' } }: Demo): string | undefined {
  const [, path] = /^(?:https?:\/\/|(?=localhost|[\w.-]+:\d))[^/?#]*(.*)$/i.exec(url) ?? [];
  if (url.includes('${')) return undefined;
  return path === undefined ? (/[?#]/.test(url) ? undefined : '/') : path.replace(/^(?!\/)/, '/');
}

export function newSceneId(scenes: JournalScene[]): string {
  let n = scenes.length + 1;
  while (scenes.some(({ id }) => id === `scene-${n}`)) n++;
  return `scene-${n}`;
}

function listEntries({ setup, steps }: SceneActions, nextKey: () => number): Entry[] {
  return [
    ...setup.map(({ step }, index): Entry => ({
      key: nextKey(),
      setup: true,
      written: { list: 'setup', index, step },
    })),
    ...steps.map(({ step }, index): Entry => ({ key: nextKey(), written: { list: 'steps', index, step } })),
  ];
}

/** A journal for whatever the demo has so far, with the place after its last step. */
export function startJournal(demo: Demo, settings: Journal['settings']): Journal {
  const { paths } = demo;
  if (hasPluginFiles(demo)) {
    throw new InputError(`${demo.name} is in the Demofly plugin's layout, whose steps are code.`, {
      fix: 'Record under another name.',
    });
  }
  const base = { narration: textIfAny(paths.narration), actions: textIfAny(paths.actions) };
  const told = base.narration?.trim() ? readNarration(paths.narration).scenes : [];
  const yaml = new YamlEdit(paths.actions, base.actions ?? '');
  const ids = told.map(({ id }) => id);
  const written = readActions(yaml.parsed, ids);
  const order = [...new Set([...ids, ...written.map(({ id }) => id)])];
  const pages = written
    .filter(({ card, other }) => !card && !other)
    .sort((a, b) => order.indexOf(a.id) - order.indexOf(b.id));
  const inSpecs = findSpecGroups(demo, pages, silentReporter).flatMap(({ source, sceneIds }) =>
    source.byUser ? sceneIds : [],
  );
  let key = 0;

  const scenes = order.map((id): JournalScene => {
    const [story, acted] = [told.find((scene) => scene.id === id), written.find((scene) => scene.id === id)];
    const fixed = inSpecs.includes(id) ? 'Your own spec' : acted?.card ? 'Card' : acted?.other?.kind;
    const entries = acted && !fixed ? listEntries(acted, () => ++key) : [];
    const steps = acted?.steps.map(({ step, anchorLocation }) => ({ at: step.at, anchorLocation })) ?? [];
    const anchors = story && !fixed ? resolveAnchors(steps, id, wordsOf(story), undefined, told) : [];
    for (const [i, entry] of entries.filter(({ setup }) => !setup).entries()) entry.word = anchors[i]?.word;
    const { start, independent, capture } = acted ?? {};
    return {
      id,
      start,
      independent,
      capture,
      fixed,
      writtenAs: sceneKey(yaml, id),
      isTold: story !== undefined,
      entries,
    };
  });
  if (scenes.every(({ fixed }) => fixed)) scenes.push({ id: newSceneId(scenes), entries: [] });
  // A scene that is new cannot carry on in a page that a spec has, or that there is not yet.
  for (const [i, scene] of scenes.entries()) {
    const before = scenes.slice(0, i).findLast(({ id, fixed }) => !fixed || inSpecs.includes(id));
    if (!scene.fixed && !scene.writtenAs && (!before || before.fixed))
      scene.start = openingAddress(demo) ?? (before && '/');
  }
  const open = scenes.filter(({ fixed }) => !fixed);
  const last = open.findLast(({ entries }) => entries.length > 0) ?? open[0]!;
  return {
    version: 1,
    base,
    narration: base.narration,
    settings,
    scenes,
    place: { sceneId: last.id, index: last.entries.length },
  };
}
