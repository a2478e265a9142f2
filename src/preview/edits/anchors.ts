import { isDeepStrictEqual } from 'node:util';
import { isMap, isNode, isScalar, isSeq, parseDocument, type Node, type Pair, type YAMLMap } from 'yaml';
import type { Phrase } from '../../actions/written-step.js';
import { InputError } from '../../util/errors.js';
import { parseSceneId } from '../../util/names.js';
import { isRecord, valueAt } from '../../util/validate.js';
import { keyForm, parseYaml } from '../../util/yaml.js';

type Path = (string | number)[];

const keyIn = (value: unknown, wanted: (key: string) => boolean): string | undefined =>
  isRecord(value) ? Object.keys(value).find(wanted) : undefined;

/** A scene is a list of steps, or has `steps` or `markers`, or is a single step as a clip is. */
function stepPath(actions: unknown, sceneId: string, index: number): Path {
  const scene = keyIn(actions, (key) => parseSceneId(key) === sceneId) ?? sceneId;
  const written = valueAt(actions, [scene]);
  const list = keyIn(written, (key) => /^(steps|markers)$/.test(keyForm(key)));
  return Array.isArray(written) ? [scene, index] : list ? [scene, list, index] : [scene];
}

function format(phrase: Phrase, quote?: string): string {
  if (typeof phrase !== 'string')
    return `{ ${Object.entries(phrase)
      .map(([key, each]) => `${key}: ${format(each)}`)
      .join(', ')} }`;
  if (quote === "'") return `'${phrase.replaceAll("'", "''")}'`;
  const plain =
    quote !== '"' && /^\p{L}[\p{L}\p{M}\p{N} '’$%.-]*$/u.test(phrase) && !/^(true|false|null)$/i.test(phrase);
  return plain ? phrase : JSON.stringify(phrase);
}

/** Where a node's own text ends, before any blank lines and comments that the parser counts with it. */
function nodeEnd(text: string, node: Node): number {
  const last = (isMap(node) || isSeq(node)) && !node.flow ? node.items.at(-1) : undefined;
  const inner = isNode(last) ? last : ((last as Pair | undefined)?.value ?? (last as Pair | undefined)?.key);
  return isNode(inner) ? nodeEnd(text, inner) : text.slice(0, node.range![1]).trimEnd().length;
}

/** Sets one key of a map by changing as few characters as it can. */
function spliced(text: string, map: YAMLMap, key: string, value: Phrase): string {
  const old = map.items.find((pair) => isScalar(pair.key) && pair.key.value === key)?.value;
  if (isNode(old)) {
    const from = old.range![0];
    const gap = text[from - 1] === ':' ? ' ' : '';
    const to = Math.max(from, nodeEnd(text, old));
    return text.slice(0, from) + gap + format(value, text[from]) + text.slice(to).replace(/^#/, ' #');
  }
  const last = map.items.at(-1)!;
  const end = nodeEnd(text, (last.value ?? last.key) as Node);
  if (map.flow) return `${text.slice(0, end)}, ${key}: ${format(value)}${text.slice(end)}`;
  const start = (map.items[0]!.key as Node).range![0];
  const indent = ' '.repeat(start - text.lastIndexOf('\n', start - 1) - 1);
  const lineEnd = `${text}\n`.indexOf('\n', end);
  return `${text.slice(0, lineEnd)}\n${indent}${key}: ${format(value)}${text.slice(lineEnd)}`;
}

/** Where the phrase goes under `at`, which may hold one for each language, and what is written there. */
function slotFor(step: unknown, phrase: string, lang?: string): { path: string[]; value: Phrase } {
  const at = keyIn(step, (key) => keyForm(key) === 'at') ?? 'at';
  const now = valueAt(step, [at]) as Phrase | undefined;
  if (!isRecord(now)) return { path: [at], value: lang ? { default: String(now), [lang]: phrase } : phrase };
  const named = (name: string): string | undefined => keyIn(now, (key) => key.toLowerCase() === name.toLowerCase());
  const key = lang ? (named(lang) ?? lang) : (named('default') ?? named('en') ?? Object.keys(now)[0]!);
  return { path: [at, key], value: phrase };
}

/** actions.yaml with one step's `at` set. The result is read back, and must differ in nothing else. */
export function withPhrase(
  text: string,
  file: string,
  { sceneId, index, phrase, lang }: { sceneId: string; index: number; phrase: string; lang?: string },
): string {
  const { value: before, locate } = parseYaml(text, file);
  const step = stepPath(before, sceneId, index);
  const slot = slotFor(valueAt(before, step), phrase, lang);
  const [parent, key] = [[...step, ...slot.path.slice(0, -1)], slot.path.at(-1)!];
  // Stand-ins of the same length keep YAML from taking a variable's braces for its own.
  const map = parseDocument(text.replace(/\$\{(\w+)\}/g, '$$($1)')).getIn(parent, true);
  if (isMap(map)) {
    const edited = spliced(text, map, key, slot.value);
    const expected = JSON.parse(JSON.stringify(before)) as unknown;
    Object.assign(valueAt(expected, parent) as object, { [key]: slot.value });
    try {
      if (isDeepStrictEqual(parseYaml(edited, file).value, expected)) return edited;
    } catch {
      // Refused below.
    }
  }
  throw new InputError('This step cannot be changed safely from here; it may be shared through a YAML alias.', {
    at: locate(step),
    fix: `Set its phrase in the file: at: ${format(phrase)}`,
  });
}
