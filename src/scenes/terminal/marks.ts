import type { TerminalStep, TextTarget } from './schema.js';
import { DemoflyError } from '../../util/errors.js';
import { union, type Box } from '../../util/geometry.js';
import { escapePattern, toPattern } from '../../util/patterns.js';
import { expandVariables } from '../../util/secrets.js';
import { nearest } from '../../util/suggest.js';
import type { TakeStep } from '../../take/format.js';
import { characterBoxes, screenText, type Screen } from '../../take/screen.js';

/** Any run of spaces matches any other, since a line may wrap at one. */
export function targetPattern({ text, pattern }: TextTarget): RegExp {
  if (pattern) {
    const { source, flags } = toPattern(text)!;
    return new RegExp(source, `${flags.replace(/[gmy]/g, '')}gm`);
  }
  const literal = escapePattern(expandVariables(text).trim());
  return new RegExp(literal.replace(/\s+/g, '\\s*'), 'g');
}

/** The cells of the last match, which in a terminal is the newest. */
function findText(screen: Screen, target: TextTarget): Box | undefined {
  const match = [...screenText(screen).matchAll(targetPattern(target))].findLast(([text]) => text.trim() !== '');
  const places = match ? characterBoxes(screen).slice(match.index, match.index + match[0].length) : [];
  return places.reduce((box, place) => (place ? union(box, place) : box), undefined);
}

export type MarkStep = Extract<TerminalStep, { verb: 'highlight' | 'zoom' | 'screenshot' }>;

export function isMark(step: TerminalStep): step is MarkStep {
  return step.verb === 'highlight' || step.verb === 'zoom' || step.verb === 'screenshot';
}

/** Where a step points on this screen, or else the target that is not there. */
export function locateMark(screen: Screen, step: MarkStep): Pick<TakeStep, 'box' | 'crop'> & { missing?: TextTarget } {
  if (step.verb === 'zoom' && /^out$/i.test(step.zoom.text)) return {};
  const targets =
    step.verb === 'screenshot' ? [step.mark, step.crop] : [step.verb === 'zoom' ? step.zoom : step.highlight];
  const boxes = targets.map((target) => target && findText(screen, target));
  return { box: boxes[0], crop: boxes[1], missing: targets.find((target, i) => target && !boxes[i]) };
}

/** `shown` is the screen's text, with nothing secret in it. */
export function notOnScreen({ text }: TextTarget, shown: string, detail = ''): DemoflyError {
  const count = text.trim().split(/\s+/).length;
  const candidates = shown.split('\n').flatMap((line) => {
    const words = line.trim().split(/\s+/);
    return words.map((_, i) => words.slice(i, i + count).join(' '));
  });
  const guess = nearest(
    text,
    candidates.filter((each) => each !== '' && each !== text),
  );
  return new DemoflyError(`The terminal does not show "${text}"${detail}.`, {
    fix: guess ? `Did you mean "${guess}"?` : 'Copy the text from the screen, or write a /pattern/.',
  });
}
