import { isNumbered, parseHeading, type Heading } from './headings.js';

const PLAIN_SCENE =
  /^\s*(?:\d{1,3}\\?[.)]\s+)?((?:[*_]{1,3}|<[ub]>)?sc[eè]ne[\s#]{0,3}(\d{1,6})(?:[*_]{0,3}|<\/[ub]>)\s*(?:$|[:：|[(⭐]|\.(?!\d)|\p{Pd}(?!\d)).*)$/iu;

/**
 * Each line's heading, if it is one. A word processor leaves "Scene 2: Title" as a plain line, which counts when no
 * other heading has its number and, in a file with marked headings, when `hasContent` finds a line under it.
 */
export function findHeadings(lines: string[], hasContent: (line: string) => boolean): (Heading | undefined)[] {
  const headings = lines.map((line, index) => parseHeading(line, lines[index + 1]));
  const marked = headings.flatMap((heading) => (heading && isNumbered(heading) ? [heading] : []));
  const taken = new Set(marked.map(({ text }) => Number(/\d+/.exec(text)?.[0])));
  const plain = lines.map((line, index) => (headings[index] ? null : PLAIN_SCENE.exec(line)));
  const isFilled = (index: number): boolean => {
    for (let i = index; i < lines.length; i++) {
      if (i > index && (plain[i] || (headings[i] && !/^beat\b/i.test(headings[i]!.text)))) break;
      if (hasContent(lines[i]!)) return true;
    }
    return false;
  };
  const filled = new Set(plain.flatMap((match, index) => (match && isFilled(index) ? [Number(match[2])] : [])));
  const allPlain = marked.length === 0 && !headings.some((heading) => heading?.level === 2 && filled.size === 0);
  return plain.map((match, index) => {
    if (!match || taken.has(Number(match[2]))) return headings[index];
    // An outline at the top names the same scenes, with nothing under them.
    if (!isFilled(index) && (!allPlain || filled.has(Number(match[2])))) return undefined;
    const heading = parseHeading(`## ${match[1]!.replace(/<\/?[ub]>/g, '')}`);
    return heading && { ...heading, level: marked[0]?.level ?? 2 };
  });
}

/** Whether a line that is no heading looks like the start of a scene, as "Scene two:" does. */
export function looksLikeHeading(line: string): boolean {
  const spelled = /^[\s*_]*scene (?:one|two|three|four|five|six|seven|eight|nine|ten|[ivx]+)[*_ ]*(?:$|[:\p{Pd}])/iu;
  return PLAIN_SCENE.test(line) || spelled.test(line);
}
