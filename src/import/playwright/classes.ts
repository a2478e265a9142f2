import type { Class, ClassMethod, ClassPrivateMethod } from '@babel/types';
import { unknowable, type Scope } from './scope.js';
import { UserClass, UserFunction, mergeInto, propertyName, setProperty } from './values.js';
import type { Data, Interpreter } from './values.js';

const methodsIn = ({ body }: Class): (ClassMethod | ClassPrivateMethod)[] =>
  body.body.filter((member) => member.type === 'ClassMethod' || member.type === 'ClassPrivateMethod');

function addMethods(interpreter: Interpreter, node: Class, self: Data, scope: Scope, statics: boolean): void {
  for (const method of methodsIn(node)) {
    if (method.static !== statics || !/^(method|get)$/.test(method.kind)) continue;
    setProperty(self, propertyName(interpreter, method.key, method.computed, scope), new UserFunction(method, scope));
  }
}

/** A field that cannot be worked out is listed where it is used. */
function addFields(interpreter: Interpreter, node: Class, self: Data, scope: Scope, statics: boolean): void {
  for (const member of node.body.body) {
    if (member.type !== 'ClassProperty' && member.type !== 'ClassPrivateProperty') continue;
    const { key, value } = member;
    if (!value || member.static !== statics) continue;
    const result = interpreter.quietly(() => interpreter.evaluateOrUnknown(value, scope));
    setProperty(self, propertyName(interpreter, key, false, scope), result);
  }
}

export function defineClass(interpreter: Interpreter, node: Class, outer: Scope): UserClass {
  const base = node.superClass ? interpreter.evaluate(node.superClass, outer) : undefined;
  if (base !== undefined && !(base instanceof UserClass)) throw unknowable();
  for (const { decorators } of [node, ...methodsIn(node)])
    for (const decorator of decorators ?? [])
      interpreter.list(decorator, 'It is read as if this decorator were not there.');
  for (const { key } of methodsIn(node).filter(({ kind }) => kind === 'set'))
    interpreter.list(key, 'A setter is not followed.');
  const made = new UserClass(node, outer, base);
  const scope = outer.with({ this: made, ...(node.id && { [node.id.name]: made }) });
  mergeInto(made.statics, [base?.statics ?? {}]);
  addMethods(interpreter, node, made.statics, scope, true);
  addFields(interpreter, node, made.statics, scope, true);
  return made;
}

/** Gives `self` the methods of a class and of those that it extends. Returns what calling its constructor does. */
function prepare(
  interpreter: Interpreter,
  { node, base, scope: outer }: UserClass,
  self: Data,
): (...args: unknown[]) => void {
  const setUpBase = base && prepare(interpreter, base, self);
  const scope = outer.with({ this: self, super: { ...self } });
  const own = methodsIn(node).find(({ kind }) => kind === 'constructor');
  addMethods(interpreter, node, self, scope, false);
  return (...args: unknown[]): void => {
    // Fields may use what the base class set, and parameters written like `readonly page`.
    const setUpFields = (...passed: unknown[]): void => {
      setUpBase?.(...passed);
      for (const [i, param] of (own?.params ?? []).entries()) {
        if (param.type !== 'TSParameterProperty') continue;
        const { parameter } = param;
        const name = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
        const fallback = args[i] === undefined && parameter.type === 'AssignmentPattern' ? parameter.right : undefined;
        const value = fallback ? interpreter.evaluateOrUnknown(fallback, scope) : args[i];
        setProperty(self, propertyName(interpreter, name, false, scope), value);
      }
      addFields(interpreter, node, self, scope, false);
    };
    if (!own || !base) setUpFields(...args);
    if (own) interpreter.call(new UserFunction(own, scope.with({ 'super()': setUpFields })), args);
  };
}

export function construct(interpreter: Interpreter, blueprint: unknown, args: unknown[]): unknown {
  if (typeof blueprint === 'function') return interpreter.call(blueprint, args);
  if (!(blueprint instanceof UserClass)) throw unknowable();
  const self: Data = {};
  interpreter.call(prepare(interpreter, blueprint, self), args);
  return self;
}
