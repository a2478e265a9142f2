import { LineCounter, isAlias, isMap, isScalar, isSeq, parseDocument, visit, type Document, type Node } from 'yaml';
import { InputError, messageOf, type Location } from './errors.js';
import { LIMITS } from './limits.js';
import type { Warning } from './reporter.js';
import { readText } from './text.js';
import { findMisreads, keepAsTyped, keyForm } from './yaml-misreads.js';
import { checkSyntax } from './yaml-syntax.js';

export { keyForm };

/** A parsed YAML file that can say where each value stands. */
export interface YamlFile {
  value: unknown;
  /** The line of the deepest key or item of `path` that the file has. */
  locate: (path: readonly PropertyKey[]) => Location;
  has: (path: readonly PropertyKey[]) => boolean;
  /** Values that may have lost text to YAML's syntax. One that surely has is an error. */
  warnings: Warning[];
}

/** Undoes what word processors and web pages do to YAML's own punctuation, leaving quoted text alone. */
function tidy(text: string): string {
  return text
    .replace(/^[ \u00A0]+/gm, (indent) => ' '.repeat(indent.length))
    .replace(/^( *)[–—•](?=[ \u00A0])/gm, '$1-')
    .replace(/^( *(?:-[ \u00A0])?[\w-]+:|\s*-)\u00A0/gm, (start) => start.replaceAll('\u00A0', ' '))
    .replace(/^(?=.*\u00A0)[^"'\n]*$/gm, (line) =>
      line
        .replace(/\u00A0(?=[ \u00A0]{0,80}(?:#\s|$))/g, ' ')
        .replace(/(?<=[:-] +)[[{].*[\]}]/, (flow) => flow.replace(/(?<=[[{,]|\w:)\u00A0|\u00A0(?=[\]}])/g, ' ')),
    )
    .replace(/^([^"'\n]*)$/gm, (line) =>
      line
        .replace(/(?<=(?::|^ *-) +|[[,] *)[“„]([^“”\n]*)[”“](?= *(?:$|[,}\]]| #))/g, (_, inner: string) => `'${inner}'`)
        .replace(/(?<=(?::|^ *-) +|[[,] *)‘([^‘\n]*)’(?= *(?:$|[,}\]]| #))/g, (_, inner: string) => `'${inner}'`),
    );
}

/** `${VAR}` has braces, which YAML takes as syntax inside `{ … }`; stand-ins carry it through the parser. */
const hideBraces = (text: string): string => text.replace(/\$\{(\w+)\}/g, '$\uE000$1\uE001');
const showBraces = (text: string): string => text.replace(/\$\uE000(\w+)\uE001/g, '$${$1}');

const FENCE = /^ {0,3}(?:`{3,}|~{3,}) *[\w.-]* *$/;

/** Blanks the Markdown fence around a file that was pasted from a page or a chat. Lines keep their numbers. */
export function withoutFence(text: string, file: string): string {
  const lines = text.split('\n');
  const filled = lines.flatMap((line, i) => (/^\s*(#|$)/.test(line) ? [] : [i]));
  const opened = FENCE.test(lines[filled[0] ?? 0]!);
  // An indented fence may be part of a block of text.
  const fences = filled.filter((i) => FENCE.test(lines[i]!) && (/^\S/.test(lines[i]!) || i === filled[0]));
  if (opened && FENCE.test(lines[filled.at(-1)!]!)) fences.push(filled.at(-1)!);
  const inner = fences.find((i) => i !== filled[0] && i !== filled.at(-1));
  if (inner !== undefined) {
    throw new InputError('This line is a Markdown fence, with text on both sides of it.', {
      at: { file, line: inner + 1 },
      fix: 'Keep only the YAML: remove the ``` lines and the text outside them.',
    });
  }
  return lines.map((line, i) => (fences.includes(i) ? '' : line)).join('\n');
}

function restoreVariables(document: Document): void {
  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value === 'string') node.value = showBraces(node.value);
    },
  });
}

function descend(document: Document, path: readonly PropertyKey[]): { offset?: number; whole: boolean } {
  let node = document.contents as Node | null | undefined;
  let offset: number | undefined;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pairs = isMap(node) ? node.items : [];
    const written = pairs.map((item) => (isScalar(item.key) ? String(item.key.value) : ''));
    const pair = pairs[written.indexOf(String(key))] ?? pairs[written.map(keyForm).indexOf(keyForm(key))];
    const found = (pair?.key ?? (isSeq(node) ? node.items[Number(key)] : undefined)) as Node | undefined;
    if (!found) return { offset, whole: false };
    offset = found.range?.[0];
    node = pair ? (pair.value as Node | null) : found;
  }
  return { offset, whole: true };
}

export function parseYaml(text: string, file: string): YamlFile {
  const lines = new LineCounter();
  const tidied = tidy(withoutFence(text, file));
  const source = hideBraces(tidied);
  const at = (offset = 0): Required<Location> => ({ file, line: lines.linePos(offset).line });
  let document: Document;
  let value: unknown;
  const warnings: Warning[] = [];
  try {
    document = parseDocument(source, { lineCounter: lines, prettyErrors: false, merge: true, logLevel: 'silent' });
    checkSyntax(document, tidied, at);
    for (const { offset, certain, ...misread } of findMisreads(document, source)) {
      const [cause, fix] = [showBraces(misread.cause), showBraces(misread.fix)];
      if (certain) throw new InputError(cause, { at: at(offset), fix });
      warnings.push({ cause, fix, at: at(offset) });
    }
    keepAsTyped(document);
    restoreVariables(document);
    value = document.toJS({ maxAliasCount: LIMITS.yamlAliases });
    JSON.stringify(value); // An alias inside its own anchor makes a loop.
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`This YAML cannot be expanded: ${messageOf(error).split('\n')[0]}`, {
      at: { file },
      fix: `Use at most ${LIMITS.yamlAliases} aliases, and none inside its own anchor.`,
    });
  }
  return {
    value,
    warnings,
    locate: (path) => at(descend(document, path).offset),
    has: (path) => descend(document, path).whole,
  };
}

export function readYaml(file: string): YamlFile {
  return parseYaml(readText(file), file);
}
