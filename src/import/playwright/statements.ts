import type { ForOfStatement, ForStatement, Node, SwitchStatement, TSEnumDeclaration } from '@babel/types';
import { NoEquivalent } from '../flow.js';
import { assign } from './expressions.js';
import { binary, known } from './operators.js';
import { UNKNOWN, unknowable, type Scope } from './scope.js';
import { UserFunction, bind, nodesIn, propertyName, setProperty, type Data, type Interpreter } from './values.js';

const MOST_TURNS = 200;
const CHANGES_LIST = /^(push|pop|shift|unshift|splice|sort|reverse)$/;

/** How a statement was left, when not by its end. */
type Exit = { by: 'return'; value: unknown } | { by: 'break' | 'continue' } | undefined;

/** What a statement that was not followed would have set is no longer known. */
function forgetChanges(interpreter: Interpreter, statement: Node, scope: Scope): void {
  const forget = (left: Node): void => interpreter.attempt(left, () => assign(interpreter, left, UNKNOWN, scope));
  if (statement.type === 'VariableDeclaration')
    for (const { id } of statement.declarations) bind(interpreter, id, UNKNOWN, scope);
  for (const node of nodesIn(statement)) {
    if (node.type === 'AssignmentExpression') forget(node.left);
    else if (node.type === 'UpdateExpression') forget(node.argument);
    else if (node.type === 'MemberExpression' && CHANGES_LIST.test(interpreter.sources.sourceText(node.property)))
      forget(node.object);
  }
}

/** Follows one statement, or lists it. */
export function runStatement(interpreter: Interpreter, node: Node, scope: Scope): Exit {
  const done = interpreter.attempt(node, () => ({ exit: follow(interpreter, node, scope) }));
  if (done) return done.exit;
  interpreter.quietly(() => forgetChanges(interpreter, node, scope));
  return node.type === 'ReturnStatement' ? { by: 'return', value: UNKNOWN } : undefined;
}

/** A function can be called above its declaration. */
export function declareFunctions(body: Node[], scope: Scope): void {
  for (const node of body)
    if (node.type === 'FunctionDeclaration' && node.id) scope.declare(node.id.name, new UserFunction(node, scope));
}

export function runBlock(interpreter: Interpreter, body: Node[], scope: Scope): Exit {
  declareFunctions(body, scope);
  for (const node of body) {
    const exit = runStatement(interpreter, node, scope);
    if (exit) return exit;
  }
  return undefined;
}

function* itemTurns(interpreter: Interpreter, { left, right }: ForOfStatement, scope: Scope): Generator<Scope> {
  const items = interpreter.evaluate(right, scope);
  if (!Array.isArray(items) || left.type !== 'VariableDeclaration') throw unknowable();
  for (const item of items) {
    const inner = scope.with();
    bind(interpreter, left.declarations[0]!.id, item, inner);
    yield inner;
  }
}

function* countedTurns(interpreter: Interpreter, { init, test, update }: ForStatement, outer: Scope): Generator<Scope> {
  if (init?.type !== 'VariableDeclaration' || !test || !update) throw unknowable();
  const names = init.declarations.map(({ id }) => propertyName(interpreter, id, false, outer));
  let scope = outer.with();
  follow(interpreter, init, scope);
  for (let turn = 0; known(interpreter.evaluate(test, scope)); turn++) {
    if (turn === MOST_TURNS) throw new NoEquivalent(`Only its first ${MOST_TURNS} turns were converted.`);
    yield scope;
    // A test declared in the loop keeps the counter of its own turn.
    const last = scope;
    scope = outer.with(Object.fromEntries(names.map((name) => [name, last.peek(name)])));
    interpreter.evaluate(update, scope);
  }
}

function runLoop(interpreter: Interpreter, body: Node, turns: Iterable<Scope>): Exit {
  for (const scope of turns) {
    const exit = runStatement(interpreter, body, scope);
    if (exit?.by === 'return') return exit;
    if (exit?.by === 'break') break;
  }
  return undefined;
}

function runSwitch(interpreter: Interpreter, { discriminant, cases }: SwitchStatement, scope: Scope): Exit {
  const value = interpreter.evaluate(discriminant, scope);
  const chosen =
    cases.find(({ test }) => test && binary('===', value, interpreter.evaluate(test, scope))) ??
    cases.find(({ test }) => !test);
  const body = chosen ? cases.slice(cases.indexOf(chosen)).flatMap(({ consequent }) => consequent) : [];
  const exit = runBlock(interpreter, body, scope.with());
  return exit?.by === 'break' ? undefined : exit;
}

function enumMembers(interpreter: Interpreter, { members }: TSEnumDeclaration, scope: Scope): Data {
  const values: Data = {};
  let last: unknown = -1;
  for (const { id, initializer } of members) {
    last = initializer ? interpreter.evaluate(initializer, scope) : binary('+', last, 1);
    setProperty(values, propertyName(interpreter, id, false, scope), last);
  }
  return values;
}

function follow(interpreter: Interpreter, node: Node, scope: Scope): Exit {
  const evaluate = (each: Node): unknown => interpreter.evaluate(each, scope);
  switch (node.type) {
    case 'ExpressionStatement':
      return void evaluate(node.expression);
    case 'BlockStatement':
      return runBlock(interpreter, node.body, scope.with());
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations)
        bind(interpreter, id, init ? evaluate(init) : node.declare ? UNKNOWN : undefined, scope);
      return undefined;
    case 'ClassDeclaration':
      scope.declare(node.id?.name ?? 'default', evaluate(node));
      return undefined;
    case 'TSEnumDeclaration':
      scope.declare(node.id.name, enumMembers(interpreter, node, scope));
      return undefined;
    case 'ReturnStatement':
      return { by: 'return', value: node.argument ? evaluate(node.argument) : undefined };
    case 'BreakStatement':
    case 'ContinueStatement':
      return { by: node.type === 'BreakStatement' ? 'break' : 'continue' };
    case 'IfStatement': {
      const branch = known(evaluate(node.test)) ? node.consequent : node.alternate;
      return branch ? runStatement(interpreter, branch, scope) : undefined;
    }
    case 'SwitchStatement':
      return runSwitch(interpreter, node, scope);
    case 'ForOfStatement':
      return runLoop(interpreter, node.body, itemTurns(interpreter, node, scope));
    case 'ForStatement':
      return runLoop(interpreter, node.body, countedTurns(interpreter, node, scope));
    case 'TryStatement': {
      const exit = runStatement(interpreter, node.block, scope);
      if (node.handler) interpreter.list(node.handler, 'A step that fails stops the demo.');
      return (node.finalizer ? runStatement(interpreter, node.finalizer, scope) : undefined) ?? exit;
    }
    default:
      if (/^(Function|TS(Interface|TypeAlias|Module))Declaration$|^(EmptyStatement|TSDeclareFunction)$/.test(node.type))
        return undefined;
      throw new NoEquivalent('Steps cannot repeat until something happens, or throw errors.');
  }
}
