import { join } from 'node:path';
import type { Step } from '../actions/schema.js';
import type { FlowStep } from '../import/flow.js';
import { readOwnJson, writeJson } from '../util/files.js';
import type { Point } from '../util/geometry.js';

/** One step of the list: recorded here, or read from actions.yaml. */
export interface Entry {
  key: number;
  recorded?: FlowStep;
  /** When it was done, in milliseconds since 1970 on the clock of the recorder's page. */
  atMs?: number;
  /** Where it left the pointer, if it used it. */
  point?: Point;
  /** Where it stands in its scene in actions.yaml, and how it was read. */
  written?: { list: 'setup' | 'steps'; index: number; step: Step };
  setup?: boolean;
  /** The word that it lands on, in a scene that is no longer a draft. */
  word?: number;
}

export interface JournalScene {
  id: string;
  start?: string;
  independent?: boolean;
  capture?: 'stepped' | 'realtime';
  /** What it shows, if that is not a page played from actions.yaml. */
  fixed?: string;
  /** Its key in actions.yaml, if it is there already. */
  writtenAs?: string;
  /** It is in narration.md already. */
  isTold?: boolean;
  /** For one that is not: the words that replaced its draft. */
  said?: string;
  entries: Entry[];
}

/** All that has been recorded and not yet written to the source files. It never holds a secret. */
export interface Journal {
  version: 1;
  /** The source files as they were when recording began. */
  base: { narration?: string; actions?: string };
  /** narration.md with the lines that have been reworded since. */
  narration?: string;
  /** For demo.yaml. */
  settings: { url?: string; storageState?: string };
  scenes: JournalScene[];
  /** New steps go into this scene, after this many of its entries. */
  place: { sceneId: string; index: number };
  nextWord?: number;
}

/** Not in .tmp/, which `clean` empties. */
export const journalFile = (demoDir: string): string => join(demoDir, '.recording.json');

export function readJournal(demoDir: string): Journal | undefined {
  const journal = readOwnJson<Journal>(journalFile(demoDir));
  return journal?.version === 1 ? journal : undefined;
}

export function writeJournal(demoDir: string, journal: Journal): void {
  writeJson(journalFile(demoDir), journal);
}
