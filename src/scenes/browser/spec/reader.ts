import { createRequire } from 'node:module';
import type { CallExpression, Node, ObjectExpression, ObjectProperty } from '@babel/types';
import { isKind, verbRow } from '../../../take/verbs.js';
import { InputError, messageOf } from '../../../util/errors.js';
import { parseSceneId } from '../../../util/names.js';
import { POSITIONS, hashCode } from './fingerprint.js';
import { isUntouched } from './writer.js';

/** Options that shape the cut and not the take. */
const CUT_OPTIONS = new Set(['at', 'style', 'label', 'hold', 'scale']);
const NOT_STEPS = new Set(['scene', 'env']);

/** One `demo.*` step in a spec's text. */
export interface SpecCall {
  method: string;
  line: number;
  /** Unknown inside a helper function. */
  sceneId?: string;
  offCamera: boolean;
  /** The first argument, as written. */
  subject: string;
  /** The cut's options that are literals, and so can be read without running the spec. */
  literal: Record<string, unknown>;
  /** Some options are computed, so the take's record of them counts. */
  computed: boolean;
}

export interface SpecFacts {
  scenes: { id: string; independent?: boolean }[];
  calls: SpecCall[];
  /** Relative `import` statements. */
  imports: string[];
  /** Read with `demo.env`, and so kept secret. */
  variables: string[];
  /** Read from `process.env`. */
  plainVariables: string[];
  /** Texts that may name a file. */
  paths: string[];
  /**
   * Changes with anything that could change the take: not with layout, comments, names, phrases or looks. With
   * `before`, it leaves out that scene and those after it. A spec that demofly built is read without its marks, unless
   * `withMarks` is set.
   */
  fingerprint: (before?: string, withMarks?: boolean) => string;
  /** With the scenes' names, as demofly 0.1.0 stored it. */
  releasedFingerprint: () => string;
  /** With the phrases and looks too. */
  wholeFingerprint: string;
}

function propertyName(property: Node): string | undefined {
  if (property.type !== 'ObjectProperty' || property.computed) return undefined;
  return property.key.type === 'Identifier' ? property.key.name : (literalValue(property.key) as string);
}

function literalValue(node: Node | undefined): unknown {
  if (node?.type === 'StringLiteral' || node?.type === 'NumericLiteral') return node.value;
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]?.value.cooked;
  if (node?.type !== 'ObjectExpression') return undefined;
  const entries = node.properties.map((property) => [
    propertyName(property),
    literalValue((property as ObjectProperty).value),
  ]);
  return entries.flat().includes(undefined) ? undefined : Object.fromEntries(entries);
}

function demoMethod({ callee }: CallExpression): { name: string; line: number } | undefined {
  if (callee.type !== 'MemberExpression' || callee.object.type !== 'Identifier' || callee.object.name !== 'demo')
    return undefined;
  return callee.property.type === 'Identifier'
    ? { name: callee.property.name, line: callee.property.loc!.start.line }
    : undefined;
}

/** Removes the literal cut options from a call, so that the fingerprint does not see them. */
function takeCutOptions(call: CallExpression, method: string): Pick<SpecCall, 'literal' | 'computed'> {
  const second = verbRow(method)?.second;
  const omitted = !second || (second.optional && call.arguments[1]?.type === 'ObjectExpression');
  const options = call.arguments[omitted ? 1 : 2];
  if (options?.type !== 'ObjectExpression') return { literal: {}, computed: options !== undefined };
  const literal: Record<string, unknown> = {};
  let computed = false;
  options.properties = options.properties.filter((property) => {
    const key = propertyName(property);
    if (key !== undefined && !CUT_OPTIONS.has(key)) return true;
    const value = key === undefined ? undefined : literalValue((property as ObjectProperty).value);
    if (value === undefined) computed = true;
    else literal[key!] = value;
    return value === undefined;
  });
  if (options.properties.length === 0) call.arguments.pop();
  return { literal, computed };
}

function parse(text: string, file: string): Node {
  const parser = createRequire(import.meta.url)('@babel/parser') as typeof import('@babel/parser');
  try {
    return parser.parse(text, { sourceType: 'unambiguous', plugins: ['typescript'], attachComment: false })
      .program as Node;
  } catch (error) {
    const line = (error as { loc?: { line: number } }).loc?.line;
    throw new InputError(`This is not valid TypeScript: ${messageOf(error)}`, {
      at: { file, line },
      fix: 'Correct it, or delete the file to have it built again.',
    });
  }
}

/** Reads a spec without running it. */
export function readSpec(text: string, file: string): SpecFacts {
  const program = parse(text, file);
  const wholeFingerprint = hashCode(program);
  const facts: Omit<SpecFacts, 'fingerprint' | 'releasedFingerprint' | 'wholeFingerprint'> = {
    scenes: [],
    calls: [],
    imports: [],
    variables: [],
    plainVariables: [],
    paths: [],
  };
  /** What a take does not depend on. */
  const names = new Set<Node>();
  const sceneStarts = new Map<string, number>();
  const functions: Node[] = [];
  const marks = new Set<number>();
  const built = isUntouched(text);

  function visitCall(call: CallExpression, scope: { sceneId?: string; offCamera: boolean }): typeof scope {
    const [first] = call.arguments;
    const pieces = call.arguments.map(literalValue).filter((piece) => typeof piece === 'string');
    // As in join(__dirname, 'data', 'rows.csv').
    if (pieces.length > 1) facts.paths.push(pieces.join('/'));
    if (call.callee.type === 'Identifier' && call.callee.name === 'test' && first) names.add(first);
    const method = demoMethod(call);
    if (!method) return scope;
    const value = literalValue(first);
    if (method.name === 'env' && typeof value === 'string') facts.variables.push(value);
    if (method.name === 'scene') {
      scope.sceneId = typeof value === 'string' || typeof value === 'number' ? parseSceneId(value) : undefined;
      if (scope.sceneId) {
        const { properties = [] } = (call.arguments[1] ?? {}) as Partial<ObjectExpression>;
        const flag = properties.find((property) => propertyName(property) === 'independent') as
          ObjectProperty | undefined;
        facts.scenes.push({
          id: scope.sceneId,
          independent: flag?.value.type === 'BooleanLiteral' ? flag.value.value : undefined,
        });
        sceneStarts.set(scope.sceneId, call.start!);
        names.add(first!);
      }
      return { ...scope, offCamera: true };
    }
    if (built && !scope.offCamera && isKind({ action: method.name }, 'mark')) marks.add(call.end!);
    if (!NOT_STEPS.has(method.name)) {
      const subject = typeof value === 'string' ? value : first ? text.slice(first.start!, first.end!) : '';
      facts.calls.push({
        method: method.name,
        line: method.line,
        ...scope,
        subject,
        ...takeCutOptions(call, method.name),
      });
    }
    return scope;
  }

  function visit(node: unknown, outer: { sceneId?: string; offCamera: boolean }): void {
    if (Array.isArray(node)) return node.forEach((item) => visit(item, outer));
    if (node === null || typeof node !== 'object' || !('type' in node)) return;
    const typed = node as Node;
    let scope = outer;
    if (typed.type === 'ImportDeclaration' && typed.source.value.startsWith('.'))
      facts.imports.push(typed.source.value);
    if (typed.type === 'StringLiteral') facts.paths.push(typed.value);
    if (typed.type === 'MemberExpression' && text.slice(typed.object.start!, typed.object.end!) === 'process.env')
      facts.plainVariables.push(text.slice(typed.property.start!, typed.property.end!).replace(/\W/g, ''));
    // A built spec asks for `page` only when some scene needs it.
    if (typed.type === 'ObjectPattern')
      for (const each of typed.properties) if (propertyName(each) === 'page') names.add(each);
    if (/Function/.test(typed.type)) functions.push(typed);
    // A function may be called from any scene; only a scene's own setup is known to belong to it.
    if (/Function/.test(typed.type) && !outer.offCamera) scope = { offCamera: false };
    if (typed.type === 'CallExpression') scope = visitCall(typed, outer);
    for (const [key, child] of Object.entries(typed)) if (!POSITIONS.has(key)) visit(child, scope);
  }

  visit(program, { offCamera: false });
  function fingerprint(before?: string, withMarks = false): string {
    const from = sceneStarts.get(before ?? '') ?? Infinity;
    const to = functions.findLast(({ start, end }) => start! < from && end! > from)?.end ?? -1;
    const isLater = (node: Node): boolean => node.type === 'ExpressionStatement' && node.end! > from && node.end! < to;
    const isMark = (node: Node): boolean => node.type === 'ExpressionStatement' && marks.has(node.expression.end!);
    return hashCode(program, (node) => names.has(node) || isLater(node) || (!withMarks && isMark(node)));
  }
  const paths = facts.paths.filter((path) => /\.\w{1,8}$/.test(path) && path.length < 500);
  return { ...facts, paths, fingerprint, releasedFingerprint: () => hashCode(program), wholeFingerprint };
}
