import type { TrailMove } from '../explore/app-map.js';
import type { DraftStep } from '../drafted-demo.js';
import { highlightStep } from './fit.js';
import { fillLine, isProse, type Line } from './lines.js';
import { lower, sayable, sentence } from './words.js';

const LEADS = ['First,', 'Then', 'Next,', 'After that,', 'And'];

/** What to say of a move that the author has no words for. A label is never the whole of it. */
function ownWords({ kind, control, steps, option }: TrailMove): string | undefined {
  const name = sayable(control.name, 6);
  const label = name && lower(name);
  const [step] = steps as [DraftStep];
  if (kind === 'open') return label && control.inNav ? `go to ${label}` : undefined;
  if (kind === 'toggle') return `turn ${step.verb === 'check' ? 'on' : 'off'} ${name ? `“${name}”` : 'this option'}`;
  if (kind === 'slide') return `set the ${label ?? 'level'} where you want it`;
  const choice = sayable(option, 4);
  if (kind === 'fill' && choice) return label ? `set the ${label} to ${lower(choice)}` : `choose ${lower(choice)}`;
  if (kind === 'fill') return lower(fillLine({ control, step }, true).say);
  if (control.role === 'columnheader') return label ? `sort by ${label}` : 'sort the table';
  if (label && /^(?:save|add|create|apply|submit|schedule|book|confirm|search|generate|convert|calculate)$/.test(label))
    return `${label} it, and that's done`;
  return label && /^(?:new) /.test(label)
    ? `start a ${label}`
    : name
      ? `choose “${name}”, and see what changes`
      : 'one click does it';
}

function resultLine(result: string | undefined): Line[] {
  if (!result) return [];
  const text = sayable(result, 20);
  const say = text && isProse(text) ? sentence(text) : 'And there is the result.';
  const step = {
    ...highlightStep({ text: result.replace(/^(.{20,60}) .*/, '$1'), nth: 0 }),
    hold: '2s',
    at: say.split(' ').slice(0, 2).join(' '),
  };
  return [{ say, steps: [step], rank: 0 }];
}

/** Tells a trail in the author's own words where they name one move, and in ours elsewhere. */
export function trailLines(moves: TrailMove[]): Line[] {
  const lines: Line[] = [];
  let [turn, silent] = [0, [] as DraftStep[]];
  for (const move of moves) {
    const alone = !move.guessed && moves.filter(({ wish }) => wish === move.wish).at(-1) === move;
    const wished =
      alone && move.wish?.includes(' ') && !/^(?:with|for|an?|the|its|their)\b/i.test(move.wish)
        ? sayable(move.wish, 14)
        : undefined;
    const name = sayable(move.control.name, 5);
    const words = wished?.replace(/^\S+/, lower) ?? ownWords(move);
    // A menu is opened on the way to what is in it, and is not worth a word.
    if (!words) {
      silent.push(...move.steps);
      continue;
    }
    const lead = LEADS[turn === 0 ? 0 : 1 + ((turn - 1) % (LEADS.length - 1))]!;
    const offer = `When you're ready, ${name ? `“${name}”` : 'the last step'} is one click away`;
    const say = sentence(move.kind === 'offer' ? offer : `${lead} ${words}`);
    const [first, ...rest] = [...silent, ...move.steps] as [DraftStep];
    const at = say
      .split(' ')
      .slice(0, 3)
      .join(' ')
      .replace(/[“”,.]/g, '');
    lines.push({ say, steps: [{ ...first, at }, ...rest], rank: 0 }, ...resultLine(move.result));
    [turn, silent] = [turn + 1, []];
  }
  if (silent.length > 0) lines.push({ say: 'And here it is.', steps: silent, rank: 0 });
  return lines;
}
