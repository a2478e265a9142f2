import { isMap, isPair, isScalar, isSeq, visit, type Document, type Pair, type Scalar } from 'yaml';

/** A place where YAML reads something other than what was probably meant. */
export interface Misread {
  offset: number;
  cause: string;
  fix: string;
  /** False when the writer may well have meant what YAML reads. */
  certain: boolean;
}

/** A scalar, and the keys above it. */
interface Value {
  node: Scalar;
  /** The nearest key, as written. */
  key: string;
  keys: string[];
  inList: boolean;
}

/** Keys match whatever their letter case and separators. */
export function keyForm(key: PropertyKey): string {
  return String(key)
    .toLowerCase()
    .replace(/[\s_-]/g, '');
}

const keySet = (names: string): Set<string> => new Set(names.split(' '));
/** Their text is typed, run or shown, so nothing later would notice a part missing. */
const SHOWN = keySet('text card title subtitle label run prompt note lowerthird watermark');
const HIDING = keySet('mask hide blur');
/** They mean nothing without a value. */
const NEEDED = keySet(
  'text run option click dblclick rightclick hover type select check wait highlight zoom css goto arrow overlay',
);
const OPTIONAL = keySet('at start within frame placeholder about address allow color background foreground cursor');
/** Their values are single words or amounts, so what follows is a comment. */
const WORDLESS = keySet(
  'persona look preset camera transition capture press state style kind provider shell theme colorscheme device ' +
    'locale timezone date language renderer format aligner model method role dialog viewport size url screenshot voice',
);
const COMMANDS = keySet('run command before');
const NAMED_TEXTS = keySet('env headers pronounce');
const STANDARD_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq|merge)$/;

const isText = (key: string): boolean => SHOWN.has(key) || NEEDED.has(key) || OPTIONAL.has(key) || HIDING.has(key);
/** Under these, values go on to an app or a service as data. */
const isData = (keys: string[]): boolean => keys.includes('json') || keys.includes('options');
export const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
const written = ({ key, inList }: Value, text: string): string => `${inList ? '-' : `${key}:`} ${quoted(text)}`;
const restOfLine = (source: string, from: number): string => /^.*/.exec(source.slice(from))![0];

function eachValue(document: Document, use: (value: Value) => void): void {
  visit(document, {
    Scalar(place, node, path) {
      if (place === 'key' || !node.range) return;
      const names = path.filter(isPair).map(({ key }) => String(isScalar(key) ? key.value : ''));
      use({ node, key: names.at(-1) ?? '', keys: names.map(keyForm), inList: isSeq(path.at(-1)) });
    },
  });
}

/** `text: 007`, `text: 1.50`, `text: TRUE` and `text: null` must be typed as they were written. */
export function keepAsTyped(document: Document): void {
  eachValue(document, ({ node, keys }) => {
    const { value, source } = node;
    if (!source || typeof value === 'string') return;
    const [key = '', parent = ''] = keys.toReversed();
    const named = NAMED_TEXTS.has(parent);
    const text = !isData(keys) && (isText(key) || key === 'name' || SHOWN.has(parent) || named);
    const differs = source !== String(value);
    const word = value === null ? NEEDED.has(key) || source.startsWith('N') : differs;
    if (typeof value === 'number' ? differs : text && word) node.value = source;
  });
}

/** How sure it is that a comment directly after `text` is the rest of it; undefined for an ordinary comment. */
function isCutShort({ keys, node }: Value, text: string, gap: string, comment: string): boolean | undefined {
  const key = keys.at(-1) ?? '';
  const quote = /(?:^|[\s=(])(["'])(?:(?!\1).)*$/.exec(text.replace(/(?<=^|[\s=(])(["']).*?\1/g, 'x'))?.[1];
  if (quote && new RegExp(`${quote}(?!\\w)`).test(comment)) return key === 'run' || /^#\S/.test(comment);
  if (SHOWN.has(key) && text && gap === ' ' && /^# \d+$/.test(comment)) return false;
  if (!/^#[^\s#]/.test(comment) || /^#(todo|fixme|tbd|optional)\b/i.test(comment)) return undefined;
  if (!text) {
    if (!isText(key)) return keys.length > 2 && !/^(steps|setup)$/.test(key) && !WORDLESS.has(key) ? false : undefined;
    return NEEDED.has(key) || !/^#\p{L}+,? \p{L}/u.test(comment) || (HIDING.has(key) && !/ .* /.test(comment));
  }
  const amount = typeof node.value !== 'string' || /^[-+\d.,x×]+ ?[a-z%]{0,3}$/i.test(text);
  if (gap.length > 1 || WORDLESS.has(key) || (amount && !SHOWN.has(key))) return undefined;
  if (HIDING.has(key) || key === 'css') return /[,>+~]$/.test(text);
  return (SHOWN.has(key) || SHOWN.has(keys.at(-2) ?? '')) && /^#\d+(?![\p{L}\d])/u.test(comment);
}

function cutByComment(value: Value, source: string): Misread | undefined {
  const { node, keys } = value;
  if (node.type !== 'PLAIN') return undefined;
  const text = node.source ?? '';
  const end = source.slice(0, node.range![1]).trimEnd().length;
  // A selector alone on the line below `mask:` is lost in the same way.
  const below = !text && HIDING.has(keys.at(-1) ?? '') && /^( *\n +)(#[\w-]+) *$/m.exec(source.slice(end, end + 200));
  const [, gap = '', rest] =
    below && below.index === 0 ? below : (/^([ \t]+)(#.*)/.exec(restOfLine(source, end)) ?? []);
  if (!rest) return undefined;
  const comment = rest.replace(/\s{2,}# .*|\s+$/, '');
  const certain = isCutShort(value, text, gap, comment);
  if (certain === undefined) return undefined;
  return {
    offset: end,
    cause: `YAML reads ${comment} as a comment, so "${value.key}" is ${text ? `only "${text}"` : 'empty'}.`,
    fix: `Write ${written(value, text ? text + gap + comment : comment)}, or for a comment put a space after the #.`,
    certain,
  };
}

/** `!important` is a tag to YAML, `&more` an anchor, and a lone `>` starts a block of text. */
function takenAsSyntax(value: Value, source: string, aliases: Set<string>): Misread | undefined {
  const { tag, anchor, range, type } = value.node;
  const empty = value.node.value === null || value.node.value === '';
  const tagged = tag !== undefined && !STANDARD_TAG.test(tag);
  const anchored = anchor !== undefined && !aliases.has(anchor) && !value.keys[0]?.startsWith('x');
  const block = type?.startsWith('BLOCK') && empty;
  if (!tagged && !anchored && !block) return undefined;
  const lineStart = source.lastIndexOf('\n', range![0] - 1) + 1;
  const mark = block ? 0 : (/(?:[!&]\S* *)+$/.exec(source.slice(lineStart, range![0]))?.[0].length ?? 0);
  const offset = range![0] - mark;
  const text = restOfLine(source, offset).replace(/\s+# .*|\s+$/, '');
  const role = tagged ? 'a tag' : anchored ? 'an anchor' : 'the start of a block of text';
  return {
    offset,
    cause: `YAML reads ${text.split(' ')[0]} as ${role}, and leaves it out of "${value.key}".`,
    fix: `Write ${written(value, text)}`,
    certain: tagged || (empty && (anchored || value.keys.at(-1) === 'prompt')),
  };
}

/** In double quotes, `"C:\new"` holds a line break and `"/\bkey/"` a backspace. */
function takenAsEscape(value: Value, source: string): Misread | undefined {
  const { type, range } = value.node;
  if (type !== 'QUOTE_DOUBLE') return undefined;
  const text = source.slice(range![0] + 1, range![1] - 1);
  const single = text.replaceAll('\\\\', '/');
  const inPattern = /^\/.*?(\\b).*\/[a-z]*$/.exec(single)?.[1];
  const escape = inPattern ?? /(?:^|\s)(?:[A-Z]:|\.\.?)(\\[a-z0LNP_])/.exec(single)?.[1];
  if (!escape) return undefined;
  return {
    offset: range![0],
    cause: `Inside double quotes, YAML reads ${escape} as a control character.`,
    fix: `Use single quotes: ${written(value, text.replaceAll('\\\\', '\\'))}`,
    certain: inPattern !== undefined,
  };
}

/** An item indented further than the one above becomes part of its text. */
function swallowsItem({ node, inList }: Value, source: string): Misread | undefined {
  const found = inList && node.type === 'PLAIN' && /(?<=\n) +- /.exec(source.slice(node.range![0], node.range![1]));
  if (!found) return undefined;
  return {
    offset: node.range![0] + found.index,
    cause: 'This item is indented further than the one above, so YAML joins the two into one text.',
    fix: 'Line up the dashes.',
    certain: true,
  };
}

/** `cwd: ~` is the home folder to a shell, and no value to YAML. */
function takenAsNothing({ node, keys }: Value): Misread | undefined {
  if (node.type !== 'PLAIN' || node.source !== '~' || keys.at(-1) !== 'cwd') return undefined;
  const cause = 'YAML reads ~ as no value, so "cwd" is not set.';
  return { offset: node.range![0], cause, fix: 'For the home folder, write cwd: ${HOME}', certain: false };
}

/** A word processor turns `--port` into `–port` and curls quotes, and a shell knows neither. */
function prettified({ node, key, keys }: Value): Misread | undefined {
  if (node.type !== 'PLAIN' || !COMMANDS.has(keys.at(-1) ?? '')) return undefined;
  const unquoted = String(node.value).replace(/"[^"]*"|'[^']*'/g, '');
  const [mark] = /(?<=\s)[–—](?=[a-z])|(?<=[\s=])[“‘]|\u00A0/.exec(unquoted) ?? [];
  if (!mark) return undefined;
  return {
    offset: node.range![0],
    cause: `"${key}" has ${mark === '\u00A0' ? 'a no-break space' : mark}, which a shell takes for an ordinary letter.`,
    fix: 'Type the command again with plain spaces, hyphens and straight quotes.',
    certain: false,
  };
}

/** In `{ title: Hello, world }` the comma ends the title. */
function cutByComma(pairs: Pair[], source: string): Misread[] {
  return pairs.flatMap(({ key, value }, i) => {
    const next = pairs[i + 1];
    if (!next || next.value !== null || !isScalar(next.key) || !isScalar(key) || !isScalar(value)) return [];
    const name = keyForm(String(key.value));
    if (value.type !== 'PLAIN' || !(isText(name) || name === 'name' || name === 'default')) return [];
    const text = source.slice(value.range![0], next.key.range![1]);
    const cause = `Inside { }, a comma ends the value, so "${String(key.value)}" is only "${value.source}".`;
    return [{ offset: value.range![0], cause, fix: `Write ${String(key.value)}: ${quoted(text)}`, certain: true }];
  });
}

/** Finds text that valid YAML has dropped or changed without a word. */
export function findMisreads(document: Document, source: string): Misread[] {
  const found: (Misread | undefined)[] = [];
  const aliases = new Set<string>();
  visit(document, (_place, node) => {
    if (isMap(node) && node.flow) found.push(...cutByComma(node.items, source));
  });
  visit(document, { Alias: (_place, { source: name }) => void aliases.add(name) });
  eachValue(document, (value) => {
    // A value that stands alone, as a target given to `probe` does, has no line to correct.
    if (value.keys.length === 0) return;
    found.push(
      takenAsSyntax(value, source, aliases) ??
        cutByComment(value, source) ??
        takenAsEscape(value, source) ??
        takenAsNothing(value) ??
        prettified(value) ??
        swallowsItem(value, source),
    );
  });
  return found.filter((each) => each !== undefined).sort((a, b) => a.offset - b.offset);
}
