import type { Class, Function as FunctionNode, Node } from '@babel/types';
import { variablesIn } from '../../util/secrets.js';
import { playwrightDevices } from '../devices.js';
import { UNKNOWN, unknowable, type Scope } from './scope.js';
import type { Sources } from './sources.js';

/** A plain object of the test's own. */
export type Data = Record<string, unknown>;

/** What the parts of the reader ask of the evaluator. */
export interface Interpreter {
  readonly sources: Sources;
  evaluate(node: Node, scope: Scope): unknown;
  /** As `evaluate`, but UNKNOWN in place of a failure. A failed call is listed, as it might have done something. */
  evaluateOrUnknown(node: Node, scope: Scope): unknown;
  call(callee: unknown, args: unknown[]): unknown;
  /** Does `work`, and lists `node` if it has no equivalent. */
  attempt<T>(node: Node, work: () => T): T | undefined;
  /** Lists nothing meanwhile: for definitions, which matter only where they are used. */
  quietly<T>(work: () => T): T;
  list(node: Node, reason: string): void;
}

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
  readonly statics: Data = {};

  constructor(
    readonly node: Class,
    readonly scope: Scope,
    readonly base?: UserClass,
  ) {}
}

/** One of Playwright's objects, such as a page. Its members are `Named`. */
export abstract class Handle {
  abstract readonly kind: string;
}

/** Something of Playwright's or Node's, known by the path that led to it, such as `test.describe`. */
export class Named {
  constructor(
    readonly path: string,
    /** The page whose keyboard this is, or the subject of an `expect`. */
    readonly owner?: unknown,
  ) {}
}

export const isData = (value: unknown): value is Data =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

export const asData = (value: unknown): Data => (isData(value) ? value : {});

/** Text with a `${VARIABLE}` in it, whose value is not known yet. */
export const hasVariable = (value: unknown): boolean => typeof value === 'string' && variablesIn(value).length > 0;

export function holdsUnknown(value: unknown, depth = 0): boolean {
  if (!isData(value) && !Array.isArray(value)) return value === UNKNOWN;
  return depth > 10 || Object.values(value).some((each) => holdsUnknown(each, depth + 1));
}

/** The key under which an object notes that something unknown was spread into it. */
export const UNKNOWN_REST = '...';

const written = new WeakMap<Data, Map<string, Node>>();

/** Sets a property, whatever its name, and remembers the code that gave it. */
export function setProperty(object: Data, key: string, value: unknown, node?: Node): void {
  Object.defineProperty(object, key, { value, configurable: true, enumerable: true, writable: true });
  if (node) written.set(object, (written.get(object) ?? new Map<string, Node>()).set(key, node));
}

export const whereWritten = (object: Data, key: string): Node | undefined => written.get(object)?.get(key);

/** Later objects win. `node` stands for the properties that have no place of their own. */
export function mergeInto(object: Data, others: Data[], node?: Node): Data {
  for (const other of others)
    for (const [key, value] of Object.entries(other)) setProperty(object, key, value, whereWritten(other, key) ?? node);
  return object;
}

/** A member's value, which may be UNKNOWN. */
export function readMember(object: unknown, key: string): unknown {
  // A demo is made at a desk, so `process.env.CI ? a : b` is b.
  if (object instanceof Named && object.path === 'process.env') return key === 'CI' ? undefined : `\${${key}}`;
  if (object instanceof Named && object.path === 'devices')
    return Object.hasOwn(playwrightDevices(), key) ? { device: key, ...playwrightDevices()[key] } : UNKNOWN;
  if (object instanceof Named && object.path === 'test' && key === 'expect') return new Named(key);
  if (object instanceof Named) return new Named(`${object.path}.${key}`, object.owner);
  if (object instanceof Handle) return new Named(key, object);
  if (object instanceof UserClass) return readMember(object.statics, key);
  if (typeof object === 'string' && !object.includes('${')) return readMember(object.split(''), key);
  if (!isData(object) && !Array.isArray(object)) return UNKNOWN;
  if (Object.hasOwn(object, key)) return (object as Data)[key];
  return UNKNOWN_REST in object ? UNKNOWN : undefined;
}

export function propertyName(interpreter: Interpreter, key: Node, computed: boolean | undefined, scope: Scope): string {
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  if (key.type === 'Identifier' && !computed) return key.name;
  const name = interpreter.evaluate(key, scope);
  if (typeof name === 'number' || (typeof name === 'string' && !hasVariable(name))) return String(name);
  throw unknowable();
}

/** Gives a name, or each name of a pattern, its value. */
export function bind(
  interpreter: Interpreter,
  pattern: Node,
  value: unknown,
  scope: Scope,
  give = (name: string, each: unknown): void => scope.declare(name, each),
): void {
  const inner = (part: Node, each: unknown): void => bind(interpreter, part, each, scope, give);
  if (pattern.type === 'Identifier') give(pattern.name, value);
  else if (pattern.type === 'AssignmentPattern')
    inner(pattern.left, value === undefined ? interpreter.evaluateOrUnknown(pattern.right, scope) : value);
  else if (pattern.type === 'ArrayPattern') {
    for (const [i, part] of pattern.elements.entries()) {
      if (part?.type === 'RestElement') inner(part.argument, Array.isArray(value) ? value.slice(i) : UNKNOWN);
      else if (part) inner(part, readMember(value, String(i)));
    }
  } else if (pattern.type === 'ObjectPattern') {
    const rest = mergeInto({}, [asData(value)]);
    for (const part of pattern.properties) {
      if (part.type === 'RestElement') inner(part.argument, isData(value) ? rest : UNKNOWN);
      else {
        const key = propertyName(interpreter, part.key, part.computed, scope);
        inner(part.value, readMember(value, key));
        Reflect.deleteProperty(rest, key);
      }
    }
  } else throw unknowable();
}

/** A node and all those inside it. */
export function* nodesIn(node: Node): Generator<Node> {
  yield node;
  for (const child of Object.values(node).flat() as (Partial<Node> | null | undefined)[])
    if (typeof child?.type === 'string') yield* nodesIn(child as Node);
}
