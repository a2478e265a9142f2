import { existsSync, statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { isVideoName } from '../audio/read.js';
import { stepsInScene } from '../scenes/action-map.js';
import type { BeatAlignment } from '../edit/sync-report.js';
import type { Cut, CutScene } from '../edit/cut.js';
import { frameState, frameImages, type Timeline } from '../picture/index.js';
import type { Build } from '../pipeline/build.js';
import { plannedScenes } from '../pipeline/stages/audio.js';
import type { Demo } from '../project/demo.js';
import { TRANSITIONS } from '../project/settings/picture.js';
import { isPacked } from '../take/pack.js';
import { readOwnJson } from '../util/files.js';
import { hashFile, hashOf } from '../util/hash.js';
import { readText } from '../util/text.js';
import { prepareRender } from '../render/input.js';
import { mixInputs, writeMix } from '../render/mix/index.js';
import { chooseVoice } from '../voice/choose-voice.js';
import { voiceProviders } from '../voice/registry.js';
import { findRecording } from '../voice/providers/files.js';
import { isRecorded } from '../voice/scene-state.js';
import { findAspect, shownSize } from './edits/aspect.js';
import { labelled, listControls } from './edits/controls.js';
import { earlierReadings } from './edits/readings.js';
import { findBlocks, editableLines } from './edits/lines.js';
import { listMarks } from './edits/marks.js';
import { isMovable } from './edits/plan.js';
import { YamlEdit } from './edits/yaml-edit.js';
import { driftNotes, lintNotes } from './notes.js';
import type { Action, Reading, Scene, View, VoiceGroup } from './protocol.js';

/** A browser plays this size smoothly; the picture is the same at any. */
const LONGEST_SIDE = 1920;

/** Files by the address they are served at. Nothing else on the disk can be asked for. */
export class ServedFiles extends Map<string, string> {
  /** The address changes with the file, so a browser may keep what it has fetched. */
  put(file: string): string {
    const stats = isPacked(file) ? undefined : statSync(file);
    const url = `/media/${hashOf([file, stats?.mtimeMs, stats?.size])}${extname(file).toLowerCase()}`;
    this.set(url, file);
    return url;
  }
}

function listActions(build: Build, scene: CutScene, startMs: number): Action[] {
  const writtenSteps = stepsInScene(build.actions(), scene.id);
  return scene.steps.flatMap(({ index, action, target, hitMs, anchor }, i): Action[] => {
    if (index === undefined) return [];
    const first = (scene.steps.slice(0, i).findLast((step) => step.anchor)?.anchor?.word ?? -1) + 1;
    const last = (scene.steps.slice(i + 1).find((step) => step.anchor)?.anchor?.word ?? scene.words.length) - 1;
    const movable = isMovable(build.demo, writtenSteps[index]) && first <= last;
    const subject = /^[a-z]+ "(.*)"$/s.exec(target)?.[1] ?? target;
    const range: Action['range'] = movable ? [first, last] : undefined;
    return [{ index, verb: action, subject, hitMs: startMs + hitMs, word: anchor?.word, range }];
  });
}

function listReadings(build: Build, sceneId: string, served: ServedFiles): Pick<Scene, 'reading' | 'earlierReadings'> {
  const describe = (file: string): Reading => ({
    name: basename(file),
    url: served.put(file),
    isVideo: isVideoName(file),
    savedAt: Math.round(statSync(file).mtimeMs),
  });
  const isRead = plannedScenes(build).some(({ plan }) => plan.sceneId === sceneId && isRecorded(plan));
  const heard = isRead && findRecording(build.demo, sceneId);
  return {
    reading: heard ? describe(heard) : undefined,
    earlierReadings: earlierReadings(build.demo, sceneId).map(describe),
  };
}

function listScenes(build: Build, cut: Cut, beats: BeatAlignment[], served: ServedFiles): Scene[] {
  const { file, scenes: story } = build.narration;
  const text = readText(file);
  const blocks = findBlocks(text, file);
  const actions = new YamlEdit(build.demo.paths.actions);
  return cut.scenes.map((scene, i) => {
    const { id, title, hero, startFrame, frames } = scene;
    const at = (startFrame * 1000) / cut.fps;
    return {
      id,
      title,
      hero,
      startMs: at,
      endMs: ((startFrame + frames) * 1000) / cut.fps,
      driftMs: beats.reduce((sum, beat) => sum + (beat.sceneId === id ? beat.driftMs : 0), 0),
      words: scene.words.map(({ word, joined, breakAfter, startMs, endMs }) => ({
        word,
        joined,
        endsSentence: breakAfter === 'sentence',
        startMs: at + startMs,
        endMs: at + endMs,
      })),
      lines: editableLines(story[i]!, text, blocks),
      actions: listActions(build, scene, at),
      ...listReadings(build, id, served),
      isWritten: build.actions().scenes.some((each) => each.id === id),
      transition: scene.transition,
      marks: listMarks(actions, id),
      lacksOutline:
        !scene.outlines &&
        build.actions().groups.some(({ kind, sceneIds }) => kind === 'browser' && sceneIds.includes(id)),
      card: scene.card && { ...scene.card, subtitle: scene.card.subtitle ?? '' },
    };
  });
}

function imagesIn(timeline: Timeline): string[] {
  const frames = Array.from({ length: timeline.frames }, (_, frame) => frame);
  return [...new Set(frames.flatMap((frame) => frameImages(frameState(timeline, frame))))];
}

export function voiceGroups(): VoiceGroup[] {
  return voiceProviders().flatMap(({ name: provider, paid, voices = [] }) => {
    const listed = voices.map(({ name, description }) => ({
      id: `${provider}:${name}`,
      label: description ? `${name} · ${description}` : name,
    }));
    return listed.length > 0
      ? [{ label: paid ? `${provider} (billed to your API key)` : provider, voices: listed }]
      : [];
  });
}

/** The video's own sound track, mixed again only when it would differ. */
async function mixSound(demo: Demo, cut: Cut, folder: string): Promise<string> {
  const tracks = cut.scenes.map(({ frames, voice }) => [
    frames,
    voice?.clips,
    voice && hashFile(resolve(demo.dir, voice.file)),
  ]);
  const file = join(folder, `${hashOf([cut.fps, tracks, mixInputs(demo)])}.wav`);
  if (!existsSync(file)) await writeMix(demo, cut, file);
  return file;
}

/** What the page shows for a demo whose cut is up to date. The files it needs go on `shelf`. */
export async function buildView(
  build: Build,
  cut: Cut,
  served: ServedFiles,
  scratch: string,
): Promise<Omit<View, 'id' | 'revision'>> {
  const { demo } = build;
  const { width, height } = shownSize(demo.settings);
  const scale = Math.min(1, LONGEST_SIDE / Math.max(width, height));
  const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
  const { timeline, fonts } = prepareRender(demo, cut, { size }, build.reporter);
  const beats = readOwnJson<{ beats: BeatAlignment[] }>(demo.paths.alignment)?.beats ?? [];
  const scenes = listScenes(build, cut, beats, served);
  const drift = cut.scenes.flatMap((scene, i) =>
    driftNotes(
      scene,
      scenes[i]!.startMs,
      beats.filter(({ sceneId }) => sceneId === scene.id),
      build.leadInMs,
    ),
  );
  const { provider, name } = chooseVoice(demo);
  return {
    durationMs: scenes.at(-1)!.endMs,
    timeline,
    fonts: fonts.map(({ family, weight, file }) => ({ family, weight, url: served.put(file) })),
    images: Object.fromEntries(imagesIn(timeline).map((path) => [path, served.put(resolve(demo.dir, path))])),
    scenes,
    notes: [...drift, ...lintNotes(build, scenes)].sort((a, b) => (a.ms ?? -1) - (b.ms ?? -1)),
    voice: [provider, name].filter(Boolean).join(':'),
    voices: voiceGroups(),
    aspect: findAspect({ width, height }),
    settings: listControls(demo, { hasFace: scenes.some(({ reading }) => reading?.isVideo) }),
    transitions: labelled(TRANSITIONS),
    sound: served.put(await mixSound(demo, cut, scratch)),
  };
}
