import type { CallExpression, Node, OptionalCallExpression } from '@babel/types';
import { InputError } from '../../util/errors.js';
import { NoEquivalent } from '../flow.js';
import type { Unconverted } from '../imported.js';
import { evaluateExpression, evaluateItems } from './expressions.js';
import { dataMethod } from './library.js';
import { UNKNOWN, unknowable, type Scope } from './scope.js';
import { Sources } from './sources.js';
import { runBlock } from './statements.js';
import { Named, UserFunction, bind, nodesIn, propertyName, readMember, type Interpreter } from './values.js';

const DEEPEST_CALL = 30;
const MOST_STATEMENTS = 50_000;

export type Call = CallExpression | OptionalCallExpression;

const holds = (node: Node, type: RegExp): boolean => [...nodesIn(node)].some((each) => type.test(each.type));

/** Follows code from its text alone: constants, helpers, page objects, and loops and conditions that it can decide. */
export abstract class Evaluator implements Interpreter {
  readonly sources = new Sources();
  private depth = 0;
  private statements = 0;
  private quiet = 0;

  /** A call to something that is not the test's own code. */
  protected abstract callOut(callee: Named, args: unknown[], node: Call): unknown;
  protected abstract failedCall(callee: Named): void;
  protected abstract skip(unconverted: Unconverted): void;

  list(node: Node, reason: string): void {
    if (this.quiet === 0) this.skip({ ...this.sources.quote(node), reason });
  }

  attempt<T>(node: Node, work: () => T): T | undefined {
    if (++this.statements > MOST_STATEMENTS) {
      const at = { file: node.loc!.filename, line: node.loc!.start.line };
      throw new InputError(`This comes to over ${MOST_STATEMENTS} statements.`, { at, fix: 'Import a shorter test.' });
    }
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NoEquivalent)) throw error;
      this.list(node, error.message);
      return undefined;
    }
  }

  quietly<T>(work: () => T): T {
    this.quiet++;
    try {
      return work();
    } finally {
      this.quiet--;
    }
  }

  evaluate(node: Node, scope: Scope): unknown {
    return node.type === 'CallExpression' || node.type === 'OptionalCallExpression'
      ? this.evaluateCall(node, scope)
      : evaluateExpression(this, node, scope);
  }

  evaluateOrUnknown(node: Node, scope: Scope): unknown {
    try {
      return this.evaluate(node, scope);
    } catch (error) {
      if (!(error instanceof NoEquivalent)) throw error;
      if (holds(node, /(Call|Await|Assignment|Update)Expression$/)) this.list(node, error.message);
      return UNKNOWN;
    }
  }

  call(callee: unknown, args: unknown[]): unknown {
    if (this.depth >= DEEPEST_CALL) throw new NoEquivalent('It calls itself.');
    this.depth++;
    try {
      if (callee instanceof UserFunction) return this.enter(callee, args);
      if (typeof callee === 'function') return (callee as (...each: unknown[]) => unknown)(...args);
      throw unknowable();
    } finally {
      this.depth--;
    }
  }

  private enter({ node, scope }: UserFunction, args: unknown[]): unknown {
    const inner = scope.with();
    for (const [i, param] of node.params.entries()) {
      if (param.type === 'RestElement') bind(this, param.argument, args.slice(i), inner);
      else bind(this, param.type === 'TSParameterProperty' ? param.parameter : param, args[i], inner);
    }
    if (node.body.type !== 'BlockStatement') return this.evaluateOrUnknown(node.body, inner);
    const exit = runBlock(this, node.body.body, inner);
    return exit?.by === 'return' ? exit.value : undefined;
  }

  /** A promise is read as its result, so `then` goes straight on, and `catch` has nothing to catch. */
  private findMethod(object: unknown, name: string, node: Call): unknown {
    if (name === 'then' || name === 'finally') return (next: unknown) => this.call(next, [object]);
    if (name !== 'catch') return dataMethod(this, object, name) ?? readMember(object, name);
    const isAnswer = object instanceof Named && object.path === 'answered';
    if (!isAnswer) this.list(node.arguments[0] ?? node, 'A step that fails stops the demo.');
    return () => object;
  }

  private findCallee(node: Call, scope: Scope): unknown {
    const { callee } = node;
    if (callee.type === 'Super') return scope.read('super()');
    if (callee.type !== 'MemberExpression' && callee.type !== 'OptionalMemberExpression')
      return this.evaluate(callee, scope);
    const object = this.evaluate(callee.object, scope);
    const method = this.findMethod(object, propertyName(this, callee.property, callee.computed, scope), node);
    return method instanceof UserFunction && method.isGetter ? this.call(method, []) : method;
  }

  private evaluateCall(node: Call, scope: Scope): unknown {
    const callee = this.findCallee(node, scope);
    if (callee === UNKNOWN || callee === undefined) throw unknowable();
    if (!(callee instanceof Named)) return this.call(callee, evaluateItems(this, node.arguments, scope));
    // Logging does nothing to the page, unless what it logs does.
    if (callee.path.startsWith('console.')) {
      for (const each of node.arguments) if (holds(each, /^Await/)) this.evaluate(each, scope);
      return undefined;
    }
    const isTest = /^test\b/.test(callee.path);
    try {
      return this.callOut(callee, evaluateItems(this, node.arguments, scope, !isTest), node);
    } catch (error) {
      this.failedCall(callee);
      throw error;
    }
  }
}
