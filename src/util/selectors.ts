const NAME = String.raw`(?:--|-?[a-z_\u0080-\uffff])[\w\u0080-\uffff-]*`;
const ATTRIBUTE = new RegExp(
  String.raw`\[\s*(?:\*?\|)?${NAME}\s*(?:[~|^$*]?=\s*(?:""|${NAME})\s*(?:[is]\s*)?)?\]`,
  'gi',
);
const COMPOUND = new RegExp(String.raw`^(?=.)(?:\*|${NAME})?(?:[.#:]${NAME})*$`, 'i');
/** What Playwright and jQuery add to CSS, and the pseudo-elements that may be written with one colon. */
const NOT_AN_ELEMENT =
  /:(has-text|text|text-is|text-matches|visible|hidden|nth-match|light|near|above|below|left-of|right-of|contains|eq|first|last|before|after)(?![\w-])/i;

/** Whether text has the form of a CSS selector of elements. What stands in a pseudo-class's brackets is not judged. */
export function isCssSelector(text: string): boolean {
  let plain = text
    .replace(/\\(?:[0-9a-f]{1,6} ?|.)/gis, 'x')
    .replace(/"[^"]*"|'[^']*'/g, '""')
    .replace(ATTRIBUTE, '.x');
  if (NOT_AN_ELEMENT.test(plain)) return false;
  const withArgument = /(:[\w-]+)\([^()]+\)/;
  while (withArgument.test(plain)) plain = plain.replace(withArgument, '$1');
  return plain
    .trim()
    .split(/\s*[,>+~]\s*|\s+/)
    .every((compound) => COMPOUND.test(compound));
}
