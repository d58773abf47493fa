import { ts } from '../../compiler';
import { isDynamicImport, isRequire } from '../../syntax/modules';
import { isAccess, isObjectMember, stringOf } from '../../syntax/nodes';
import { isReference } from '../../syntax/scopes';
import { isDefined, memo, pushTo } from '../../util/collections';

const { SyntaxKind: Kind } = ts;
const LOAD = /\s*\(?(await import|require)\(/y;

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
  /** Every name as it is written, and every `a['name']`. Most names are never asked for, so they are sorted out later. */
  private readonly mentions = new Map<string, ts.Node[]>();

  /** Identifiers, property reads, qualified names and destructurings that use this name. */
  readonly usesOf = memo((name: string): readonly ts.Node[] => this.mentionsOf(name).map(useAt).filter(isDefined));

  /** Object literals' properties with this name. */
  readonly propertiesNamed = memo((name: string): readonly ts.ObjectLiteralElementLike[] =>
    this.mentionsOf(name).flatMap((it) => (isObjectMember(it.parent) && it.parent.name === it ? it.parent : [])),
  );

  constructor(files: readonly ts.SourceFile[]) {
    const visit = (node: ts.Node): void => {
      const { kind } = node;
      if (kind === Kind.Identifier || kind === Kind.PrivateIdentifier)
        return pushTo(this.mentions, (node as ts.MemberName).escapedText as string, node);
      this.record(node, kind);
      ts.forEachChild(node, visit);
    };
    files.forEach(visit);
  }

  private mentionsOf(name: string): readonly ts.Node[] {
    return this.mentions.get(ts.escapeLeadingUnderscores(name) as string) ?? [];
  }

  private record(node: ts.Node, kind: ts.SyntaxKind): void {
    switch (kind) {
      case Kind.ClassDeclaration:
      case Kind.ClassExpression:
        return void this.classes.push(node as ts.ClassLikeDeclaration);
      case Kind.ElementAccessExpression: {
        const access = node as ts.ElementAccessExpression;
        const name = stringOf(access.argumentExpression);
        return name === undefined
          ? void this.computedAccesses.push(access)
          : pushTo(this.mentions, ts.escapeLeadingUnderscores(name) as string, access);
      }
      case Kind.BinaryExpression: {
        const { left, operatorToken } = node as ts.BinaryExpression;
        return void (
          operatorToken.kind === Kind.EqualsToken &&
          isAccess(left) &&
          this.propertyWrites.push(node as ts.BinaryExpression)
        );
      }
      case Kind.SpreadAssignment:
      case Kind.JsxSpreadAttribute:
      case Kind.ForInStatement:
        return void this.enumerations.push(node);
      case Kind.CallExpression:
        return void ((isRequire(node) || isDynamicImport(node)) && this.loads.push(node));
      case Kind.StringLiteral:
      case Kind.NoSubstitutionTemplateLiteral:
      case Kind.TemplateTail:
        return void (
          /\*[^/\s]*[.{][\w,.{}|()]*[jt]s/.test((node as ts.StringLiteral).text) &&
          this.globs.push(node as ts.StringLiteral)
        );
      case Kind.BindingElement:
        return this.recordBinding(node as ts.BindingElement);
      case Kind.ImportSpecifier:
      case Kind.ExportSpecifier:
      case Kind.ImportClause:
      case Kind.ImportEqualsDeclaration:
      case Kind.NamespaceImport:
      case Kind.NamespaceExport:
      case Kind.VariableDeclaration:
        return void (isRenaming(node as ts.NamedDeclaration) && this.renamings.push(node as ts.NamedDeclaration));
    }
  }

  private recordBinding(element: ts.BindingElement): void {
    if (!ts.isObjectBindingPattern(element.parent)) return;
    if (element.dotDotDotToken) this.enumerations.push(element);
    else if (element.propertyName && ts.isIdentifier(element.propertyName)) this.renamings.push(element);
  }
}

function useAt(mention: ts.Node): ts.Node | undefined {
  const { parent } = mention;
  if (ts.isElementAccessExpression(mention)) return mention;
  if (
    (ts.isPropertyAccessExpression(parent) && parent.name === mention) ||
    (ts.isQualifiedName(parent) && parent.right === mention)
  )
    return parent;
  if (
    ts.isBindingElement(parent) &&
    ts.isObjectBindingPattern(parent.parent) &&
    (parent.propertyName ?? parent.name) === mention
  )
    return parent.dotDotDotToken ? undefined : parent;
  return ts.isIdentifier(mention) && isReference(mention) ? mention : undefined;
}

function isRenaming(node: ts.NamedDeclaration): boolean {
  if (!node.name || !ts.isIdentifier(node.name)) return false;
  if (ts.isImportSpecifier(node) || ts.isExportSpecifier(node)) return node.propertyName !== undefined;
  if (!ts.isVariableDeclaration(node)) return true;
  if (!node.initializer) return false;
  LOAD.lastIndex = node.initializer.pos;
  return LOAD.test(node.getSourceFile().text);
}
