import { readSteps } from '../actions/read.js';
import type { Step } from '../actions/schema.js';
import { stepLines } from '../import/flow-files.js';
import type { FlowStep } from '../import/flow.js';
import { isKind } from '../take/verbs.js';
import type { Point } from '../util/geometry.js';
import { parseYaml } from '../util/yaml.js';
import type { Entry, Journal, JournalScene } from './journal.js';
import type { ReplayedScene } from './live-app.js';

const parsed = new WeakMap<FlowStep, Step>();

/** A recorded step as a value of actions.yaml. */
export function asWritten(step: FlowStep, at?: string): unknown {
  return (parseYaml(stepLines(step, at, '').join('\n'), 'actions.yaml').value as unknown[])[0];
}

/** An entry as the step runner will read it from actions.yaml. */
export function readEntry({ recorded, written }: Entry): Step {
  if (!recorded) return written!.step;
  if (!parsed.has(recorded)) parsed.set(recorded, readSteps([asWritten(recorded)], [], () => undefined)[0]!.step);
  return parsed.get(recorded)!;
}

export function currentScene({ scenes, place }: Journal): JournalScene {
  return scenes.find(({ id }) => id === place.sceneId)!;
}

export function removeEntry({ scenes, place }: Journal, key: number): void {
  for (const { id, entries } of scenes) {
    const index = entries.findIndex((entry) => entry.key === key);
    if (index < 0) continue;
    entries.splice(index, 1);
    if (id === place.sceneId && index < place.index) place.index--;
  }
}

/** What brings a fresh app to the place. With `whole`, that includes the scenes that had a page of their own. */
export function routeToPlace(journal: Journal, whole: boolean): ReplayedScene[] {
  const current = currentScene(journal);
  const route = journal.scenes
    .slice(0, journal.scenes.indexOf(current) + 1)
    .filter(({ fixed }) => !fixed)
    .map((scene) => ({
      id: scene.id,
      start: scene.start,
      capture: scene.capture,
      isFresh: scene.start !== undefined || scene.independent === true,
      steps: scene.entries
        .slice(0, scene === current ? journal.place.index : undefined)
        .map((entry) => ({ key: entry.key, step: readEntry(entry) })),
    }));
  return whole
    ? route
    : route.slice(
        Math.max(
          0,
          route.findLastIndex(({ isFresh }) => isFresh),
        ),
      );
}

/** The list as gestures see it: steps are added at the place, and the latest ones rewritten as they become clear. */
export class StepList {
  /** When the input that is being handled happened, and where the pointer is. */
  atMs = 0;
  pointer?: Point;

  constructor(
    private readonly journal: Journal,
    private readonly onChange: () => void,
  ) {}

  /** The steps of this scene that lead up to the place. */
  get before(): Entry[] {
    return currentScene(this.journal).entries.slice(0, this.journal.place.index);
  }

  get last(): Entry | undefined {
    return this.before.at(-1);
  }

  /** A step that only prepares another, or follows from one, leaves the chosen word for the next. */
  add(step: FlowStep, { takesWord = true, atMs = this.atMs } = {}): Entry {
    const { journal } = this;
    const { entries } = currentScene(journal);
    const key = Math.max(0, ...journal.scenes.flatMap((scene) => scene.entries.map((each) => each.key))) + 1;
    const point = step.target && !isKind({ action: step.verb }, 'mark', 'observe') ? this.pointer : undefined;
    const entry: Entry = { key, recorded: step, atMs, point, setup: entries[journal.place.index]?.setup };
    readEntry(entry);
    if (takesWord && !entry.setup) [entry.word, journal.nextWord] = [journal.nextWord, undefined];
    entries.splice(journal.place.index++, 0, entry);
    this.onChange();
    return entry;
  }

  replace(entry: Entry, step: FlowStep): void {
    readEntry({ ...entry, recorded: step });
    entry.recorded = step;
    this.onChange();
  }

  /** Takes back steps that turned out to be needless. The word that one had goes to the next step. */
  drop(entries: Entry[]): void {
    for (const entry of entries.filter((each) => this.before.includes(each))) {
      this.journal.nextWord ??= entry.word;
      removeEntry(this.journal, entry.key);
      this.onChange();
    }
  }

  /** A first step that only goes somewhere says where the scene starts. False if it is not the first. */
  startAt(address: string): boolean {
    const scene = currentScene(this.journal);
    if (scene.writtenAs || scene.entries.length > 0 || scene !== this.journal.scenes.find(({ fixed }) => !fixed))
      return false;
    scene.start = address;
    this.onChange();
    return true;
  }
}
