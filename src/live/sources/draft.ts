import { basePhrase } from '../../actions/anchors.js';
import type { FlowStep } from '../../import/flow.js';
import { phraseFor, speakable } from '../../import/wording.js';
import type { Entry } from '../journal.js';

const KEY_PHRASES: Record<string, string> = { Enter: 'press Enter', Delete: 'delete it', 'ControlOrMeta+z': 'undo it' };

/** Text that can be said: short, and not code, an address or a secret, which is a variable by now. */
function said(text = ''): string {
  return text.trim().length <= 50 && !/[{}<>=;$@/\\\n]/.test(text.trim()) ? speakable(text) : '';
}

function typingPhrase({ name, text = '' }: FlowStep): string {
  const [field, words] = [said(name), said(text)];
  // A placeholder may be a whole question.
  const isLabel = /^\S+( \S+)?$/.test(field) && !/input|editor/i.test(field);
  if (isLabel) return words ? `set ${field} to ${words}` : `fill in the ${field.toLowerCase()}`;
  return words ? `type ${words}` : /^https?:/.test(text) ? 'enter the address' : 'fill it in';
}

/** Words that say more than an importer's, since a recording knows what was typed and what the page calls things. */
function ownPhrase(step: FlowStep): string | undefined {
  const { verb, target, subject, name, option, value, position, via, by } = step;
  const [first] = target ?? [];
  const query = typeof first === 'object' ? first : {};
  const called = speakable(name ?? '');
  const row = typeof query.within === 'string' ? speakable(query.within) : '';
  const distance = typeof by === 'number' ? by : (by?.y ?? 0);
  const isCanvas = /canvas|svg/.test(query.css ?? '');
  const phrases: Partial<Record<FlowStep['verb'], string | false>> = {
    type: typingPhrase(step),
    write: said(String(subject)) ? `type ${said(String(subject))}` : 'write it out',
    paste: 'paste it in',
    select: called && said(option) && `set ${called} to ${said(option)}`,
    slide: called && `set ${called} to ${value}`,
    check: row && `tick ${row}`,
    uncheck: row && `untick ${row}`,
    press: KEY_PHRASES[String(subject)],
    click: position ? 'pick a spot' : row && called && `choose ${called} for ${row}`,
    dblclick: row && `open ${row}`,
    drag: position && (!isCanvas ? 'drag it around' : via ? 'draw it by hand' : 'drag it out'),
    wheel: position ? (distance < 0 ? 'zoom in' : 'zoom out') : distance < 0 ? 'scroll up' : 'scroll down',
    scroll: Number(subject) < 0 ? 'scroll up' : 'scroll down',
    hover: position && 'point for the details',
    highlight: called ? `notice ${called}` : 'look here',
    zoom: called ? `look closer at ${called}` : 'look closer',
    wait: said(query.text) ? `you see ${said(query.text)}` : 'you see the result',
  };
  return phrases[verb] || undefined;
}

/** The words that a step gets in a first draft. One with none follows the step before in silence. */
export function draftPhrase({ recorded, written, setup }: Entry): string | undefined {
  if (setup) return undefined;
  if (!recorded) return written!.step.at && basePhrase(written!.step.at);
  return (recorded.phrase ?? ownPhrase(recorded) ?? phraseFor(recorded)) || undefined;
}
