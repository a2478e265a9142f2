import type { ExportNamedDeclaration, ImportDeclaration, Node } from '@babel/types';
import { resolveImport } from '../../util/imports.js';
import { fileNames, packageExports } from './library.js';
import { UNKNOWN, type Scope } from './scope.js';
import { declareFunctions, runStatement } from './statements.js';
import { Named, UNKNOWN_REST, asData, bind, isData, mergeInto, propertyName, readMember } from './values.js';
import { setProperty, type Data, type Interpreter } from './values.js';

const DEFINES = /^(Variable|Class|TSEnum)Declaration$/;

const unexported = (node: Node): Node =>
  ((node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration') && node.declaration) || node;

/** Reads each file once, as an ES module or as CommonJS, and knows what it exports. */
export class Modules {
  private readonly loaded = new Map<string, { exports: unknown }>();

  constructor(
    private readonly interpreter: Interpreter,
    private readonly globals: Scope,
    private readonly cwd: string,
  ) {}

  /** What a file exports. Of a `helper`, a definition that cannot be worked out is listed only where it is used. */
  load(file: string, helper = true): unknown {
    if (this.loaded.has(file)) return this.loaded.get(file)!.exports;
    const { interpreter } = this;
    const exports: Data = {};
    const module = { exports };
    this.loaded.set(file, module);
    const require = (specifier: unknown): unknown => {
      const found = this.find(file, String(specifier));
      if (found === UNKNOWN) return { test: new Named('test'), expect: new Named('expect'), [UNKNOWN_REST]: UNKNOWN };
      return String(specifier).endsWith('.json') ? readMember(found, 'default') : found;
    };
    const scope = this.globals.with({ ...fileNames(file), module, exports, require });
    const body = interpreter.sources.parse(file);
    declareFunctions(body.map(unexported), scope);
    for (const node of body) if (node.type === 'ImportDeclaration') this.import(node, scope);
    for (const node of body) {
      const inner = unexported(node);
      const run = (): unknown => runStatement(interpreter, inner, scope);
      if (node.type === 'ExportDefaultDeclaration') {
        exports.default = interpreter.quietly(() => interpreter.evaluateOrUnknown(inner, scope));
        if (inner.type === 'ClassDeclaration' && inner.id) scope.declare(inner.id.name, exports.default);
      } else if (helper && DEFINES.test(inner.type)) interpreter.quietly(run);
      else if (!/^(Import|Export\w+)Declaration$/.test(inner.type)) run();
    }
    for (const node of body) {
      if (node.type === 'ExportNamedDeclaration') this.export(node, scope, exports);
      if (node.type !== 'ExportAllDeclaration') continue;
      const other = this.find(file, node.source.value);
      const { default: _default, ...names } = isData(other) ? other : ({ [UNKNOWN_REST]: UNKNOWN } as Data);
      mergeInto(exports, [{ ...names, ...exports }]);
    }
    return module.exports;
  }

  private find(from: string, specifier: string): unknown {
    const known = packageExports(specifier, this.cwd);
    if (known) return known;
    const file = resolveImport(from, specifier);
    return file && /\.([cm]?[jt]sx?|json)$/.test(file) ? this.load(file) : UNKNOWN;
  }

  /** One export of another file. A `test` or `expect` that cannot be read is taken for Playwright's own. */
  private pick(module: unknown, name: string, local: string, node: Node): unknown {
    const isWhole = name === '*' || (name === 'default' && !('default' in asData(module)));
    const value = isWhole ? module : (readMember(module, name) ?? UNKNOWN);
    const meant = [name, local].find((each) => each === 'test' || each === 'expect');
    if (value !== UNKNOWN || !meant) return value;
    if (meant === 'test') this.interpreter.list(node, 'The fixtures of this `test` could not be read.');
    return new Named(meant);
  }

  private import(node: ImportDeclaration, scope: Scope): void {
    if (node.importKind === 'type') return;
    const module = this.find(node.loc!.filename, node.source.value);
    if (module === UNKNOWN && node.specifiers.length === 0) this.interpreter.list(node, 'A package is not read.');
    for (const each of node.specifiers) {
      const whole = each.type === 'ImportDefaultSpecifier' ? 'default' : '*';
      const name =
        each.type === 'ImportSpecifier' ? propertyName(this.interpreter, each.imported, false, scope) : whole;
      const pick = (): unknown => this.pick(module, name, each.local.name, node);
      // Page objects often import each other, so the other file may not have been read to its end yet.
      if (name === 'test' || each.local.name === 'test') scope.declare(each.local.name, pick());
      else scope.declareLazily(each.local.name, pick);
    }
  }

  private export(node: ExportNamedDeclaration, scope: Scope, exports: Data): void {
    const { declaration, source, specifiers } = node;
    if (node.exportKind === 'type') return;
    const give = (name: string): void => setProperty(exports, name, scope.peek(name));
    if (declaration?.type === 'VariableDeclaration')
      for (const { id } of declaration.declarations) bind(this.interpreter, id, UNKNOWN, scope, give);
    else if (declaration && 'id' in declaration && declaration.id?.type === 'Identifier') give(declaration.id.name);
    const other = source && this.find(node.loc!.filename, source.value);
    for (const each of specifiers) {
      const name = propertyName(this.interpreter, each.exported, false, scope);
      const local = each.type === 'ExportSpecifier' ? each.local.name : '*';
      setProperty(exports, name, source ? this.pick(other, local, name, node) : scope.peek(local));
    }
  }
}
