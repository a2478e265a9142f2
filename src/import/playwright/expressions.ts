import type { LogicalExpression, Node, ObjectExpression } from '@babel/types';
import { asLiteral } from '../../util/secrets.js';
import { SECRET_FIELD } from '../flow.js';
import { construct, defineClass } from './classes.js';
import { Measure, binary, joined, known, unary } from './operators.js';
import { UNKNOWN, unknowable, type Scope } from './scope.js';
import { UNKNOWN_REST, UserClass, UserFunction, asData, bind, hasVariable, isData } from './values.js';
import { mergeInto, propertyName, readMember, setProperty, type Data, type Interpreter } from './values.js';

/** The items of a list or the arguments of a call, with any `...` spread out. */
export function evaluateItems(
  interpreter: Interpreter,
  nodes: (Node | null)[],
  scope: Scope,
  strict = false,
): unknown[] {
  return nodes.flatMap((node): unknown[] => {
    if (!node) return [undefined];
    if (node.type !== 'SpreadElement')
      return [strict ? interpreter.evaluate(node, scope) : interpreter.evaluateOrUnknown(node, scope)];
    const items = interpreter.evaluate(node.argument, scope);
    if (Array.isArray(items)) return items;
    throw unknowable();
  });
}

function evaluateObject(interpreter: Interpreter, node: ObjectExpression, scope: Scope): Data {
  const object: Data = {};
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      const other = interpreter.evaluateOrUnknown(property.argument, scope);
      const isKnown = isData(other) || !other;
      mergeInto(object, [isKnown ? asData(other) : { [UNKNOWN_REST]: UNKNOWN }], property);
      continue;
    }
    const written = property.type === 'ObjectMethod' ? property : property.value;
    const value =
      written.type === 'ObjectMethod' || written.type === 'FunctionExpression'
        ? new UserFunction(written, scope.with({ this: object }))
        : interpreter.evaluateOrUnknown(written, scope);
    setProperty(object, propertyName(interpreter, property.key, property.computed, scope), value, property);
  }
  return object;
}

function evaluateLogical(
  interpreter: Interpreter,
  { operator, left, right }: LogicalExpression,
  scope: Scope,
): unknown {
  const first = interpreter.evaluate(left, scope);
  if (operator !== '&&' && first instanceof Measure) return first;
  if (operator !== '&&' && hasVariable(first)) {
    // Of `process.env.X ?? 'text'`, the text needs no setting up, but a secret is better left in its variable.
    const fallback = /^\$\{\w+\}$/.test(String(first)) && !SECRET_FIELD.test(String(first));
    return (fallback && interpreter.evaluate(right, scope)) || first;
  }
  const decides =
    operator === '??' ? known(first) !== undefined && first !== null : !known(first) === (operator === '&&');
  return decides ? first : interpreter.evaluate(right, scope);
}

export function assign(interpreter: Interpreter, left: Node, value: unknown, scope: Scope): void {
  if (left.type !== 'MemberExpression')
    return bind(interpreter, left, value, scope, (name, each) => scope.assign(name, each));
  const object = interpreter.evaluate(left.object, scope);
  const key = propertyName(interpreter, left.property, left.computed, scope);
  if (Array.isArray(object) && /^\d{1,4}$/.test(key)) object[Number(key)] = value;
  else if (object instanceof UserClass) setProperty(object.statics, key, value);
  else if (isData(object)) setProperty(object, key, value, left);
  else throw unknowable();
}

/** The value of any expression but a call. */
export function evaluateExpression(interpreter: Interpreter, node: Node, scope: Scope): unknown {
  const evaluate = (each: Node): unknown => interpreter.evaluate(each, scope);
  switch (node.type) {
    case 'Identifier':
      return scope.read(node.name);
    case 'ThisExpression':
      return scope.read('this');
    case 'Super':
      return scope.read('super');
    case 'MetaProperty':
      return scope.read('import.meta');
    case 'AwaitExpression':
      return evaluate(node.argument);
    case 'TSAsExpression':
    case 'TSNonNullExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
      return evaluate(node.expression);
    case 'StringLiteral':
      return asLiteral(node.value);
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'NullLiteral':
      return null;
    case 'RegExpLiteral':
      return interpreter.call(scope.read('RegExp'), [node.pattern, node.flags]);
    case 'TemplateLiteral':
      return joined(
        node.quasis.flatMap(({ value }, i) => [
          asLiteral(value.cooked ?? ''),
          node.expressions[i] ? evaluate(node.expressions[i]) : '',
        ]),
      );
    case 'ArrayExpression':
      return evaluateItems(interpreter, node.elements, scope);
    case 'ObjectExpression':
      return evaluateObject(interpreter, node, scope);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return new UserFunction(node, scope);
    case 'ClassDeclaration':
    case 'ClassExpression':
      return defineClass(interpreter, node, scope);
    case 'NewExpression':
      return construct(interpreter, evaluate(node.callee), evaluateItems(interpreter, node.arguments, scope));
    case 'MemberExpression':
    case 'OptionalMemberExpression': {
      const object = evaluate(node.object);
      if (node.type === 'OptionalMemberExpression' && (object ?? null) === null) return undefined;
      const value = readMember(object, propertyName(interpreter, node.property, node.computed, scope));
      if (value === UNKNOWN) throw unknowable();
      return value instanceof UserFunction && value.isGetter ? interpreter.call(value, []) : value;
    }
    case 'AssignmentExpression': {
      const { operator, left, right } = node;
      const value = operator === '=' ? evaluate(right) : binary(operator.slice(0, -1), evaluate(left), evaluate(right));
      assign(interpreter, left, value, scope);
      return value;
    }
    case 'UpdateExpression': {
      const before = evaluate(node.argument);
      const after = binary(node.operator[0]!, before, 1);
      assign(interpreter, node.argument, after, scope);
      return node.prefix ? after : before;
    }
    case 'UnaryExpression':
      return unary(node.operator, evaluate(node.argument));
    case 'BinaryExpression':
      return binary(node.operator, evaluate(node.left), evaluate(node.right));
    case 'LogicalExpression':
      return evaluateLogical(interpreter, node, scope);
    case 'ConditionalExpression':
      return evaluate(known(evaluate(node.test)) ? node.consequent : node.alternate);
    default:
      throw unknowable();
  }
}
