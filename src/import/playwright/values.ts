import { dirname } from 'node:path';
import type { ClassDeclaration, Function as FunctionNode, Node } from '@babel/types';
import { asLiteral } from '../../util/secrets.js';
import { isRecord } from '../../util/validate.js';
import { NoEquivalent, SECRET_FIELD } from '../flow.js';
import { Pattern, Place } from './locators.js';
import { Scope, UNKNOWN } from './scope.js';

/** A function of the test's own, which is read in place of each call. */
export class UserFunction {
  constructor(
    readonly node: FunctionNode,
    readonly scope: Scope,
  ) {}

  get isGetter(): boolean {
    return 'kind' in this.node && this.node.kind === 'get';
  }
}

/** A class of the test's own, such as a page object. */
export class UserClass {
  constructor(
    readonly node: ClassDeclaration,
    readonly scope: Scope,
  ) {}
}

/** Something of Playwright's or Node's, known by the path that led to it, such as `test.describe`. */
export class Named {
  constructor(
    readonly path: string,
    /** The page whose keyboard this is, or the subject of an `expect`. */
    readonly owner?: unknown,
  ) {}
}

export function globalScope(file: string): Scope {
  const names = 'test expect devices chromium firefox webkit browser context process path console Promise require';
  const scope = new Scope();
  const known: (readonly [string, unknown])[] = [
    ...names.split(' ').map((name) => [name, new Named(name)] as const),
    ['it', new Named('test')],
    ['page', new Place()],
    ['undefined', undefined],
    ['__dirname', dirname(file)],
  ];
  for (const [name, value] of known) scope.declare(name, value);
  return scope;
}

export const unknowable = (): NoEquivalent => new NoEquivalent('It is worked out when the test runs.');

export function readMember(object: unknown, key: string): unknown {
  if (object instanceof Named) {
    if (object.path === 'process.env') return `\${${key}}`;
    return object.path === 'devices' ? { device: key } : new Named(`${object.path}.${key}`, object.owner);
  }
  if (object instanceof Place) return new Named(key, object);
  const isData =
    (isRecord(object) || Array.isArray(object)) && !(object instanceof UserFunction || object instanceof UserClass);
  const value = isData && Object.hasOwn(object, key) ? (object as Record<string, unknown>)[key] : UNKNOWN;
  if (value === UNKNOWN) throw unknowable();
  return value;
}

/** Gives a name, or each name of a pattern, its value. */
export function bind(
  pattern: Node,
  value: unknown,
  give: (name: string, value: unknown) => void,
  evaluate: (node: Node) => unknown,
): void {
  if (pattern.type === 'Identifier') give(pattern.name, value);
  else if (pattern.type === 'AssignmentPattern') bind(pattern.left, value ?? evaluate(pattern.right), give, evaluate);
  else if (pattern.type === 'ArrayPattern' && Array.isArray(value))
    pattern.elements.forEach((each, i) => each && bind(each, value[i], give, evaluate));
  else if (pattern.type === 'ObjectPattern') {
    for (const property of pattern.properties) {
      if (property.type !== 'ObjectProperty' || property.key.type !== 'Identifier') throw unknowable();
      const { name } = property.key;
      if (isRecord(value) && Object.hasOwn(value, name)) bind(property.value, value[name], give, evaluate);
    }
  } else throw unknowable();
}

function joined(parts: unknown[]): string {
  if (parts.every((part) => typeof part === 'string' || typeof part === 'number')) return parts.join('');
  throw unknowable();
}

/** The value of an expression that is only data. `evaluate` gives that of its parts. */
export function literalData(node: Node, evaluate: (node: Node) => unknown): unknown {
  switch (node.type) {
    case 'StringLiteral':
      return asLiteral(node.value);
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'NullLiteral':
      return null;
    case 'RegExpLiteral':
      return new Pattern(node.pattern);
    case 'TemplateLiteral':
      return joined(
        node.quasis.flatMap(({ value }, i) => [
          asLiteral(value.cooked ?? ''),
          node.expressions[i] ? evaluate(node.expressions[i]) : '',
        ]),
      );
    case 'ArrayExpression':
      return node.elements.map((element) => element && evaluate(element));
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.flatMap((property) => {
          if (property.type === 'SpreadElement') return Object.entries(evaluate(property.argument) ?? {});
          if (property.type !== 'ObjectProperty') throw unknowable();
          const { key, computed, value } = property;
          return [[key.type === 'Identifier' && !computed ? key.name : joined([evaluate(key)]), evaluate(value)]];
        }),
      );
    case 'UnaryExpression': {
      const value = evaluate(node.argument);
      if (node.operator === '-' && typeof value === 'number') return -value;
      break;
    }
    case 'BinaryExpression': {
      const [left, right] = [evaluate(node.left), evaluate(node.right)];
      const sums = typeof left === 'number' && typeof right === 'number';
      if (node.operator === '+') return sums ? left + right : joined([left, right]);
      if (node.operator === '*' && sums) return left * right;
      break;
    }
    case 'LogicalExpression': {
      if (node.operator === '&&') break;
      // Of `process.env.X ?? 'text'`, the text needs no setting up, but a secret is better left in its variable.
      const left = evaluate(node.left);
      const isSetting = typeof left === 'string' && /^\$\{\w+\}$/.test(left) && !SECRET_FIELD.test(left);
      return left && !isSetting ? left : evaluate(node.right);
    }
  }
  throw unknowable();
}
