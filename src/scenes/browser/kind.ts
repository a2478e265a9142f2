import { dirname } from 'node:path';
import type { Demo } from '../../project/demo.js';
import type { Settings } from '../../project/settings/index.js';
import { findUserFile, lookForUserFile } from '../../project/user-files.js';
import { DEFAULT_VIEWPORT, captureScale } from '../../take/quality.js';
import { hashFile } from '../../util/hash.js';
import { expandVariables, variablesIn } from '../../util/secrets.js';
import type { NamedInputs, SceneKind } from '../kind.js';
import { takeSettings } from './job.js';
import { describeCalls, listMarks, markInputs, placeMarks } from './marks.js';
import { findSpecGroups, type SpecGroup } from './spec/groups.js';
import { readSpec } from './spec/reader.js';
import { writeSpec } from './spec/writer.js';
import { configCode, releasedCode, type UserCode } from './spec/user-code.js';

/** A default is the same whether or not it is written, so that a `light` variant shares the demo's own takes. */
function pageSettings(settings: Settings): NamedInputs {
  const { colorScheme, viewport, device, server } = settings;
  return {
    ...takeSettings(settings),
    server: server && { ...server, timeout: undefined },
    colorScheme: colorScheme === 'light' ? undefined : colorScheme,
    viewport: viewport ?? (device ? undefined : DEFAULT_VIEWPORT),
  };
}

/** The content of the files that answer requests, where no variable hides their names. */
function mockedAnswers(demo: Demo): unknown[] {
  const { har, mocks = [] } = demo.settings;
  return [har, ...mocks.map(({ file }) => file)]
    .filter((path) => path !== undefined && variablesIn(path).length === 0)
    .map((path) => hashFile(findUserFile(demo, path!, demo.locate([path === har ? 'har' : 'mocks']))));
}

/** Files that a checkout may well lack: a saved session, and those that variables or the user's code name. */
function filesRead(demo: Demo, { source }: SpecGroup, code: Pick<UserCode, 'file' | 'paths'>[]): string[] {
  const { storageState, har, mocks = [] } = demo.settings;
  const named = [storageState, har, ...mocks.map(({ file }) => file), ...source.uploads.map(({ path }) => path)]
    .filter((path) => path !== undefined)
    .filter((path) => variablesIn(path).every((name) => name in process.env))
    .map((path) => lookForUserFile(demo, expandVariables(path)));
  const inCode = code.flatMap(({ file, paths }) =>
    paths.map((path) => lookForUserFile(demo, path, { first: dirname(file) })),
  );
  const uploaded = source.uploaded.map((path) => lookForUserFile(demo, path));
  return [...named, ...inCode, ...uploaded].filter((file) => file !== undefined);
}

function uploadHashes(demo: Demo, { source }: SpecGroup): unknown[] {
  return source.uploads
    .filter(({ path }) => variablesIn(path).length === 0)
    .map(({ path, location }) => hashFile(findUserFile(demo, path, location)));
}

/** Web pages, played from actions.yaml or from a spec that uses the `demo` fixture. */
export const browserKind: SceneKind = {
  name: 'browser',
  groups: ({ demo, scenes, narration, reporter }) =>
    findSpecGroups(
      demo,
      scenes.filter(({ id, card, other }) => !card && !other && narration.scenes.some((told) => told.id === id)),
      reporter,
    ),

  takeSettings: pageSettings,
  lastingSettings: ['url', 'server', 'before', 'login', 'storageState'],
  takeInputs(demo, group: SpecGroup, before) {
    const { facts, file, byUser } = group.source;
    const [imported, config] = [group.source.importedCode(), configCode(demo.paths)];
    const code = [...(byUser ? [{ file, ...facts }] : []), ...imported, ...config];
    const steps = {
      steps: facts.fingerprint(before),
      'shared code': imported.map(({ hash }) => hash),
      'uploaded file': uploadHashes(demo, group),
    };
    return {
      steps,
      ...(listMarks(group).length > 0 && { formerSteps: () => ({ ...steps, steps: facts.fingerprint(before, true) }) }),
      own: { 'mocked answer': mockedAnswers(demo), 'playwright.config.ts': config.map(({ hash }) => hash) },
      files: () => filesRead(demo, group, code),
      variables: code.flatMap(({ variables, plainVariables }) => [...variables, ...plainVariables]),
    };
  },
  releasedInputs(demo, group: SpecGroup) {
    const { file, facts } = group.source;
    return {
      ...pageSettings({ ...demo.settings, ...demo.declared, server: undefined, allow: undefined }),
      'mocked answer': mockedAnswers(demo),
      'playwright.config.ts': releasedCode(demo.paths.settings, ['./playwright.config.ts']),
      steps: facts.releasedFingerprint(),
      'shared code': releasedCode(file, facts.imports),
      'uploaded file': uploadHashes(demo, group),
    };
  },
  shortfall({ fps, scale, scenes }, video) {
    if (fps % video.fps !== 0) return `it was recorded at ${fps} fps`;
    const soft = scenes.some(({ viewport, touch }) => scale < captureScale(viewport, video.size, touch));
    return soft ? 'it has too few pixels for this video size' : undefined;
  },

  hashSceneSteps({ source: { scenes, file } }: SpecGroup, sceneId) {
    const scene = scenes?.find(({ id }) => id === sceneId);
    return scene && readSpec(writeSpec([scene]), file).fingerprint();
  },

  marks: { inputs: markInputs, describeCalls, place: placeMarks },
  lookInputs: (groups) => ({ 'marked targets': groups.map(markInputs) }),

  loadRecorder: async () => (await import('./recorder.js')).recordInBrowser,
  checkable: true,
};
