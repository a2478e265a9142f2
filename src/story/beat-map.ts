import { InputError } from '../util/errors.js';
import { parseSceneId } from '../util/names.js';
import { didYouMean } from '../util/suggest.js';
import { tidySpaces } from './markdown.js';
import type { StoryScene, Velocity } from './types.js';

export interface TableRow {
  text: string;
  line: number;
}

const VELOCITIES: Record<string, Velocity> = {
  fast: 'fast',
  quick: 'fast',
  moderate: 'moderate',
  medium: 'moderate',
  deliberate: 'deliberate',
  slow: 'deliberate',
};

function splitCells(row: string): string[] {
  const inner = row.trim().replace(/^\||\|$/g, '');
  return inner.split(/(?<!\\)\|/).map((cell) => tidySpaces(cell.replace(/[*_`]/g, '')).toLowerCase());
}

/** Gives scenes the velocity and silence target of their rows. Rows for scenes not yet written are left alone. */
export function applyBeatMap(rows: TableRow[], scenes: StoryScene[], file: string): void {
  const byId = new Map(scenes.map((scene) => [scene.id, scene]));
  let columns: string[] = [];
  for (const { text, line } of rows) {
    const cells = splitCells(text);
    if (cells.includes('scene')) {
      columns = cells;
      continue;
    }
    const cell = (name: string): string => cells[columns.findIndex((column) => column.startsWith(name))] ?? '';
    const named = parseSceneId(cell('scene').replace(/[⭐★].*/u, '')) ?? '';
    const scene = byId.get(named) ?? byId.get(`scene-${Number(/\d+/.exec(cell('scene'))?.[0])}`);
    if (!scene) continue;
    const words = cell('velocity').match(/\p{L}+/gu) ?? [];
    const known = words.find((word) => Object.hasOwn(VELOCITIES, word));
    if (known) scene.velocity = VELOCITIES[known];
    else if (words[0] && cell('velocity') !== 'n/a') {
      throw new InputError(`"${cell('velocity')}" is not a velocity.`, {
        at: { file, line },
        fix: didYouMean(words[0], ['Fast', 'Moderate', 'Deliberate']),
      });
    }
    const percent = /(?<![\d.,])(\d{1,3}(?:[.,]\d{1,3})?) ?%/.exec(cell('silence'))?.[1];
    if (percent) scene.silenceTarget = Math.min(1, Number(percent.replace(',', '.')) / 100);
    if (/[⭐★]|\bhero\b/u.test(cell('scene')) && /[⭐★]/u.test(text)) scene.hero = true;
  }
}
