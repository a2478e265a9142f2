import { splitWords, type Outline, type OutlineElement } from './outline.js';

// A target is looked for in the whole page, so something out of view may be a better match than what is in view. The
// outline keeps no text from out of view. It only says which of its own names, words and selectors occur there too.

/** A name with nothing left of its spacing, case or style of quotes. */
export const squash = (text: string): string => text.replace(/[\s'‘’"“”]/g, '').toLowerCase();

/** The simple selectors that are known to match an element. */
export function listSelectors({ tag, id, testId, classes = [], attributes }: OutlineElement): string[] {
  const all = Object.entries({ ...attributes, id, 'data-testid': testId }).filter(([, value]) => value !== undefined);
  return [
    tag,
    ...(id ? [`#${id}`] : []),
    ...classes.map((name) => `.${name}`),
    ...all.flatMap(([name, value]) => (value === null ? [`[${name}]`] : [`[${name}]`, `[${name}=${value}]`])),
  ];
}

/** Each element's words in view, less those of its iframes. */
export function listElementTexts({ words, elements }: Outline): string[] {
  const texts = elements.map(() => '');
  for (const { text, element, joined } of words) {
    let index: number | undefined = element;
    for (; index !== undefined && elements[index]!.tag !== 'iframe'; index = elements[index]!.parent)
      texts[index] += joined || !texts[index] ? text : ` ${text}`;
  }
  return texts;
}

/** Every text in an outline that a target could match. */
export function listTexts(outline: Outline): string[] {
  const { words, elements } = outline;
  const texts = [
    ...listElementTexts(outline).filter(({ length }) => length < 400),
    words.map(({ text }) => text).join(' '),
  ];
  const names = elements.flatMap(({ name, label, placeholder, attributes: { alt, title } = {} }) => [
    name,
    label,
    placeholder,
    alt,
    title,
  ]);
  return [...new Set([...texts, ...names])].filter((text): text is string => Boolean(text));
}

export function noteLookalikes(
  outline: Outline,
  documents: { outOfView: Record<string, string[]>; selectors: string[] }[],
): Outline {
  const texts = listTexts(outline);
  const [ownNames, ownWords] = [new Set(texts.map(squash)), [...new Set(texts.flatMap(splitWords))]];
  const kinds = new Set(documents.flatMap(({ outOfView }) => Object.keys(outOfView)));
  const named = [...kinds].map((kind) => {
    const others = documents.flatMap(({ outOfView }) => outOfView[kind] ?? []);
    const otherWords = [...new Set(splitWords(others.join(' ')))].join(' ');
    const names = [...new Set(others.map(squash))].filter((name) => ownNames.has(name));
    return [kind, { names, words: ownWords.filter((word) => otherWords.includes(word)) }] as const;
  });
  const others = new Set(documents.flatMap(({ selectors }) => selectors));
  const selectors = [...new Set(outline.elements.flatMap(listSelectors))].filter((selector) => others.has(selector));
  return { ...outline, outOfView: { named: Object.fromEntries(named), selectors } };
}
