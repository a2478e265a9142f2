import { createRequire } from 'node:module';
import type MarkdownIt from 'markdown-it';
import type { Token } from 'markdown-it';

let parser: MarkdownIt | undefined;

function tokenText(token: Token): string {
  if (token.type === 'softbreak' || token.type === 'hardbreak') return '\n';
  return token.type === 'text' || token.type === 'code_inline' ? token.content : '';
}

/** Inline Markdown as a reader sees it. HTML tags are the writer's text, and stay. */
export function plainText(markdown: string): string {
  if (!/[*_`\\]|~~|\]\(|&#?\w+;|<\w+[:@]/.test(markdown)) return markdown;
  // Loaded late: most narration has no markup.
  parser ??= new (createRequire(import.meta.url)('markdown-it') as typeof MarkdownIt)();
  const source = markdown
    .replace(/(?<=\d)\*(?=\d)/g, '\uE010')
    // CommonMark leaves these marks alone beside punctuation in scripts without spaces.
    .replace(/\*\*(?=\S)([^*\n]{1,200})(?<=\S)\*\*/g, '$1');
  const tokens = parser.parseInline(source, {})[0]?.children ?? [];
  return tokens.map(tokenText).join('').replaceAll('\uE010', '*');
}

/** One space between words, and none of the invisible characters that come with pasted text. */
export function tidySpaces(text: string): string {
  return text
    .replace(/[\u00AD\u200B\u202A-\u202E\u2060\uFEFF\uFFFC]/g, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** Removes `<!-- comments -->`, keeping their line ends so that line numbers hold. */
export function withoutComments(text: string): string {
  let result = '';
  let from = 0;
  for (let open: number; (open = text.indexOf('<!--', from)) >= 0;) {
    const close = text.indexOf('-->', open + 4);
    if (close < 0) break;
    const end = text[open - 1] === '`' ? open + 4 : close + 3;
    result += text[open - 1] === '`' ? text.slice(from, end) : text.slice(from, open) + lineEnds(text.slice(open, end));
    from = end;
  }
  return result + text.slice(from);
}

export function lineEnds(text: string): string {
  return text.replace(/[^\n]+/g, '');
}
