import { ts } from '../../compiler';
import { isJavaScript } from '../../syntax/nodes';
import { memo } from '../../util/collections';

const { SyntaxKind: Kind } = ts;

/** A name in one of these is a value, unless it is the node's own name. */
const OPERATIONS: ReadonlySet<ts.SyntaxKind> = new Set([
  Kind.ArrayLiteralExpression,
  Kind.AwaitExpression,
  Kind.BinaryExpression,
  Kind.CallExpression,
  Kind.ConditionalExpression,
  Kind.ElementAccessExpression,
  Kind.IfStatement,
  Kind.NewExpression,
  Kind.PrefixUnaryExpression,
  Kind.PropertyAssignment,
  Kind.ReturnStatement,
  Kind.SpreadAssignment,
  Kind.SpreadElement,
  Kind.TemplateSpan,
  Kind.VariableDeclaration,
]);

/** Inside these, more decides what a name means than the nearest table of locals. */
const ODD_SCOPES: ReadonlySet<ts.SyntaxKind> = new Set([
  Kind.ClassExpression,
  Kind.ComputedPropertyName,
  Kind.Decorator,
  Kind.EnumDeclaration,
  Kind.ModuleDeclaration,
  Kind.Parameter,
]);

type Scope = ts.Node & { locals?: ts.SymbolTable };

/** Finds the symbol that an identifier means. Most are plain operands, for which the binder's tables are enough. */
export class NameScopes {
  private readonly atTopOf = memo((file: ts.Node) => memo((name: string) => this.valueAt(name, file)));

  constructor(private readonly checker: ts.TypeChecker) {}

  symbolOf(name: ts.Identifier): ts.Symbol | undefined {
    const { checker } = this;
    const { parent } = name;
    if (isOperandInTypeScript(name)) return this.operand(name);
    if (ts.isShorthandPropertyAssignment(parent) && parent.name === name)
      return checker.getShorthandAssignmentValueSymbol(parent);
    return ts.isExportSpecifier(parent)
      ? checker.getExportSpecifierLocalTargetSymbol(parent)
      : checker.getSymbolAtLocation(name);
  }

  private operand(name: ts.Identifier): ts.Symbol | undefined {
    const { escapedText, text } = name;
    for (let scope: Scope = name.parent; text !== 'arguments'; scope = scope.parent) {
      const { kind } = scope;
      if (kind === Kind.SourceFile) return this.atTopOf(scope)(text);
      if (ODD_SCOPES.has(kind) || (kind === Kind.FunctionExpression && (scope as ts.FunctionExpression).name)) break;
      const symbol = scope.locals?.get(escapedText);
      if (symbol && symbol.flags & ts.SymbolFlags.Value) return symbol;
    }
    return this.valueAt(text, name);
  }

  private valueAt(name: string, place: ts.Node): ts.Symbol | undefined {
    return this.checker.resolveName(name, place, ts.SymbolFlags.Value, false);
  }
}

function isOperandInTypeScript(name: ts.Identifier): boolean {
  let operand: ts.Node = name;
  while (ts.isPropertyAccessExpression(operand.parent) && operand.parent.expression === operand)
    operand = operand.parent;
  const { kind, name: own } = operand.parent as ts.NamedDeclaration;
  return OPERATIONS.has(kind) && own !== operand && !isJavaScript(name);
}
