import type { Model } from '../../draft/model/client.js';
import { DemoflyError } from '../../util/errors.js';
import { intersection, type Size } from '../../util/geometry.js';
import type { Reporter } from '../../util/reporter.js';
import type { NewScene } from '../new-scenes.js';
import type { Fields } from '../terminal-files.js';
import { draftSentences } from '../wording.js';
import type { FoundStep } from './find-steps.js';
import { nameSteps, type Footage, type SceneWords } from './naming.js';

/** A scene ends at its longest pause once it has the first number of steps, and before it has more than the second. */
const STEPS_PER_SCENE = [4, 7] as const;
/** A step that comes this soon after the one before is part of the same thought, and gets no words of its own. */
const QUICK_MS = 700;

interface Recording extends Footage {
  /** The file, as actions.yaml names it, and the pointer's log. */
  clip: string;
  pointer?: string;
  /** Where the last scene stops. */
  toMs?: number;
}

const time = (ms: number): string => `${Math.round(ms) / 1000}s`;
const overMs = ({ ms, untilMs = ms }: FoundStep): number => untilMs;

function splitIntoScenes(steps: FoundStep[]): FoundStep[][] {
  const [least, most] = STEPS_PER_SCENE;
  const scenes: FoundStep[][] = [];
  const rest = [...steps];
  while (rest.length > most) {
    // A result stays with its cause.
    const pauses = rest
      .slice(least, most + 1)
      .map(({ ms, action }, i) => (action === 'wait' ? 0 : ms - overMs(rest[least + i - 1]!)));
    scenes.push(rest.splice(0, least + pauses.indexOf(Math.max(...pauses))));
  }
  return [...scenes, rest];
}

function placeName({ position }: FoundStep, { width, height }: Size): string {
  if (!position) return '';
  const third = (names: string[], share: number): string => names[Math.min(2, Math.floor(share * 3))] ?? '';
  const [row, column] = [
    third(['top', '', 'bottom'], position.y / height),
    third(['left', '', 'right'], position.x / width),
  ];
  return row ? ` at the ${row} ${column}`.trimEnd() : column ? ` on the ${column}` : ' in the middle';
}

/** All that can be said of a step without reading the screen. */
function plainPhrase(step: FoundStep, size: Size): string {
  const place = placeName(step, size);
  if (step.unexplained) return `see what changes${place}`;
  const phrases: Partial<Record<FoundStep['action'], string>> = {
    dblclick: `double-click${place}`,
    rightclick: `right-click${place}`,
    press: `press ${step.target || 'the shortcut'}`,
    scroll: 'scroll along',
    wait: 'see the result',
    watch: 'watch what happens',
  };
  return phrases[step.action] ?? `${step.action}${place}`;
}

function plainWords(scenes: FoundStep[][], size: Size, title: string | undefined): SceneWords[] {
  const phrases = scenes.map((steps) =>
    steps.map((step, i) => (i > 0 && step.ms - overMs(steps[i - 1]!) < QUICK_MS ? '' : plainPhrase(step, size))),
  );
  return draftSentences(
    title ?? '',
    phrases.map((each) => each.filter(Boolean)),
  ).map((sentences, i) => {
    const opening = i === 0 ? sentences.shift()! : '';
    const steps = phrases[i]!.map((phrase) => ({ name: '', phrase, sentence: phrase && sentences.shift()! }));
    return { title: '', opening: title === undefined ? '' : opening, steps };
  });
}

function toMarker(step: FoundStep, { name, sentence, phrase }: SceneWords['steps'][number], size: Size): Fields {
  const { action, ms, untilMs, target, position } = step;
  const rounded = (place: object | undefined): object | undefined =>
    place && Object.fromEntries(Object.entries(place).map(([key, value]) => [key, Math.round(value as number)]));
  return {
    time: time(ms),
    until: untilMs && untilMs > ms ? time(untilMs) : undefined,
    action: action === 'click' ? undefined : action,
    // The target of a `press` is drawn as its keys.
    target: (action === 'press' ? target : name) || undefined,
    position: rounded(position),
    box: rounded(step.box && intersection(step.box, { x: 0, y: 0, ...size })),
    at: sentence ? phrase : undefined,
  };
}

/** Scenes around a recording's steps, with a first draft of their words. `title` opens a new demo's story. */
export async function stepsToScenes(
  found: FoundStep[],
  recording: Recording,
  { title, model, reporter }: { title?: string; model?: Model; reporter: Reporter },
): Promise<NewScene[]> {
  const { clip, pointer, size, toMs } = recording;
  const scenes = splitIntoScenes(found);
  const starts = scenes.map(([first], i) => (i === 0 ? 0 : Math.max(overMs(scenes[i - 1]!.at(-1)!), first!.ms - 300)));
  const words = plainWords(scenes, size, title);
  const sentences = ({ opening, steps }: SceneWords): string[] =>
    [opening, ...steps.map(({ sentence }) => sentence)].filter(Boolean);
  reporter.info(
    found.length === 0
      ? 'No steps were found, so it plays as it is.'
      : `Found ${found.length} step${found.length === 1 ? '' : 's'}.${model ? ` Showing their pictures to ${model.name}.` : ' With --model, a model that takes images names them and drafts the words.'}`,
  );
  try {
    for (const [i, steps] of scenes.entries()) {
      if (!model || steps.length === 0) break;
      const scene = { steps, endMs: starts[i + 1] ?? toMs ?? recording.endMs };
      words[i] = await nameSteps(model, recording, scene, { title, saidSoFar: words.slice(0, i).flatMap(sentences) });
    }
  } catch (error) {
    // A recording cannot be made again as cheaply as its words can.
    if (!(error instanceof DemoflyError)) throw error;
    reporter.warn(`The steps are kept, with plain words for those that the model did not name. ${error.message}`);
  }
  return scenes.map((steps, i) => {
    const endMs = starts[i + 1] ?? toMs;
    const markers = steps.map((step, at) => toMarker(step, words[i]!.steps[at]!, size));
    const span = { from: i > 0 ? time(starts[i]!) : undefined, to: endMs === undefined ? undefined : time(endMs) };
    // Cut to the steps, whatever was said in a recording would be heard in pieces. One with a log has no sound.
    const marked = markers.length > 0 && { ...(!pointer && { pointer: false, sound: false }), markers };
    return { title: words[i]!.title, sentences: sentences(words[i]!), actions: { clip, ...span, pointer, ...marked } };
  });
}
