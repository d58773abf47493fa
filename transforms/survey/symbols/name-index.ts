import { ts } from '../../compiler';
import { isDynamicImport, isRequire } from '../../syntax/modules';
import { isAccess, isObjectMember, stringOf } from '../../syntax/nodes';
import { isReference } from '../../syntax/scopes';
import { pushTo } from '../../util/collections';

/** Everything that the survey looks up by name or by kind, gathered in one walk of the project. */
export class NameIndex {
  readonly classes: ts.ClassLikeDeclaration[] = [];
  /** `a[b]`, where `b` is not a literal. */
  readonly computedAccesses: ts.ElementAccessExpression[] = [];
  /** `a.b = c`. */
  readonly propertyWrites: ts.BinaryExpression[] = [];
  /** Object spreads, rest patterns and `for...in`: what enumerates an object without a call. */
  readonly enumerations: ts.Node[] = [];
  /** `require(...)` and `import(...)`. */
  readonly loads: ts.CallExpression[] = [];
  /** Imports and exports whose local name may differ from their declaration's. */
  readonly renamings: ts.NamedDeclaration[] = [];
  /** String literals that look like a file pattern. */
  readonly globs: ts.StringLiteralLike[] = [];
  private readonly uses = new Map<string, ts.Node[]>();
  private readonly keys = new Map<string, ts.ObjectLiteralElementLike[]>();

  constructor(files: readonly ts.SourceFile[]) {
    const visit = (node: ts.Node): void => {
      this.record(node);
      ts.forEachChild(node, visit);
    };
    files.forEach(visit);
  }

  /** Identifiers, property reads, qualified names and destructurings that use this name. */
  usesOf(name: string): readonly ts.Node[] {
    return this.uses.get(name) ?? [];
  }

  /** Object literals' properties with this name. */
  propertiesNamed(name: string): readonly ts.ObjectLiteralElementLike[] {
    return this.keys.get(name) ?? [];
  }

  private record(node: ts.Node): void {
    switch (node.kind) {
      case ts.SyntaxKind.Identifier:
      case ts.SyntaxKind.PrivateIdentifier:
        return this.recordName(node as ts.MemberName);
      case ts.SyntaxKind.ClassDeclaration:
      case ts.SyntaxKind.ClassExpression:
        return void this.classes.push(node as ts.ClassLikeDeclaration);
      case ts.SyntaxKind.ElementAccessExpression: {
        const access = node as ts.ElementAccessExpression;
        const name = stringOf(access.argumentExpression);
        return name === undefined ? void this.computedAccesses.push(access) : pushTo(this.uses, name, access);
      }
      case ts.SyntaxKind.BinaryExpression: {
        const { left, operatorToken } = node as ts.BinaryExpression;
        return void (
          operatorToken.kind === ts.SyntaxKind.EqualsToken &&
          isAccess(left) &&
          this.propertyWrites.push(node as ts.BinaryExpression)
        );
      }
      case ts.SyntaxKind.SpreadAssignment:
      case ts.SyntaxKind.JsxSpreadAttribute:
      case ts.SyntaxKind.ForInStatement:
        return void this.enumerations.push(node);
      case ts.SyntaxKind.CallExpression:
        return void ((isRequire(node) || isDynamicImport(node)) && this.loads.push(node));
      case ts.SyntaxKind.StringLiteral:
      case ts.SyntaxKind.NoSubstitutionTemplateLiteral:
      case ts.SyntaxKind.TemplateTail:
        return void (
          /\*[^/\s]*[.{][\w,.{}|()]*[jt]s/.test((node as ts.StringLiteral).text) &&
          this.globs.push(node as ts.StringLiteral)
        );
    }
  }

  private recordName(name: ts.MemberName): void {
    const { parent } = name;
    if (
      (ts.isPropertyAccessExpression(parent) && parent.name === name) ||
      (ts.isQualifiedName(parent) && parent.right === name)
    ) {
      return pushTo(this.uses, name.text, parent);
    }
    if (
      ts.isBindingElement(parent) &&
      ts.isObjectBindingPattern(parent.parent) &&
      (parent.propertyName ?? parent.name) === name
    ) {
      if (parent.dotDotDotToken) return void this.enumerations.push(parent);
      if (parent.propertyName) this.renamings.push(parent);
      return pushTo(this.uses, name.text, parent);
    }
    if (isObjectMember(parent) && parent.name === name) pushTo(this.keys, name.text, parent);
    if (isRenaming(parent) && parent.name === name) this.renamings.push(parent);
    if (ts.isIdentifier(name) && isReference(name)) pushTo(this.uses, name.text, name);
  }
}

function isRenaming(node: ts.Node): node is ts.NamedDeclaration {
  if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node)) return node.propertyName !== undefined;
  if (
    ts.isImportClause(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isNamespaceImport(node) ||
    ts.isNamespaceExport(node)
  )
    return true;
  if (!ts.isVariableDeclaration(node) || !node.initializer) return false;
  return /^\(?(await import|require)\(/.test(
    node
      .getSourceFile()
      .text.slice(node.initializer.pos, node.initializer.pos + 40)
      .trimStart(),
  );
}
