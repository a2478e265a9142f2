import { existsSync } from 'node:fs';
import { extname, resolve } from 'node:path';
import { parseTime, type ClipEvent } from '../scenes/media/clip.js';
import { markersToEvents, readTiming, type TimedScene } from '../scenes/legacy/markers.js';
import { formatTarget } from '../actions/targets.js';
import { InputError, type Location } from '../util/errors.js';
import { findFfmpeg } from '../util/ffmpeg.js';
import type { Settings } from '../project/settings/index.js';
import type { Reporter } from '../util/reporter.js';
import { readText } from '../util/text.js';
import { videoSize } from '../scenes/media/decode.js';
import { tidySpaces } from '../story/markdown.js';
import type { Imported, Unconverted } from './imported.js';
import { writeScenes } from './new-scenes.js';
import { findChanges } from './video/changes.js';
import { findSteps } from './video/find-steps.js';
import { chooseModel } from './video/naming.js';
import { stepsToScenes } from './video/scenes.js';
import { fromIdentifier, narrationOpening, writeNarration, phraseFor, speakable } from './wording.js';

const MARKER =
  /^["']?(\d+(?::\d+)+(?:\.\d+|,\d+(?!\p{L}))?|[\d.,]+\s*(?:ms|secs?|s|min)(?!\p{L})|[^\s=;]+)["']?[\s=,;|\p{Pd}]*(.*)$/iu;
const FORMS = 'Put the time first, like "3.2s Save the batch" or "1:05 Send it".';

interface Scene {
  fromMs: number;
  marks: (ClipEvent & { phrase?: string })[];
}

function parseMarker(written: string, count: number, at?: Location): Scene['marks'][number] {
  const [, time = '', rest = ''] = MARKER.exec(written.trim()) ?? [];
  const ms = parseTime(time);
  if (typeof ms === 'string' || ms < 0)
    throw new InputError(`This marker cannot be read: ${typeof ms === 'string' ? ms : 'it is negative.'}`, {
      at,
      fix: FORMS,
    });
  const target = tidySpaces(rest.replace(/[\s,;]+$/, '').replace(/^"(.*)"$/, '$1'));
  const said = speakable(target).replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase());
  return { action: 'click', target, ms, phrase: said || `step ${count}` };
}

/** A list with a marker on each line. A line without a time, such as a heading, is listed as left out. */
function marksInFile(file: string, unconverted: Unconverted[]): Scene['marks'] {
  let count = 0;
  return readText(file)
    .split('\n')
    .flatMap((line, i) => {
      const text = line.trim().replace(/^[-*•]\s+/, '');
      if (/^["']?[-.]?\d/.test(text)) return [parseMarker(text, ++count, { file, line: i + 1 })];
      if (/[\p{L}\p{N}]/u.test(text))
        unconverted.push({ file, line: i + 1, text, reason: 'It does not begin with a time.' });
      return [];
    });
}

function toImportedScene({ startMs, markers }: TimedScene): Scene {
  const marks = markersToEvents(markers).map((mark) => ({
    ...mark,
    phrase: phraseFor({ verb: mark.action, target: [fromIdentifier(mark.target)], subject: mark.target }),
  }));
  return { fromMs: startMs, marks };
}

function readScenes(markers: string, cwd: string, unconverted: Unconverted[]): Scene[] {
  if (/^\s*none\s*$/i.test(markers)) return [{ fromMs: 0, marks: [] }];
  const file = resolve(cwd, markers);
  const isFile = /^\S*\.(json|txt|csv|tsv|md)$/i.test(markers) || (markers.length < 250 && existsSync(file));
  // A comma between two digits is a decimal one, unless it follows a clock time.
  const listed = markers.split(/;|(?<=\D|:\d\d(?:\.\d+)?),(?=\s*\d)|,(?=\s+\d|\d+:)/).filter((each) => each.trim());
  const scenes =
    isFile && /\.json$/i.test(file)
      ? readTiming(file).map(toImportedScene)
      : [
          {
            fromMs: 0,
            marks: isFile ? marksInFile(file, unconverted) : listed.map((each, i) => parseMarker(each, i + 1)),
          },
        ];
  if (scenes.every(({ marks }) => marks.length === 0))
    throw new InputError('--markers gives no marker.', { at: isFile ? { file } : undefined, fix: FORMS });
  for (const { marks } of scenes) marks.sort((a, b) => a.ms - b.ms);
  return scenes;
}

function sceneText(clip: string, { fromMs, marks }: Scene, i: number, scenes: Scene[]): string {
  const time = (ms: number): string => `${(ms / 1000).toFixed(3).replace(/\.?0+$/, '')}s`;
  const toMs = scenes[i + 1]?.fromMs;
  const markers = marks.flatMap(({ ms, untilMs, action, target, phrase }, at) => [
    `    - time: ${time(ms)}`,
    untilMs !== undefined && `      until: ${time(Math.min(untilMs, marks[at + 1]?.ms ?? toMs ?? Infinity))}`,
    action !== 'click' && `      action: ${action}`,
    target && `      target: ${formatTarget(target)}`,
    phrase && `      at: ${formatTarget(phrase)}`,
  ]);
  const span = [fromMs > 0 && `  from: ${time(fromMs)}`, toMs !== undefined && `  to: ${time(toMs)}`];
  return [`scene-${i + 1}:`, `  clip: ${clip}`, ...span, marks.length > 0 && '  markers:', ...markers]
    .filter(Boolean)
    .join('\n');
}

interface RecordingOptions {
  name: string;
  cwd: string;
  /** A list of times, a file of them, the plugin's timing.json, or `none`. */
  markers?: string;
  model?: string;
  settings: Settings;
  reporter: Reporter;
}

/** A demo around a screen recording. Without markers, its steps are found from the picture. */
export async function importRecording(file: string, options: RecordingOptions): Promise<Imported> {
  const { name, cwd, markers, settings, reporter } = options;
  const [ffmpeg, title] = [findFfmpeg(settings.ffmpeg), name.replaceAll('-', ' ')];
  const clip = `media/recording${extname(file).toLowerCase()}`;
  const unconverted: Unconverted[] = [];
  const imported = (actions: string, narration: string): Imported => ({
    files: {
      'demo.yaml': '# A recording needs no url.\npersona: keynote\n',
      'actions.yaml': actions,
      'narration.md': narration,
    },
    copies: { [clip]: file },
    unconverted,
  });
  if (markers === undefined) {
    const model = chooseModel(settings, options.model, reporter);
    const changes = await findChanges(ffmpeg, file, reporter);
    const scenes = await stepsToScenes(
      findSteps(changes),
      { ...changes, ffmpeg, file, clip },
      { title, model, reporter },
    );
    const { actions, narration } = writeScenes(scenes);
    return imported(actions, `${narrationOpening(title)}\n\n${narration}`);
  }
  if (options.model !== undefined && options.model !== 'none')
    throw new InputError('--model names the steps that are found from the picture.', {
      fix: 'Leave out --markers or --model.',
    });
  const scenes = readScenes(markers, cwd, unconverted);
  await videoSize(ffmpeg, file);
  const told = scenes.map(({ marks }) => ({ title: '', phrases: marks.flatMap(({ phrase }) => phrase ?? []) }));
  return imported(
    `${scenes.map((scene, i) => sceneText(clip, scene, i, scenes)).join('\n\n')}\n`,
    writeNarration(title, told),
  );
}
