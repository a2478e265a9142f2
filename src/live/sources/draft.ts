import { basePhrase } from '../../actions/anchors.js';
import type { FlowStep } from '../../import/flow.js';
import { phraseFor, speakable } from '../../import/wording.js';
import type { Entry } from '../journal.js';

const KEY_PHRASES: Record<string, string> = { Enter: 'press Enter', Delete: 'delete it', 'ControlOrMeta+z': 'undo it' };

/** Words for the steps that only a person makes, or that have no name to go by. */
function ownPhrase({
  verb,
  target,
  subject,
  name,
  text,
  option,
  value,
  position,
  via,
  by,
}: FlowStep): string | undefined {
  const called = speakable(name ?? '');
  const [first] = target ?? [];
  // What is short and plain can be said. A secret is a variable by now, and code has marks in it.
  const said = (typed = ''): string => (/^[\p{L}\p{N} ,.'’?!-]{1,40}$/u.test(typed.trim()) ? speakable(typed) : '');
  const distance = typeof by === 'number' ? by : (by?.y ?? 0);
  const isDrawn = typeof first === 'object' && /canvas|svg/.test(first.css ?? '');
  const phrases: Partial<Record<FlowStep['verb'], string | false | undefined>> = {
    type: said(text) && (/^\S+( \S+)?$/.test(called) ? `set ${called} to ${said(text)}` : `type ${said(text)}`),
    write: said(String(subject)) ? `type ${said(String(subject))}` : 'write it out',
    paste: 'paste it in',
    select: called && said(option) && `set ${called} to ${said(option)}`,
    slide: called && `set ${called} to ${value}`,
    press: KEY_PHRASES[String(subject)],
    drag: position && (isDrawn && via ? 'draw it by hand' : 'drag it where you want it'),
    wheel: position ? (distance < 0 ? 'zoom in' : 'zoom out') : distance < 0 ? 'scroll up' : 'scroll down',
    scroll: Number(subject) < 0 ? 'scroll up' : 'scroll down',
    click: position && 'pick a spot',
    hover: position && 'point for the details',
    highlight: called ? `notice ${called}` : 'look here',
    zoom: called ? `look closer at ${called}` : 'look closer',
    wait: typeof first === 'object' && speakable(first.text ?? '') && `you see ${speakable(first.text!)}`,
  };
  return phrases[verb] || undefined;
}

/** The words that a step gets in a first draft. One with none follows the step before in silence. */
export function draftPhrase({ recorded, written, setup }: Entry): string | undefined {
  if (setup) return undefined;
  if (!recorded) return written!.step.at && basePhrase(written!.step.at);
  return (recorded.phrase ?? ownPhrase(recorded) ?? phraseFor(recorded)) || undefined;
}
