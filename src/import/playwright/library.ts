import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { asLiteral, expandVariables, mapStrings } from '../../util/secrets.js';
import { readText } from '../../util/text.js';
import { LONGEST_VALUE, known } from './operators.js';
import { UNKNOWN, unknowable } from './scope.js';
import { Named, UNKNOWN_REST, UserFunction, asData, holdsUnknown, isData, mergeInto } from './values.js';
import type { Data, Interpreter } from './values.js';

const LIST_METHODS =
  /^(forEach|map|flatMap|filter|find|some|every|includes|indexOf|join|slice|concat|at|push|pop|shift|reverse|entries)$/;
const TEXT_METHODS =
  /^(to(Lower|Upper)Case|trim|toString|toFixed|split|slice|substring|charAt|replace(All)?|includes|(starts|ends)With)$/;

const HOOKS = ['describe', 'beforeAll', 'beforeEach', 'afterAll', 'afterEach'];

/** An object of which only some members are known. */
const partly = (members: Data): Data => ({ ...members, [UNKNOWN_REST]: UNKNOWN });

/** One of the language's own functions, for values that are wholly known. It touches nothing outside. */
function pure(work: (...args: never[]) => unknown): (...args: unknown[]) => unknown {
  return (...args) => {
    if (holdsUnknown(args) || args.some((arg) => known(arg) instanceof UserFunction)) throw unknowable();
    try {
      const result = work(...(args as never[]));
      return typeof result === 'string' ? asLiteral(result) : result;
    } catch {
      throw unknowable();
    }
  };
}

function listing(work: (object: Data) => unknown): (object: unknown) => unknown {
  return (object) => (isData(object) && !(UNKNOWN_REST in object) ? work(object) : UNKNOWN);
}

/** A method of a list, a text or a number, if it is one that only works something out. */
export function dataMethod(interpreter: Interpreter, object: unknown, name: string): unknown {
  const isList = Array.isArray(object) && LIST_METHODS.test(name);
  if (!isList && !(/string|number/.test(typeof object) && TEXT_METHODS.test(name))) return undefined;
  const method = Reflect.get(Object(object) as object, name) as (...args: unknown[]) => unknown;
  if (!isList) return String(object).includes('${') ? UNKNOWN : pure((...args) => method.apply(object, args));
  return (...args: unknown[]) => {
    const [first] = args;
    if (object.length > LONGEST_VALUE) throw unknowable();
    if (name === 'entries') return [...object.entries()];
    if (/^(forEach|map|flatMap|filter|find|some|every)$/.test(name)) {
      const check = /each|map/i.test(name) ? (result: unknown) => result : known;
      return method.call(object, (...each: unknown[]) => check(interpreter.call(first, each)));
    }
    if (/includes|indexOf|join/.test(name)) for (const each of object) known(each);
    return method.apply(object, name === 'push' ? args : args.map(known));
  };
}

/** As Playwright's `defineConfig` joins several: `use` is merged, and anything else replaced. */
function defineConfig(...configs: unknown[]): Data {
  const parts = configs.map((each) => (isData(each) ? each : partly({})));
  const uses = parts.map(({ use }) => (use === UNKNOWN ? partly({}) : asData(use)));
  return Object.assign(mergeInto({}, parts), { use: mergeInto({}, uses) });
}

const named = (names: string): Data => Object.fromEntries(names.split(' ').map((name) => [name, new Named(name)]));

function playwrightExports(): Data {
  const members = {
    ...named('test expect chromium firefox webkit selectors devices mergeTests'),
    defineConfig,
    mergeExpects: () => new Named('expect'),
    extend: new Named('test.extend'),
  };
  return partly({ ...members, default: new Named('test') });
}

function pathExports(cwd: string): Data {
  return partly({
    join: pure(join),
    dirname: pure(dirname),
    basename: pure(basename),
    resolve: pure((...parts: string[]) => resolve(cwd, ...parts)),
  });
}

/** What a package gives, if it is one whose meaning is known. */
export function packageExports(name: string, cwd: string): Data | undefined {
  if (/^(@playwright\/test|playwright(-core|-chromium|\/test)?)$/.test(name)) return playwrightExports();
  if (/^(node:)?path$/.test(name)) return pathExports(cwd);
  // Only data is read, and no other file whose text might end up in the demo.
  const readJson = (file: string): unknown => (file.endsWith('.json') ? readText(resolve(cwd, file)) : UNKNOWN);
  if (/^(node:)?fs$/.test(name)) return partly({ readFileSync: pure(readJson) });
  return /^(node:)?url$/.test(name) ? partly({ fileURLToPath: pure(fileURLToPath) }) : undefined;
}

/** The names that any file can use. Playwright's are among them, so that a snippet needs no imports. */
export function globalNames(cwd: string): Data {
  const { round, floor, ceil, min, max, abs, sin, cos, PI } = Math;
  const maths = Object.entries({ round, floor, ceil, min, max, abs, sin, cos }).map(([key, work]) => [key, pure(work)]);
  return {
    ...playwrightExports(),
    ...named('console'),
    it: new Named('test'),
    ...Object.fromEntries(HOOKS.map((name) => [name, new Named(`test.${name}`)])),
    undefined,
    path: pathExports(cwd),
    process: partly({ env: new Named('process.env'), cwd: () => cwd }),
    Promise: partly({ all: (results: unknown) => results, resolve: (result: unknown) => result }),
    Object: partly({
      keys: listing(Object.keys),
      values: listing(Object.values),
      entries: listing(Object.entries),
      freeze: (object: unknown) => object,
    }),
    Array: partly({ isArray: (value: unknown) => Array.isArray(known(value)) }),
    Math: partly({ ...(Object.fromEntries(maths) as Data), PI }),
    JSON: partly({
      stringify: pure(JSON.stringify),
      parse: pure((text: string) => mapStrings<unknown>(JSON.parse(expandVariables(text)), asLiteral)),
    }),
    String: (value: unknown) => (typeof value === 'string' ? value : pure(String)(value)),
    Number: pure(Number),
    encodeURIComponent: pure(encodeURIComponent),
    RegExp: pure((source: string, flags?: string) => new RegExp(source, flags)),
    Date: pure((time?: string, more?: number) =>
      typeof time === 'string' && more === undefined ? new Date(time) : UNKNOWN,
    ),
  };
}

/** The names by which a file knows where it is. */
export function fileNames(file: string): Data {
  const folder = dirname(file);
  return {
    __dirname: folder,
    __filename: file,
    'import.meta': partly({ dirname: folder, url: pathToFileURL(file).href }),
  };
}
