/** Reads `/…/flags`; anything else is not a pattern. Throws if it is not a valid one. */
export function toPattern(text: string): RegExp | undefined {
  const match = /^\/(.+)\/([a-z]*)$/s.exec(text);
  return match ? new RegExp(match[1]!, match[2]) : undefined;
}

/** Text as the source of a pattern that matches only it. */
export function escapePattern(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}

const TOKEN =
  /\\(?:[pPu]\{[^}]*\}|k<[^>]*>|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|\d+|.)|\[(?:\\.|[^\]\\])*\]|\(\?(?:<?[=!]|<[^>]*>|[a-z-]*:)|\{\d+,?\d*\}|./gsu;

/** Matches the end of a text that the pattern could still match if more were written. */
export function unfinishedMatch({ source, flags }: RegExp): RegExp {
  // For each open group, whether it looks behind or forbids: those are left as they are.
  const groups: boolean[] = [];
  const parts = source.match(TOKEN)!.map((token) => {
    if (token.startsWith('(')) groups.push(/^\(\?(<?!|<=)/.test(token));
    if (token === ')') groups.pop();
    return groups.includes(true) || /^([()|?*+^$]|\{\d)/.test(token) ? token : `(?:${token}|$)`;
  });
  return new RegExp(`(?:${parts.join('')})$`, flags.replace(/[gmy]/g, ''));
}
