import { ts } from '../compiler';
import { isAccess, nameOf, stringOf, unwrap } from './nodes';

export function isRequire(node: ts.Node): node is ts.CallExpression {
  return (
    ts.isCallExpression(node) &&
    ts.isIdentifier(node.expression) &&
    node.expression.text === 'require' &&
    node.arguments.length === 1
  );
}

export function isDynamicImport(node: ts.Node): node is ts.CallExpression {
  return ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
}

/** The specifier in `require('x')` or `await import('x')`. */
export function loadedSpecifier(node: ts.Node): string | undefined {
  if (isRequire(node)) return stringOf(node.arguments[0]);
  const awaited = ts.isAwaitExpression(node) ? unwrap(node.expression) : undefined;
  return awaited && isDynamicImport(awaited) ? stringOf(awaited.arguments[0]) : undefined;
}

/** The specifier of the import or export statement that holds this node. */
export function specifierOf(node: ts.Node): string | undefined {
  const statement = ts.findAncestor(
    node,
    (it) => ts.isImportDeclaration(it) || ts.isExportDeclaration(it) || ts.isImportEqualsDeclaration(it),
  );
  if (!statement) return undefined;
  if (!ts.isImportEqualsDeclaration(statement)) return stringOf(statement.moduleSpecifier);
  return ts.isExternalModuleReference(statement.moduleReference)
    ? stringOf(statement.moduleReference.expression)
    : undefined;
}

export function isModuleExports(node: ts.Node): boolean {
  const inner = unwrap(node);
  return (
    isAccess(inner) &&
    nameOf(inner) === 'exports' &&
    ts.isIdentifier(inner.expression) &&
    inner.expression.text === 'module'
  );
}

/** The name in `exports.name` or `module.exports.name`. */
export function commonJsExportName(node: ts.Node): string | undefined {
  if (!isAccess(node)) return undefined;
  const object = unwrap(node.expression);
  return isModuleExports(object) || (ts.isIdentifier(object) && object.text === 'exports') ? nameOf(node) : undefined;
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

export function packageNameOf(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}

/** The name under which a module's whole value is imported: `import * as x`, `import x = require()`, `const x = require()`. */
export const WHOLE_MODULE = '*';

/** One local name that a top-level import or `require` gives. */
export interface ImportBinding {
  local: string;
  imported: string;
  specifier: string;
  typeOnly: boolean;
  node: ts.Declaration;
  statement: ts.Statement;
}

const bindingsByFile = new WeakMap<ts.SourceFile, readonly ImportBinding[]>();

export function importBindingsOf(file: ts.SourceFile): readonly ImportBinding[] {
  if (!bindingsByFile.has(file)) bindingsByFile.set(file, readBindings(file));
  return bindingsByFile.get(file)!;
}

function readBindings(file: ts.SourceFile): ImportBinding[] {
  return file.statements.flatMap((statement) => {
    if (ts.isImportDeclaration(statement)) return bindingsOfImport(statement);
    if (ts.isVariableStatement(statement))
      return statement.declarationList.declarations.flatMap((it) => bindingsOfRequire(it, statement));
    const specifier = ts.isImportEqualsDeclaration(statement) ? specifierOf(statement) : undefined;
    if (specifier === undefined || !ts.isImportEqualsDeclaration(statement)) return [];
    return [
      {
        local: statement.name.text,
        imported: WHOLE_MODULE,
        specifier,
        typeOnly: statement.isTypeOnly,
        node: statement,
        statement,
      },
    ];
  });
}

function bindingsOfImport(statement: ts.ImportDeclaration): ImportBinding[] {
  const clause = statement.importClause;
  const specifier = stringOf(statement.moduleSpecifier);
  if (!clause || specifier === undefined) return [];
  const bindingOf = (
    node: ts.Declaration,
    { text: local }: ts.Identifier,
    imported: string,
    isType = false,
  ): ImportBinding => ({
    local,
    imported,
    specifier,
    typeOnly: isType || clause.phaseModifier === ts.SyntaxKind.TypeKeyword,
    node,
    statement,
  });
  const bindings = clause.name ? [bindingOf(clause, clause.name, 'default')] : [];
  const named = clause.namedBindings;
  if (named && ts.isNamespaceImport(named)) bindings.push(bindingOf(named, named.name, WHOLE_MODULE));
  for (const node of named && ts.isNamedImports(named) ? named.elements : [])
    bindings.push(bindingOf(node, node.name, (node.propertyName ?? node.name).text, node.isTypeOnly));
  return bindings;
}

function bindingsOfRequire(declaration: ts.VariableDeclaration, statement: ts.Statement): ImportBinding[] {
  const value = declaration.initializer && unwrap(declaration.initializer);
  const call = value && ts.isPropertyAccessExpression(value) ? value.expression : value;
  const specifier = call && isRequire(call) ? stringOf(call.arguments[0]) : undefined;
  if (specifier === undefined) return [];
  const shared = { specifier, statement, typeOnly: false };
  if (ts.isIdentifier(declaration.name)) {
    return [
      {
        ...shared,
        local: declaration.name.text,
        imported: call === value ? WHOLE_MODULE : nameOf(value)!,
        node: declaration,
      },
    ];
  }
  if (call !== value || !ts.isObjectBindingPattern(declaration.name)) return [];
  return declaration.name.elements.flatMap((node) => {
    const imported = nameOf(node.propertyName ?? node.name);
    return ts.isIdentifier(node.name) && imported && !node.dotDotDotToken
      ? [{ ...shared, local: node.name.text, imported, node }]
      : [];
  });
}

/** The specifier of a statement that does nothing but load a module. */
export function importedBy(statement: ts.Statement): string | undefined {
  if (ts.isImportDeclaration(statement) || ts.isImportEqualsDeclaration(statement)) return specifierOf(statement);
  if (ts.isExpressionStatement(statement))
    return isRequire(statement.expression) ? loadedSpecifier(statement.expression) : undefined;
  if (!ts.isVariableStatement(statement)) return undefined;
  return bindingsOfRequire(statement.declarationList.declarations[0], statement)[0]?.specifier;
}

export function isCommonJs(file: ts.SourceFile): boolean {
  return /\.c?jsx?$/.test(file.fileName) && !ts.isExternalModule(file);
}

/** A file that is no module of either kind, so that its top-level names are global. */
export function isScript(file: ts.SourceFile): boolean {
  return !ts.isExternalModule(file) && !/\brequire\(|\bmodule\.exports\b|\bexports\./.test(file.text);
}
