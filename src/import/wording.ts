import { stripVTControlCharacters } from 'node:util';
import type { Target } from '../actions/targets.js';
import type { FlowStep } from './flow.js';

const MOST_WORDS = 8;
const OPENERS = ['Then', 'Next,', 'Now', 'After that,'];

/** Someone else's text as a few words that can be spoken, and that narration.md will not take for markup. */
export function speakable(text: string): string {
  const words = stripVTControlCharacters(text)
    .replace(/\$?\$\{\w+\}/g, ' ')
    .replaceAll('&', ' and ')
    .replace(/[^\p{L}\p{N}\p{M}'’.,%$€£@-]+/gu, ' ')
    .split(' ')
    .filter((word) => /[\p{L}\p{N}]/u.test(word));
  return words
    .slice(0, MOST_WORDS)
    .join(' ')
    .replace(/[.,-]+$/, '');
}

/** `save-btn` and `saveButton` as "save". */
export function fromIdentifier(id: string): string {
  const words = id
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[\s_.-]+/);
  return speakable(words.filter((word) => !/^(btn|button|input|field|txt|js)$|\d/.test(word)).join(' '));
}

/** What a person would call a target; empty if it has only a path. */
function targetName(target: Target = []): string {
  const shown = target.map((each) =>
    typeof each === 'string'
      ? each
      : (each.name ??
        each.label ??
        each.placeholder ??
        each.text ??
        /(?:text=|text\(|\[(?:alt|title)\*?=)["']?([^"')]+)/.exec(each.css ?? '')?.[1]),
  );
  const ids = target.map((each) =>
    typeof each === 'string'
      ? undefined
      : (each.testId ?? /(?:#|(?:name|test-?id|data-(?:test|qa|cy))=["']?)([\w-]+)["'\]]*$/.exec(each.css ?? '')?.[1]),
  );
  return (
    [...shown.map((name) => speakable(name ?? '')), ...ids.map((id) => fromIdentifier(id ?? ''))].find(Boolean) ?? ''
  );
}

/** The words on which a step lands. A step with none follows the one before in silence. */
export function phraseFor(step: FlowStep): string | undefined {
  const { verb, target, subject, option, to } = step;
  const name = speakable(step.name ?? '') || targetName(target);
  const about = (words: string, what = name): string | undefined => (what ? `${words} ${what}` : undefined);
  const [first] = target ?? [];
  const leadsOn = typeof first === 'object' && /link|tab/.test(first.role ?? '');
  const phrases: Partial<Record<FlowStep['verb'], string>> = {
    click: about(leadsOn ? 'go to' : 'choose'),
    dblclick: about('open'),
    rightclick: about('bring up the options for'),
    hover: about('take a look at'),
    type: about('fill in') ?? 'fill in the details',
    select: about('set') ?? about('pick', speakable(option ?? '')),
    check: about('turn on'),
    uncheck: about('turn off'),
    drag: about('move', name && targetName(to) ? `${name} to ${targetName(to)}` : name),
    longpress: about('press and hold'),
    paste: about('paste into'),
    slide: about('adjust'),
    swipe: about('swipe'),
    selectText: about('select', speakable(String(subject))),
    history: subject === 'reload' ? 'reload the page' : `go ${subject}`,
    upload: 'add a file',
    scroll: about('find'),
    goto: about(
      'move on to',
      fromIdentifier(
        /([^/?#]+?)(?:\.\w+)?\/?(?:[?#].*)?$/.exec(String(subject).replace(/^\w+:\/\/[^/]*/, ''))?.[1] ?? '',
      ),
    ),
  };
  return step.phrase ?? phrases[verb];
}

const capitalised = (text: string): string => text.replace(/^./u, (letter) => letter.toUpperCase());

/** What each scene says in a first draft: an opening, then one sentence for each phrase. */
export function draftSentences(title: string, scenes: string[][]): string[][] {
  const total = scenes.flat().length;
  let count = 0;
  return scenes.map((phrases, i) => {
    const sentences = phrases.map((phrase) => {
      const opener =
        count === 0 ? 'First,' : count === total - 1 && total > 2 ? 'Finally,' : OPENERS[(count - 1) % OPENERS.length];
      count++;
      return `${opener} ${phrase}.`;
    });
    return [...(i === 0 ? [`This is a quick tour: ${speakable(title) || 'the app'}.`] : []), ...sentences];
  });
}

/** A scene of narration.md. One with nothing to say is a short silence. */
export function narrationSection(heading: string, said: string): string {
  return `## ${heading}\n\n${said ? `<narration>${said}</narration>` : '*(silence — 1s)*'}`;
}

/** The top of a drafted narration.md. */
export function narrationOpening(title: string): string {
  const note =
    '<!-- A first draft. Say why each step matters, and keep each `at` in actions.yaml on words that are said here. -->';
  return `# Narration: ${capitalised(speakable(title))}\n\n${note}`;
}

/** A first narration.md. */
export function writeNarration(title: string, scenes: { title: string; phrases: string[] }[]): string {
  const said = draftSentences(
    title,
    scenes.map(({ phrases }) => phrases),
  );
  const sections = scenes.map((scene, i) => {
    const heading = `Scene ${i + 1}${speakable(scene.title) ? `: ${capitalised(speakable(scene.title))}` : ''}`;
    return narrationSection(heading, said[i]!.join('\n'));
  });
  return `${[narrationOpening(title), ...sections].join('\n\n')}\n`;
}
