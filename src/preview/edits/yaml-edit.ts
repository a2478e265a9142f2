import { existsSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { isMap, isScalar, isSeq, parseDocument, type Pair, type YAMLMap } from 'yaml';
import { InputError } from '../../util/errors.js';
import { readText } from '../../util/text.js';
import { isRecord, valueAt } from '../../util/validate.js';
import { keyForm, parseYaml, type YamlFile } from '../../util/yaml.js';
import type { Change } from './source-file.js';
import { addPair, appendToFile, formatValue, insertItem, nestValue, removeItem, replaceValue } from './yaml-splice.js';

export type Path = (string | number)[];

const nested = (path: Path, value: unknown): unknown => path.reduceRight((inner, key) => ({ [key]: inner }), value);

function pairIn(map: YAMLMap, key: string | number): Pair | undefined {
  return map.items.find((pair) => isScalar(pair.key) && String(pair.key.value) === String(key));
}

/** A copy of `root` in which `change` has been applied to the value at `path`. */
function updated(root: unknown, [key, ...rest]: Path, change: (old: unknown) => unknown): unknown {
  if (key === undefined) return change(root);
  const inner = updated(valueAt(root, [key]), rest, change);
  return Array.isArray(root) ? root.with(Number(key), inner) : { ...(root as object), [key]: inner };
}

/**
 * A YAML file being edited in memory. Comments and layout stay as they were typed, and each change is read back, and
 * must differ in nothing else. Keys may be spelt in any of the ways that demofly reads.
 */
export class YamlEdit implements Change {
  parsed: YamlFile;

  constructor(
    readonly file: string,
    public text: string = existsSync(file) ? readText(file) : '',
  ) {
    this.parsed = parseYaml(text, file);
  }

  get(path: Path): unknown {
    return valueAt(this.parsed.value, this.spelt(path)) ?? undefined;
  }

  /** Makes the maps on the way, if they are not there. With `spaced`, a new key follows a blank line. */
  set(wanted: Path, value: unknown, spaced = false): void {
    const path = this.spelt(wanted);
    this.commit(
      path,
      `Set it in the file: ${path.at(-1)}: ${formatValue(value)}`,
      () => value,
      () => {
        if (this.parsed.value === null) return appendToFile(this.text, nested(path, value) as Record<string, unknown>);
        const depth = path.findLastIndex((_, i) => isMap(this.node(path.slice(0, i))));
        const map = this.node(path.slice(0, depth)) as YAMLMap;
        const [pair, inner] = [pairIn(map, path[depth]!), nested(path.slice(depth + 1), value)];
        return pair
          ? replaceValue(this.text, map, pair, inner)
          : addPair(this.text, map, String(path[depth]), inner, spaced);
      },
    );
  }

  /** Adds to a list, which need not be there yet. */
  insert(wanted: Path, index: number, item: unknown): void {
    const path = this.spelt(wanted);
    if (this.get(path) === undefined) return this.set(path, [item]);
    const change = (old: unknown): unknown => (old as unknown[]).toSpliced(index, 0, item);
    this.commit(path, `Add it in the file: ${formatValue(item)}`, change, () => {
      const list = this.node(path);
      return isSeq(list) ? insertItem(this.text, list, index, item) : undefined;
    });
  }

  /** Takes a key or an item away, and with it what would be left empty, down to a path of length `keep`. */
  remove(wanted: Path, keep = 0): void {
    const path = this.spelt(wanted);
    const [above, key] = [path.slice(0, -1), path.at(-1)!];
    const parent = valueAt(this.parsed.value, above);
    if (valueAt(parent, [key]) === undefined) return;
    const left = Object.entries(parent as object).filter(([each]) => each !== String(key));
    if (left.length === 0 && above.length > keep) return this.remove(above, keep);
    const node = this.node(above);
    const isCollection = isMap(node) || isSeq(node);
    const rest = Array.isArray(parent) ? left.map(([, item]) => item as unknown) : Object.fromEntries(left);
    const change = (): unknown => (left.length > 0 || (isCollection && node.flow) ? rest : null);
    this.commit(above, 'Remove it in the file.', change, () => {
      const index = isMap(node) ? node.items.indexOf(pairIn(node, key)!) : Number(key);
      return isCollection && index >= 0 ? removeItem(this.text, node, index) : undefined;
    });
  }

  /** If what stands at `path` is the short form of `{ key: … }`, writes that out. */
  spellOut(wanted: Path, key: string): void {
    const path = this.spelt(wanted);
    if (this.get(path) === undefined || isRecord(this.get(path))) return;
    this.commit(
      path,
      `Put it under \`${key}\` in the file.`,
      (old) => ({ [key]: old }),
      () => {
        const map = this.node(path.slice(0, -1));
        const pair = isMap(map) ? pairIn(map, path.at(-1)!) : undefined;
        return pair && nestValue(this.text, pair, key);
      },
    );
  }

  private spelt(path: Path): Path {
    const written: Path = [];
    for (const key of path) {
      const value = valueAt(this.parsed.value, written);
      const keys = isRecord(value) && !Object.hasOwn(value, key) ? Object.keys(value) : [];
      written.push(keys.find((each) => keyForm(each) === keyForm(key)) ?? key);
    }
    return written;
  }

  private node(path: Path): unknown {
    // Stand-ins of the same length keep YAML from taking a variable's braces, a fence or pasted marks for its own.
    const source = this.text
      .replace(/\$\{(\w+)\}/g, '$$($1)')
      .replace(/^[`~](?=[`~]{2})/gm, '#')
      .replaceAll('\u00A0', ' ')
      .replace(/(?<=^ *)[–—•](?= )/gm, '-');
    return path.reduce<unknown>(
      (node, key) => (isMap(node) ? pairIn(node, key)?.value : isSeq(node) ? node.items[Number(key)] : undefined),
      parseDocument(source).contents,
    );
  }

  private commit(path: Path, fix: string, change: (old: unknown) => unknown, splice: () => string | undefined): void {
    try {
      const text = splice() ?? this.text;
      const parsed = parseYaml(text, this.file);
      if (isDeepStrictEqual(parsed.value, updated(this.parsed.value, path, change))) {
        [this.text, this.parsed] = [text, parsed];
        return;
      }
    } catch {
      // Refused below.
    }
    throw new InputError('This cannot be changed safely from here; it may be shared through a YAML alias.', {
      at: this.parsed.locate(path),
      fix,
    });
  }
}
