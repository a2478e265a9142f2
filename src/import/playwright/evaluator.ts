import type { CallExpression, ClassDeclaration, ImportDeclaration, Node } from '@babel/types';
import { resolveImport } from '../../scenes/legacy/specs.js';
import { InputError } from '../../util/errors.js';
import { isRecord } from '../../util/validate.js';
import { NoEquivalent } from '../flow.js';
import type { Unconverted } from '../imported.js';
import { Scope, UNKNOWN } from './scope.js';
import { Sources } from './sources.js';
import { UserClass, Named, UserFunction, bind, literalData, globalScope, readMember, unknowable } from './values.js';

const DEEPEST_CALL = 20;
const MOST_STATEMENTS = 20_000;
const DEFINES = /^(Import|Variable|Function|Class|ExportDefault)Declaration$/;

const unexported = (node: Node): Node => (node.type === 'ExportNamedDeclaration' && node.declaration) || node;

/** Follows straight-line code from its text alone: constants, helpers, page objects and loops over written lists. */
export abstract class Evaluator {
  protected readonly sources = new Sources();
  private readonly modules = new Map<string, Scope>();
  private depth = 0;
  private statements = 0;
  private loading = 0;

  /** A call to something that is not the test's own code. */
  protected abstract callOut(callee: Named, node: CallExpression, scope: Scope): unknown;
  protected abstract skip(unconverted: Unconverted): void;

  protected attempt<T>(node: Node, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NoEquivalent)) throw error;
      const { filename: file, start } = node.loc!;
      // What another file defines matters only where it is used.
      if (this.loading === 0)
        this.skip({ file, line: start.line, text: this.sources.sourceText(node), reason: error.message });
      return undefined;
    }
  }

  /** Returns what the block returns. */
  protected block(body: Node[], scope: Scope): unknown {
    const statements = body.map(unexported);
    for (const node of statements)
      if (node.type === 'FunctionDeclaration' && node.id) scope.declare(node.id.name, new UserFunction(node, scope));
    for (const node of statements) {
      if (++this.statements > MOST_STATEMENTS) {
        const at = { file: node.loc!.filename, line: node.loc!.start.line };
        throw new InputError(`This comes to over ${MOST_STATEMENTS} statements.`, {
          at,
          fix: 'Import a shorter test.',
        });
      }
      if (node.type === 'ReturnStatement')
        return this.attempt(node, () => node.argument && this.evaluate(node.argument, scope));
      this.attempt(node, () => this.statement(node, scope));
    }
    return undefined;
  }

  private load({ source, specifiers, loc }: ImportDeclaration, scope: Scope): void {
    const file = source.value.startsWith('.') ? resolveImport(loc!.filename, source.value) : undefined;
    if (!file || !/\.([cm]?[jt]sx?|json)$/.test(file)) return;
    if (!this.modules.has(file)) {
      this.modules.set(file, new Scope(globalScope(file)));
      this.loading++;
      const definitions = this.sources.parse(file).filter((node) => DEFINES.test(unexported(node).type));
      this.block(definitions, this.modules.get(file)!);
      this.loading--;
    }
    for (const each of specifiers) {
      const name = each.type === 'ImportSpecifier' ? this.sources.sourceText(each.imported) : 'default';
      const value = each.type === 'ImportNamespaceSpecifier' ? UNKNOWN : this.modules.get(file)!.peek(name);
      // A `test` with fixtures of the project's own is still read as a test.
      if (!/^(test|expect)$/.test(each.local.name)) scope.declare(each.local.name, value);
    }
  }

  private statement(node: Node, scope: Scope): void {
    const evaluate = (each: Node): unknown => this.evaluate(each, scope);
    const declare = (into: Scope) => (name: string, value: unknown) => into.declare(name, value);
    if (node.type === 'ExpressionStatement') evaluate(node.expression);
    else if (node.type === 'BlockStatement') this.block(node.body, new Scope(scope));
    else if (node.type === 'ImportDeclaration') this.load(node, scope);
    else if (node.type === 'ClassDeclaration' && node.id) scope.declare(node.id.name, evaluate(node));
    else if (node.type === 'ExportDefaultDeclaration') scope.declare('default', evaluate(node.declaration));
    else if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) {
        if (init && this.sources.sourceText(init).startsWith('require(')) continue;
        if (id.type === 'Identifier' && id.name !== 'test') scope.declare(id.name, UNKNOWN);
        if (init) bind(id, evaluate(init), declare(scope), evaluate);
      }
    } else if (node.type === 'ForOfStatement' && node.left.type === 'VariableDeclaration') {
      const items = evaluate(node.right);
      if (!Array.isArray(items)) throw unknowable();
      for (const item of items) {
        const inner = new Scope(scope);
        bind(node.left.declarations[0]!.id, item, declare(inner), evaluate);
        this.block([node.body], inner);
      }
    } else if (!/^(Function|TS\w+)Declaration$|^EmptyStatement$/.test(node.type))
      throw new NoEquivalent('Steps cannot branch, count or catch errors.');
  }

  protected evaluate(node: Node, scope: Scope): unknown {
    const evaluate = (each: Node): unknown => this.evaluate(each, scope);
    switch (node.type) {
      case 'Identifier':
        return scope.read(node.name);
      case 'ThisExpression':
        return scope.read('this');
      case 'Super':
        return scope.read('super');
      case 'AwaitExpression':
        return evaluate(node.argument);
      case 'TSAsExpression':
      case 'TSNonNullExpression':
      case 'TSSatisfiesExpression':
        return evaluate(node.expression);
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration':
        return new UserFunction(node, scope);
      case 'ClassDeclaration':
        return new UserClass(node, scope);
      case 'AssignmentExpression':
        return this.assign(node.left, node.operator === '=' ? node.right : undefined, scope);
      case 'MemberExpression': {
        const value = readMember(evaluate(node.object), this.propertyName(node.property, node.computed, scope));
        return value instanceof UserFunction && value.isGetter ? this.enter(value, []) : value;
      }
      case 'NewExpression':
        return this.construct(evaluate(node.callee), node.arguments.map(evaluate), {});
      case 'CallExpression': {
        const callee = evaluate(node.callee);
        if (callee instanceof Named) return this.callOut(callee, node, scope);
        if (callee instanceof UserFunction) return this.enter(callee, node.arguments.map(evaluate));
        if (node.callee.type !== 'Super') throw unknowable();
        return this.inherit(callee, node.arguments.map(evaluate), scope);
      }
      default:
        return literalData(node, evaluate);
    }
  }

  private propertyName(key: Node, computed: boolean | undefined, scope: Scope): string {
    if (key.type === 'PrivateName') return `#${key.id.name}`;
    return key.type === 'Identifier' && !computed ? key.name : String(this.evaluate(key, scope));
  }

  /** With no `right`, or one that cannot be worked out, the name no longer has a known value. */
  private assign(left: Node, right: Node | undefined, scope: Scope): void {
    const evaluate = (each: Node): unknown => this.evaluate(each, scope);
    let value: unknown = UNKNOWN;
    try {
      if (!right) throw unknowable();
      value = evaluate(right);
    } finally {
      if (left.type === 'MemberExpression') {
        const object = evaluate(left.object);
        if (isRecord(object))
          Object.defineProperty(object, this.propertyName(left.property, left.computed, scope), {
            value,
            configurable: true,
            enumerable: true,
            writable: true,
          });
      } else bind(left, value, (name, each) => scope.assign(name, each), evaluate);
    }
  }

  protected enter({ node, scope }: UserFunction, args: unknown[]): unknown {
    if (this.depth >= DEEPEST_CALL) throw new NoEquivalent('It calls itself.');
    const inner = new Scope(scope);
    const evaluate = (each: Node): unknown => this.evaluate(each, inner);
    for (const [i, param] of node.params.entries()) {
      const isField = param.type === 'TSParameterProperty';
      const give = (name: string, value: unknown): void => {
        inner.declare(name, value);
        if (isField) Object.assign(scope.read('this') as object, { [name]: value });
      };
      bind(isField ? param.parameter : param, args[i], give, evaluate);
    }
    this.depth++;
    try {
      // A class's fields may use its constructor's parameters, and those of the class it extends.
      if (node.type === 'ClassMethod' && node.kind === 'constructor' && scope.peek('super') === undefined)
        this.fill(scope);
      return node.body.type === 'BlockStatement' ? this.block(node.body.body, inner) : evaluate(node.body);
    } finally {
      this.depth--;
    }
  }

  /** Sets the fields that the class in `scope` declares. One that cannot be worked out is reported where it is used. */
  private fill(scope: Scope): void {
    for (const member of (scope.read('class') as ClassDeclaration).body.body) {
      if ((member.type !== 'ClassProperty' && member.type !== 'ClassPrivateProperty') || !member.value) continue;
      const { key, value } = member;
      this.loading++;
      this.attempt(member, () =>
        Object.assign(scope.read('this') as object, {
          [this.propertyName(key, false, scope)]: this.evaluate(value, scope),
        }),
      );
      this.loading--;
    }
  }

  private inherit(base: unknown, args: unknown[], scope: Scope): void {
    const self = scope.read('this') as Record<string, unknown>;
    const own = { ...self };
    this.construct(base, args, self);
    Object.assign(self, own);
    this.fill(scope);
  }

  private construct(blueprint: unknown, args: unknown[], self: Record<string, unknown>): object {
    if (!(blueprint instanceof UserClass) || this.depth >= DEEPEST_CALL) throw unknowable();
    const { node } = blueprint;
    const scope = new Scope(blueprint.scope);
    const base = node.superClass ? this.evaluate(node.superClass, scope) : undefined;
    for (const [name, value] of Object.entries({ this: self, super: base, class: node })) scope.declare(name, value);
    const methods = node.body.body.filter(
      (member) => member.type === 'ClassMethod' || member.type === 'ClassPrivateMethod',
    );
    for (const method of methods) self[this.propertyName(method.key, false, scope)] = new UserFunction(method, scope);
    const setUp = methods.find(({ kind }) => kind === 'constructor');
    this.depth++;
    try {
      if (setUp) this.enter(new UserFunction(setUp, scope), args);
      else if (base) this.inherit(base, args, scope);
      else this.fill(scope);
    } finally {
      this.depth--;
    }
    return self;
  }
}
