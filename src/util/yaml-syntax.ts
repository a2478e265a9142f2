import { isAlias, isNode, visit, type Alias, type Document } from 'yaml';
import { InputError, type Location } from './errors.js';
import { quoted } from './yaml-misreads.js';

/** For a line that is not valid YAML because its text needs quotes, that line with them. */
function quotedLine(line: string): string | undefined {
  const inFlow = /[[{,] *(?:[\w-]+: +)?((?:[^'"[\]{},:]* )?#[^\s#][^[\]{},]*?) *[,\]}]/.exec(line)?.[1]?.trim();
  if (inFlow && /^[^#]*[:-] +[[{]/.test(line)) return line.replace(inFlow, () => quoted(inFlow)).trim();
  const [, start, text = ''] = /^\s*((?:- +)?[\w-]+: +|- +)(\S.*?)(?:\s+# .*|\s*)$/.exec(line) ?? [];
  const needsQuotes = /^[@`%*,]|^[>|] *[^\s\d+-]|^[-?] |^\[.*\] *[^\s#]|^(["']).*\1 +[^\s#'"]+$|^[^'"{[].*:( |$)/;
  if (/^".*\\.*"$/.test(text)) return start + quoted(text.slice(1, -1));
  return start && needsQuotes.test(text) ? start + quoted(text) : undefined;
}

const SYNTAX_FIXES: Record<string, string> = {
  DUPLICATE_KEY: 'Keep one of the two.',
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Remove the --- line.',
};

/** The first thing that keeps a document from being read. */
function findSyntaxError(document: Document): { code: string; message: string; offset: number } | undefined {
  const [problem] = document.errors;
  if (problem) return { code: problem.code, message: problem.message, offset: problem.pos[0] };
  const anchors = new Set<string | undefined>();
  let alias: Alias | undefined;
  visit(document, (_key, node) => {
    if (isAlias(node) && !anchors.has(node.source)) alias ??= node;
    else if (isNode(node)) anchors.add(node.anchor);
  });
  const message = `*${alias?.source} is an alias, and no anchor above has that name`;
  return alias && { code: 'BAD_ALIAS', message, offset: alias.range![0] };
}

/** Throws for a document that is not valid, with the corrected line where quotes would mend it. */
export function checkSyntax(document: Document, source: string, at: (offset: number) => Required<Location>): void {
  const problem = findSyntaxError(document);
  if (!problem) return;
  const { file, line } = at(problem.offset);
  const key = /^[^:\n]*/.exec(source.slice(problem.offset))?.[0];
  const cause =
    problem.code === 'DUPLICATE_KEY'
      ? `Duplicate key: "${key}" appears twice.`
      : `This is not valid YAML: ${problem.message}.`;
  const lines = source.split('\n');
  // A comment that swallows a closing bracket is noticed only on a later line.
  const unclosed = lines.slice(0, line).findLastIndex((each) => /^[^#'"]*[:-] +[[{](?:[^\]}]* )?#\S.*[\]}]/.test(each));
  const guilty = unclosed >= 0 ? unclosed + 1 : line;
  const corrected = SYNTAX_FIXES[problem.code] ? undefined : quotedLine(lines[guilty - 1]?.slice(0, 1000) ?? '');
  throw new InputError(cause, {
    at: { file, line: corrected ? guilty : line },
    fix: corrected
      ? `Put the text in single quotes: ${corrected}`
      : (SYNTAX_FIXES[problem.code] ?? 'Check the indentation, and put quotes around text that contains ": " or " #".'),
  });
}
