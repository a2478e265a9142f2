/** Reads `/…/flags`; anything else is not a pattern. Throws if it is not a valid one. */
export function toPattern(text: string): RegExp | undefined {
  const match = /^\/(.+)\/([a-z]*)$/s.exec(text);
  return match ? new RegExp(match[1]!, match[2]) : undefined;
}

/** Text as the source of a pattern that matches only it. */
export function escapePattern(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}
