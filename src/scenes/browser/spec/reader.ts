import { createRequire } from 'node:module';
import type { CallExpression, Node, ObjectProperty } from '@babel/types';
import { InputError, messageOf } from '../../../util/errors.js';
import { hashOf } from '../../../util/hash.js';
import { parseSceneId } from '../../../util/units.js';
import { verbRow } from '../../../take/verbs.js';

/** Options that shape the cut and not the take. */
const CUT_OPTIONS = new Set(['at', 'style', 'label', 'hold', 'scale']);
const NOT_STEPS = new Set(['scene', 'env']);
const POSITIONS = new Set(['start', 'end', 'loc', 'range', 'extra', 'errors', 'comments']);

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
  scenes: { id: string; line: number }[];
  calls: SpecCall[];
  /** Relative imports. */
  imports: string[];
  variables: string[];
  /** Changes with anything that could change the take: not with layout, comments, phrases or looks. */
  fingerprint: string;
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

/** New versions of the parser add fields with such values, which must not make every take stale. */
function isDefault(value: unknown): boolean {
  return value === null || value === false || (Array.isArray(value) && value.length === 0);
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
  const facts: Omit<SpecFacts, 'fingerprint'> = { scenes: [], calls: [], imports: [], variables: [] };

  function visitCall(call: CallExpression, scope: { sceneId?: string; offCamera: boolean }): typeof scope {
    const method = demoMethod(call);
    if (!method) return scope;
    const [first] = call.arguments;
    const value = literalValue(first);
    if (method.name === 'env' && typeof value === 'string') facts.variables.push(value);
    if (method.name === 'scene') {
      scope.sceneId = typeof value === 'string' || typeof value === 'number' ? parseSceneId(value) : undefined;
      if (scope.sceneId) facts.scenes.push({ id: scope.sceneId, line: method.line });
      return { ...scope, offCamera: true };
    }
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
    // A function may be called from any scene; only a scene's own setup is known to belong to it.
    if (/Function/.test(typed.type) && !outer.offCamera) scope = { offCamera: false };
    if (typed.type === 'CallExpression') scope = visitCall(typed, outer);
    for (const [key, child] of Object.entries(typed)) if (!POSITIONS.has(key)) visit(child, scope);
  }

  visit(program, { offCamera: false });
  const shape = JSON.stringify(program, (key, value: unknown) =>
    POSITIONS.has(key) || isDefault(value) ? undefined : value,
  );
  return { ...facts, fingerprint: hashOf(shape) };
}
