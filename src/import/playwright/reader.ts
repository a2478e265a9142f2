import { join } from 'node:path';
import type { CallExpression, Node } from '@babel/types';
import { Flow, NoEquivalent } from '../flow.js';
import type { Unconverted } from '../imported.js';
import { act, applyOptions, expectation, uploaded, type ImportState } from './actions.js';
import { Evaluator } from './evaluator.js';
import { Place, narrow } from './locators.js';
import { Scope } from './scope.js';
import { baseUrlFor } from './sources.js';
import { Named, UserFunction, globalScope } from './values.js';

/** Setting a browser up, closing it and logging have no counterpart to miss. */
const HOUSEKEEPING = /^(console\.\w+|(browser|context)\.close|close|test\.(setTimeout|slow|describe\.configure))$/;

/** Gives Playwright's calls their meaning: what can be known from the text becomes steps, and the rest is listed. */
class Reader extends Evaluator {
  private hooks: UserFunction[] = [];

  constructor(private readonly stage: ImportState) {
    super();
  }

  read(): void {
    const { file } = this.stage;
    this.block(this.sources.parse(file), new Scope(globalScope(file)));
  }

  protected skip({ file, ...rest }: Unconverted): void {
    this.stage.flow.skip(file === this.stage.file ? rest : { file, ...rest });
  }

  protected callOut({ path, owner }: Named, node: CallExpression, scope: Scope): unknown {
    if (HOUSEKEEPING.test(path)) return undefined;
    if (path === 'Promise.all' && node.arguments[0]?.type === 'ArrayExpression')
      return node.arguments[0].elements.map((each) => each && this.attempt(each, () => this.evaluate(each, scope)));
    const args = node.arguments.map((each) => this.evaluate(each, scope));
    if (/^test\b/.test(path)) return this.structure(path, args);
    if (/^expect(\.soft)?$/.test(path)) return new Named('expected', args[0]);
    if (path.startsWith('expected.')) return expectation(this.stage, owner, path.slice('expected.'.length), args);
    if (/(^|\.)waitForEvent$/.test(path) && /^(popup|page)$/.test(String(args[0]))) return new Place();
    if (!(owner instanceof Place)) return this.library(node, path, args);
    if (path === 'waitForEvent' && args[0] === 'filechooser') return new Named('chooser');
    if (/^on(ce)?$/.test(path) && args[0] === 'dialog' && args[1] instanceof UserFunction)
      return this.enter(args[1], [new Named('dialog')]);
    // Only names count: a text that mentions a password is not one.
    const names = node.arguments
      .filter(({ type }) => !type.endsWith('Literal'))
      .map((each) => this.sources.sourceText(each));
    return narrow(owner, path, args) ?? act(this.stage, owner, path, args, names.join(' '));
  }

  /** What a script does with no test runner, and the objects that events hand over. */
  private library(node: Node, path: string, args: unknown[]): unknown {
    const { flow } = this.stage;
    const [first] = args;
    if (path.endsWith('.launch')) return new Named('browser');
    if (/^(browser|context)\.new(Context|Page)$/.test(path)) {
      this.attempt(node, () => applyOptions(flow, first));
      return path.endsWith('Page') ? new Place() : new Named('context');
    }
    if (/^path\.(join|resolve)$/.test(path) && args.every((arg) => typeof arg === 'string')) return join(...args);
    if (/^dialog\.(accept|dismiss)\.?/.test(path)) {
      this.stage.dialog =
        path === 'dialog.dismiss' ? 'dismiss' : typeof first === 'string' ? { text: first } : 'accept';
      return { catch: new Named('console.log') };
    }
    if (path === 'chooser.setFiles' && flow.last?.verb === 'click') {
      const file = uploaded(this.stage, first);
      return flow.add({ verb: 'upload', target: flow.takeBack()!.target, file });
    }
    throw new NoEquivalent(`There is no step for \`${path}\`.`);
  }

  /** Each test opens a page of its own, and each `test.step` starts a scene. */
  private structure(path: string, args: unknown[]): unknown {
    const { flow } = this.stage;
    const title = typeof args[0] === 'string' ? args[0] : '';
    const body = args.find((arg) => arg instanceof UserFunction);
    const fixtures = [{ page: new Place(), context: new Named('context'), browser: new Named('browser') }];
    if (path === 'test.use') return applyOptions(flow, args[0]);
    if (!body || /skip|fixme|after/.test(path))
      throw new NoEquivalent('What is skipped, or runs after a test, is left out.');
    if (path === 'test.beforeEach') return void (this.hooks = [...this.hooks, body]);
    if (path === 'test.step') {
      flow.entries.push({ section: title, fresh: false });
      return this.enter(body, []);
    }
    if (!/^test(\.only|\.describe.*)?$/.test(path))
      throw new NoEquivalent('Write it as `before` or `login` in demo.yaml.');
    if (title && title !== 'test') flow.title ??= title;
    const { hooks } = this;
    if (!path.includes('describe')) flow.entries.push({ section: title === 'test' ? '' : title, fresh: true });
    for (const routine of path.includes('describe') ? [body] : [...hooks, body]) this.enter(routine, fixtures);
    this.hooks = hooks;
    return undefined;
  }
}

/** Reads a Playwright test, or a script from `playwright codegen`. None of it is run. */
export function readPlaywright(file: string, cwd: string): Flow {
  const flow = new Flow();
  new Reader({ flow, file, cwd }).read();
  const url = flow.settings.url ?? baseUrlFor(file);
  if (url) flow.settings.url = url;
  return flow;
}
