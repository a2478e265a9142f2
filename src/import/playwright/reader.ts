import { dirname } from 'node:path';
import type { Node } from '@babel/types';
import { InputError } from '../../util/errors.js';
import { Flow, NoEquivalent } from '../flow.js';
import type { Unconverted } from '../imported.js';
import { act, expectation } from './actions.js';
import { findConfig, readConfig } from './config.js';
import { Evaluator, type Call } from './evaluator.js';
import { PageEvent, listen, onlyCopies, respond } from './events.js';
import { Fixtures, readFixtures, type BuiltIn, type Fixture } from './fixtures.js';
import { requireText } from './keyboard.js';
import { globalNames } from './library.js';
import { Place, narrow, plainText } from './locators.js';
import { Modules } from './modules.js';
import { boundingBox, losePointer } from './mouse.js';
import { ONLY_FOR_TESTS, applyOptions, changeSetting } from './options.js';
import { Scope, UNKNOWN, unknowable } from './scope.js';
import { Browsing, Session, Tab, type Surroundings } from './session.js';
import { Suite, mergeTests } from './suite.js';
import { Named, UserFunction, asData, holdsUnknown, isData, mergeInto, whereWritten, type Data } from './values.js';

/** Settings whose value is not quoted when they are listed. */
const PRIVATE = /^(storageState|httpCredentials|extraHTTPHeaders|proxy|clientCertificates|connectOptions|webServer)$/;
const LISTENS = /^(on|once|off|(add|prepend|remove)Listener|removeAllListeners|waitForEvent)$/;

/** Gives Playwright's calls their meaning: what can be known from the text becomes steps, and the rest is listed. */
class Reader extends Evaluator {
  private readonly suite: Suite;
  private readonly globals: Scope;
  private readonly modules: Modules;
  private readonly ofWorker = new Map<unknown, unknown>();
  /** The settings that only steer the runner, which are listed together for each file. */
  private readonly forRunner = new Map<string, { line: number; keys: Set<string> }>();
  private configured: Fixture[] = [];
  /** Those of the test at hand. */
  private fixtures?: Fixtures;
  private testIdAttribute?: string;
  private isInConfig = false;

  constructor(private readonly browsing: Browsing) {
    super();
    const { cwd } = browsing.surroundings;
    this.globals = new Scope().with(globalNames(cwd));
    this.modules = new Modules(this, this.globals, cwd);
    this.suite = new Suite(this, browsing, (fixtures, node) => this.prepare(fixtures, node));
  }

  read(): void {
    const { file, flow } = this.browsing;
    this.readConfig();
    // A snippet may use these without saying where they are from.
    const snippet = this.prepare([]);
    this.globals.declare('browser', new Named('browser'));
    for (const name of ['page', 'context']) this.globals.declareLazily(name, () => snippet.get(name));
    this.modules.load(file, false);
    this.suite.run();
    this.browsing.finish();
    for (const [where, { line, keys }] of this.forRunner)
      this.skip({ file: where, line, text: [...keys].join(', '), reason: ONLY_FOR_TESTS }, true);
    flow.settings.url ??= this.configuredUrl();
  }

  private readConfig(): void {
    const file = findConfig(this.browsing.file);
    if (!file || file === this.browsing.file) return;
    this.browsing.configDir = dirname(file);
    this.isInConfig = true;
    let exported: unknown;
    try {
      exported = this.modules.load(file);
    } catch (error) {
      // The test itself may still be readable.
      if (!(error instanceof InputError)) throw error;
    }
    const config = asData(exported).default ?? exported;
    if (isData(config)) this.configured = readFixtures(readConfig(this.browsing, config, this.skipSetting), 'config');
    else this.skip({ file, line: 1, text: 'The whole config', reason: 'It cannot be read from its text alone.' });
    this.isInConfig = false;
  }

  /** The config's `baseURL`, or else the first address written in it. */
  private configuredUrl(): unknown {
    const { value, owner } = this.configured.find(({ name }) => name === 'baseURL') ?? {};
    const node = owner && whereWritten(owner, 'baseURL');
    if (typeof value === 'string') return this.browsing.flow.concealAddress(value);
    return node && /['"`](https?:\/\/[^'"`$@]+)['"`]/.exec(this.sources.sourceText(node))?.[1];
  }

  protected skip({ file, ...rest }: Unconverted, isSetting = this.isInConfig): void {
    const { flow } = this.browsing;
    const skipped = file === this.browsing.file ? rest : { file, ...rest };
    if (isSetting) flow.skippedSettings.push(skipped);
    else flow.skip(skipped);
  }

  private readonly skipSetting = (object: Data, key: string, reason: string): void => {
    const node = whereWritten(object, key);
    const quoted = node ? this.sources.quote(node) : { file: this.browsing.file, line: 1, text: key };
    const { file, line } = quoted;
    if (reason !== ONLY_FOR_TESTS) {
      const isPrivate = PRIVATE.test(key) && typeof object[key] !== 'string';
      return this.skip({ ...quoted, ...(isPrivate && { text: `${key}: …` }), reason }, true);
    }
    if (!this.forRunner.has(file)) this.forRunner.set(file, { line, keys: new Set() });
    this.forRunner.get(file)!.keys.add(key);
  };

  private prepare(own: Fixture[], node?: Node): Fixtures {
    const builtIn: BuiltIn = {
      context: (fixtures) => this.openSession(fixtures.options(), node),
      page: (fixtures) => {
        const session = fixtures.get('context');
        return session instanceof Session ? new Place(new Tab(session)) : UNKNOWN;
      },
      browser: () => new Named('browser'),
      browserName: () => 'chromium',
      viewport: () => ({ width: 1280, height: 720 }),
    };
    return (this.fixtures = new Fixtures(this, this.browsing, builtIn, [...this.configured, ...own], this.ofWorker));
  }

  private openSession(options: Data, node?: Node): Session {
    const title = (node as Call | undefined)?.arguments[0];
    const session = new Session((reason) => node && this.list(title?.type === 'StringLiteral' ? title : node, reason));
    session.testIdAttribute = this.testIdAttribute ?? session.testIdAttribute;
    applyOptions(this.browsing, session, options, this.skipSetting);
    return session;
  }

  protected callOut(callee: Named, args: unknown[], node: Call): unknown {
    const { path, owner } = callee;
    this.browsing.note = (reason) => this.list(node, reason);
    if (/^test\b/.test(path)) return this.suite.call(callee, args, node);
    if (path === 'mergeTests') return mergeTests(args);
    if (/^expect(\.soft)?$/.test(path)) return new Named('expected', args[0]);
    if (/^expect\.(extend|configure)$/.test(path)) return new Named('expect');
    if (path === 'expected.toPass' && owner instanceof UserFunction) return this.call(owner, []);
    if (path.startsWith('expected.')) return expectation(this.browsing, owner, path.slice('expected.'.length), args);
    if (owner === undefined) return this.onLibrary(path, args, node);
    if (holdsUnknown(args)) throw unknowable();
    if (owner instanceof PageEvent) return respond(this.browsing, owner, path, args);
    if (owner instanceof Session) return this.onContext(owner, path, args);
    if (owner instanceof Place) return this.onPlace(owner, path, args, node);
    throw unknowable();
  }

  /** A move that is left out still moves the mouse, whether the call failed or one of its arguments did. */
  protected failedCall({ path, owner }: Named): void {
    if (owner instanceof Place && /^(mouse\.(move|click|dblclick)|hover)$/.test(path)) losePointer(owner.tab);
  }

  private onPlace(place: Place, method: string, args: unknown[], node: Call): unknown {
    const { browsing } = this;
    const { tab } = place;
    const narrowed = narrow(place, method, args);
    if (narrowed) return narrowed;
    if (method === 'context') return tab.session;
    if (method === 'boundingBox') return boundingBox(place);
    if (method === 'close' || method === 'bringToFront') return undefined;
    if (browsing.refusal) throw new NoEquivalent(browsing.refusal);
    if (LISTENS.test(method)) return listen(this, browsing, tab, method, args);
    if (changeSetting(browsing, tab.session, method, args)) return undefined;
    if (method === 'evaluate' && !place.element && onlyCopies(this, args[0])) return this.copy(tab.session, args);
    // Only names count: a text that mentions a password is not one.
    const names = node.arguments.filter(({ type }) => !type.endsWith('Literal'));
    return act(browsing, place, method, args, names.map((each) => this.sources.sourceText(each)).join(' '));
  }

  private copy(session: Session, [script, argument]: unknown[]): void {
    const { note } = this.browsing;
    const { node, scope } = script as UserFunction;
    const writeText = (text: unknown): void => {
      session.unfinished.get('clipboard')?.();
      session.clipboard = requireText(text);
      session.unfinished.set('clipboard', () => note('No key pastes this text.'));
    };
    this.call(new UserFunction(node, scope.with({ navigator: { clipboard: { writeText } } })), [argument]);
  }

  private onContext(session: Session, method: string, args: unknown[]): unknown {
    const { browsing } = this;
    if (method === 'newPage') return new Place(new Tab(session));
    if (method === 'close') return undefined;
    if (browsing.refusal) throw new NoEquivalent(browsing.refusal);
    if (LISTENS.test(method)) return listen(this, browsing, session, method, args);
    if (changeSetting(browsing, session, method, args)) return undefined;
    if (/^(addCookies|storageState)$/.test(method))
      throw new NoEquivalent('Use `login` or `storageState` in demo.yaml.');
    throw new NoEquivalent(
      method.startsWith('route') ? 'Write it as `mocks` or `har` in demo.yaml.' : `There is no step for \`${method}\`.`,
    );
  }

  /** What a script does with no test runner. */
  private onLibrary(path: string, [first]: unknown[], node: Call): unknown {
    if (/^(chromium|firefox|webkit)\.launch$/.test(path)) {
      if (path !== 'chromium.launch') this.list(node, 'A demo is recorded in Chromium.');
      for (const key of Object.keys(asData(first)).filter((each) => each !== 'headless'))
        this.skipSetting(asData(first), key, key === 'slowMo' ? ONLY_FOR_TESTS : 'A demo has no such setting.');
      return new Named('launched');
    }
    if (/^(browser|launched)\.new(Context|Page)$/.test(path)) {
      if (first !== undefined && !isData(first)) this.list(node, 'Its options are worked out when the test runs.');
      const inherited = path.startsWith('browser') ? this.fixtures!.options() : {};
      const session = this.openSession(mergeInto({}, [inherited, asData(first)]), node);
      return path.endsWith('Page') ? new Place(new Tab(session)) : session;
    }
    if (path === 'selectors.setTestIdAttribute') return void (this.testIdAttribute = plainText(first));
    if (/^(browser|launched)\.close$/.test(path)) return undefined;
    throw new NoEquivalent(`There is no step for \`${path}\`.`);
  }
}

/** Reads a Playwright test, or a script from `playwright codegen`. None of it is run. */
export function readPlaywright(file: string, surroundings: Surroundings): Flow {
  const flow = new Flow();
  new Reader(new Browsing(flow, file, surroundings)).read();
  return flow;
}
