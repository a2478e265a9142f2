import { LineCounter, isAlias, isMap, isScalar, isSeq, parseDocument, visit, type Document, type Node } from 'yaml';
import { InputError, messageOf, type Location } from './errors.js';
import { LIMITS } from './limits.js';
import { readText } from './text.js';

/** A parsed YAML file that can say where each value stands. */
export interface YamlFile {
  value: unknown;
  /** The line of the deepest key or item of `path` that the file has. */
  locate: (path: readonly PropertyKey[]) => Location;
  has: (path: readonly PropertyKey[]) => boolean;
}

/** Keys match whatever their letter case and separators. */
export function keyForm(key: PropertyKey): string {
  return String(key)
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

/** Undoes what word processors and web pages do to YAML's own punctuation, leaving quoted text alone. */
function tidy(text: string): string {
  return text
    .replace(/^[ \u00A0]+/gm, (indent) => ' '.repeat(indent.length))
    .replace(/^( *)[–—•](?=[ \u00A0])/gm, '$1-')
    .replace(/^( *(?:-[ \u00A0])?[\w-]+:|\s*-)\u00A0/gm, (start) => start.replaceAll('\u00A0', ' '))
    .replace(/^([^"'\n]*)$/gm, (line) =>
      line
        .replace(/(?<=(?::|^ *-) +|[[,] *)[“„]([^“”\n]*)[”“](?= *(?:$|[,}\]]| #))/g, (_, inner: string) => `'${inner}'`)
        .replace(/(?<=(?::|^ *-) +|[[,] *)‘([^‘\n]*)’(?= *(?:$|[,}\]]| #))/g, (_, inner: string) => `'${inner}'`),
    );
}

/** `${VAR}` has braces, which YAML takes as syntax inside `{ … }`; stand-ins carry it through the parser. */
const hideBraces = (text: string): string => text.replace(/\$\{(\w+)\}/g, '$\uE000$1\uE001');
const showBraces = (text: string): string => text.replace(/\$\uE000(\w+)\uE001/g, '$${$1}');

function keepAsTyped(document: Document): void {
  visit(document, {
    Scalar(_key, node) {
      if (typeof node.value === 'string') node.value = showBraces(node.value);
      // `text: 007` and `text: 1.50` must be typed as they were written.
      else if (typeof node.value === 'number' && node.source && node.source !== String(node.value))
        node.value = node.source;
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

const SYNTAX_FIXES: Record<string, string> = {
  DUPLICATE_KEY: 'Keep one of the two.',
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Remove the --- line.',
};

export function parseYaml(text: string, file: string): YamlFile {
  const lines = new LineCounter();
  const source = hideBraces(tidy(text));
  const at = (offset?: number): Location => ({ file, line: offset === undefined ? 1 : lines.linePos(offset).line });
  let document: Document;
  let value: unknown;
  try {
    document = parseDocument(source, { lineCounter: lines, prettyErrors: false, merge: true, logLevel: 'silent' });
    if (document.errors.length === 0) {
      keepAsTyped(document);
      value = document.toJS({ maxAliasCount: LIMITS.yamlAliases });
      JSON.stringify(value); // An alias inside its own anchor makes a loop.
    }
  } catch (error) {
    throw new InputError(`This YAML cannot be expanded: ${messageOf(error).split('\n')[0]}`, {
      at: { file },
      fix: `Use at most ${LIMITS.yamlAliases} aliases, each after its anchor and not inside it, and quote text that starts with *.`,
    });
  }
  const [problem] = document.errors;
  if (problem) {
    const key = /^[^:\n]*/.exec(source.slice(problem.pos[0]))?.[0];
    const cause =
      problem.code === 'DUPLICATE_KEY'
        ? `Duplicate key: "${key}" appears twice.`
        : `This is not valid YAML: ${problem.message}.`;
    throw new InputError(cause, {
      at: at(problem.pos[0]),
      fix:
        SYNTAX_FIXES[problem.code] ?? 'Check the indentation, and put quotes around text that contains ": " or " #".',
    });
  }
  return {
    value,
    locate: (path) => at(descend(document, path).offset),
    has: (path) => descend(document, path).whole,
  };
}

export function readYaml(file: string): YamlFile {
  return parseYaml(readText(file), file);
}
