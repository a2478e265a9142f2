import { MASKED_TEXT, splitWords, type Outline, type OutlineElement, type OutlineWord } from '../take/outline.js';
import type { Privacy } from './privacy.js';

/** Replaces each word that is part of a private value, which may be spread over several. */
function coverWords(words: OutlineWord[], privacy: Privacy): OutlineWord[] {
  const hidden = new Set<number>();
  // A value split over table cells or lines has gaps that the value itself has not.
  for (const gap of [' ', '']) {
    let text = '';
    const starts = words.map(({ text: word, joined }) => (text += (joined ? '' : gap) + word).length - word.length);
    for (const [from, to] of privacy.findPrivate(text, gap === ''))
      for (const [i, start] of starts.entries()) if (start < to && start + words[i]!.text.length > from) hidden.add(i);
  }
  return words.map((word, i) => (hidden.has(i) ? { ...word, text: MASKED_TEXT } : word));
}

/**
 * The page leaves out what it covers. This takes out what is left: the values of variables, and masked text that is
 * repeated in a name or an attribute, even in another form such as `id="row-acme-corp"`.
 */
export function removePrivateText(outline: Outline, maskedTexts: string[], privacy: Privacy): Outline {
  const words = coverWords(outline.words, privacy);
  const readable = new Set(words.flatMap(({ text }) => splitWords(text)));
  const covered = outline.words.filter((word, i) => word !== words[i]).map(({ text }) => text);
  const hidden = new Set([...maskedTexts, ...covered].flatMap(splitWords).filter((word) => !readable.has(word)));
  const long = [...hidden].filter(({ length }) => length > 3);
  const answers = new Map<string, boolean>();
  const holdsPrivate = (text: string): boolean => {
    const lower = text.toLowerCase();
    return (
      privacy.findPrivate(text).length > 0 ||
      long.some((word) => lower.includes(word)) ||
      splitWords(text).some((word) => hidden.has(word))
    );
  };
  const isPrivate = (text: string): boolean => answers.get(text) ?? answers.set(text, holdsPrivate(text)).get(text)!;
  const cover = (text?: string): string | undefined => (text && isPrivate(text) ? MASKED_TEXT : text);
  const elements = outline.elements.map((element): OutlineElement => {
    const { name, label, placeholder, id, testId, classes, attributes } = element;
    const values = Object.entries(attributes ?? {})
      .filter(([key]) => !isPrivate(key))
      .map(([key, value]) => [key, value && isPrivate(value) ? null : value] as const);
    return {
      ...element,
      name: cover(name),
      label: cover(label),
      placeholder: cover(placeholder),
      id: cover(id),
      testId: cover(testId),
      classes: classes?.map((each) => cover(each)!),
      attributes: attributes && Object.fromEntries(values),
    };
  });
  return { words, elements };
}
