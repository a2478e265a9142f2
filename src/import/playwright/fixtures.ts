import { OPTION_NAMES } from './options.js';
import { UNKNOWN } from './scope.js';
import type { Browsing } from './session.js';
import { UNKNOWN_REST, UserFunction, isData, mergeInto, propertyName, setProperty, whereWritten } from './values.js';
import type { Data, Interpreter } from './values.js';

/** One entry of `test.extend`, `test.use` or a config's `use`. */
export interface Fixture {
  name: string;
  /** The value, or the function that hands it to `use`. */
  value: unknown;
  /** `auto`, `option` and `scope`. */
  flags: Data;
  from: 'extend' | 'config' | 'use';
  /** The object in which it was written. */
  owner: Data;
}

/** Playwright's own fixtures, each made when first asked for. */
export type BuiltIn = Record<string, (fixtures: Fixtures) => unknown>;

export function readFixtures(owner: Data, from: Fixture['from']): Fixture[] {
  return Object.entries(owner).map(([name, written]) => {
    const [value, flags] = Array.isArray(written) ? written : [];
    const hasFlags =
      isData(flags) && Object.keys(flags).some((key) => /^(auto|option|scope|timeout|box|title)$/.test(key));
    return { name, value: hasFlags ? value : written, flags: hasFlags ? flags : {}, from, owner };
  });
}

/** The fixtures of one test, set up in the order in which it asks for them. */
export class Fixtures {
  private readonly values = new Map<unknown, unknown>();

  constructor(
    private readonly interpreter: Interpreter,
    private readonly browsing: Browsing,
    private readonly builtIn: BuiltIn,
    private readonly all: Fixture[],
    /** The values that last from one test to the next. */
    private readonly ofWorker: Map<unknown, unknown>,
  ) {}

  /** The definitions of a name, each overriding those before. A config overrides only the default of an option. */
  private definitions(name: string): Fixture[] {
    const rank = ({ from, flags }: Fixture): number =>
      from === 'extend' ? (flags.option ? 0 : 2) : from === 'config' ? 1 : 3;
    return this.all.filter((each) => each.name === name).sort((a, b) => rank(a) - rank(b));
  }

  /** `below` is a definition that asks for the one that it overrides. */
  get(name: string, below?: Fixture): unknown {
    const all = this.definitions(name);
    // `test.use({ name: undefined })` goes back to what the config says.
    const usable = all.slice(0, below && all.indexOf(below)).filter(({ value }) => value !== undefined);
    const fixture = usable.at(-1);
    const values = all.some(({ flags }) => flags.scope === 'worker') && fixture ? this.ofWorker : this.values;
    const key = fixture ?? name;
    if (!values.has(key)) {
      values.set(key, UNKNOWN);
      if (fixture) values.set(key, this.setUp(fixture));
      else if (Object.hasOwn(this.builtIn, name)) values.set(key, this.builtIn[name]!(this));
      else if (OPTION_NAMES.has(name) || all.length > 0) values.set(key, undefined);
    }
    return values.get(key);
  }

  private setUp(fixture: Fixture): unknown {
    const { browsing } = this;
    const { refusal } = browsing;
    if (!(fixture.value instanceof UserFunction)) return fixture.value;
    let result: unknown = UNKNOWN;
    const use = (value: unknown): void => {
      result = value;
      browsing.refusal = 'What runs after a test is left out.';
    };
    try {
      this.run(fixture.value, [use, UNKNOWN], fixture);
    } finally {
      browsing.refusal = refusal;
    }
    return result;
  }

  /** Calls a test, hook or fixture with the fixtures that its first parameter names. */
  run(routine: UserFunction, more: unknown[] = [UNKNOWN], self?: Fixture): void {
    const [first] = routine.node.params;
    const given: Data = { [UNKNOWN_REST]: UNKNOWN };
    for (const property of first?.type === 'ObjectPattern' ? first.properties : []) {
      if (property.type !== 'ObjectProperty') continue;
      const name = propertyName(this.interpreter, property.key, property.computed, routine.scope);
      setProperty(given, name, this.get(name, name === self?.name ? self : undefined));
    }
    this.interpreter.call(routine, [given, ...more]);
  }

  setUpAutomatic(): void {
    for (const { name, flags } of this.all) if (flags.auto) this.get(name);
  }

  /** What a new browser context is given: all that is set, but for the project's own fixtures. */
  options(): Data {
    const options: Data = {};
    const own = this.all.filter(({ from, name }) => from === 'extend' && !OPTION_NAMES.has(name));
    for (const name of new Set(this.all.map((each) => each.name))) {
      if (own.some((each) => each.name === name) || /^(page|context)$/.test(name)) continue;
      setProperty(options, name, this.get(name), whereWritten(this.definitions(name).at(-1)!.owner, name));
    }
    const { contextOptions } = options;
    if (!isData(contextOptions)) return options;
    delete options.contextOptions;
    return mergeInto({}, [contextOptions, options]);
  }
}
