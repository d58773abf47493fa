import { ts } from '../../compiler';
import { isAccess, isFunctionValue, isJavaScript, receiverOfArgument, rootOf, unwrap } from '../../syntax/nodes';
import { memoRecursive } from '../../util/collections';
import { GLOBAL, isExternal, nodeOf, type External } from './externals';
import type { Origins } from './origins';

export type DeclaredType = ts.ClassLikeDeclaration | ts.InterfaceDeclaration | External;

const BUILT_IN_CLASSES = /^(Map|Set|WeakMap|Array|Promise|RegExp|Date)$/;

/** What annotations and initialisers say about a value's type. Asking the checker costs far more. */
export class DeclaredTypes {
  /** Whether the checker would say `any`, because the type comes from a package, whose types it does not load. */
  readonly isUntyped = memoRecursive(false, (node: ts.Node): boolean => {
    if (isJavaScript(node)) return false;
    const declaration = ts.isIdentifier(node) ? this.origins.localDeclarationOf(node) : undefined;
    if (!declaration || !ts.isParameter(declaration) || declaration.type || declaration.initializer) return false;
    const callback = declaration.parent;
    if (!isFunctionValue(callback) || declaration.dotDotDotToken || ts.isAssertionExpression(callback.parent))
      return false;
    const call = receiverOfArgument(callback)?.call;
    // An earlier mention may be a test that narrows the type.
    const before = node.getSourceFile().text.slice(declaration.end, node.pos);
    return call !== undefined && !before.includes((node as ts.Identifier).text) && this.isPackages(call.expression);
  });

  constructor(private readonly origins: Origins) {}

  /** The class, interface or library type that an object is declared or made as. */
  of(object: ts.Node): DeclaredType | undefined {
    const { origins } = this;
    const origin = ts.isIdentifier(object) || isAccess(object) ? origins.of(object) : undefined;
    if (isExternal(origin)) return origin.module === GLOBAL ? undefined : origin;
    const { type, initializer } = (origin && isTypedHolder(origin) ? origin : {}) as Partial<ts.VariableDeclaration>;
    if (type) return this.written(type);
    const made = unwrap(initializer ?? object);
    if (ts.isNewExpression(made)) return this.named(made.expression);
    if (!ts.isCallExpression(made)) return undefined;
    return [origins.byName(rootOf(made))].filter(isExternal).find(({ module }) => module !== GLOBAL);
  }

  /** The class or interface that a constant's maker is declared to return. */
  returnedInto(object: ts.Node): ts.ClassLikeDeclaration | ts.InterfaceDeclaration | undefined {
    const variable = ts.isIdentifier(object) ? nodeOf(this.origins.byName(object)) : undefined;
    const call = variable && ts.isVariableDeclaration(variable) && !variable.type ? variable.initializer : undefined;
    const maker = call && ts.isCallExpression(call) ? nodeOf(this.origins.byName(call.expression)) : undefined;
    // An overloaded function resolves to its first signature, which has no body.
    const type = maker && ts.isFunctionDeclaration(maker) && maker.body && maker.type && this.written(maker.type);
    return type && !isExternal(type) ? type : undefined;
  }

  private written(type: ts.TypeNode): DeclaredType | undefined {
    if (ts.isArrayTypeNode(type) || type.kind === ts.SyntaxKind.StringKeyword)
      return this.origins.external(GLOBAL, ['Object']);
    return ts.isTypeReferenceNode(type) ? this.named(type.typeName) : undefined;
  }

  private named(name: ts.Node): DeclaredType | undefined {
    const named = this.origins.ofType(name);
    if (isExternal(named)) return named.module !== GLOBAL || BUILT_IN_CLASSES.test(named.path[0]) ? named : undefined;
    return named && (ts.isClassLike(named) || ts.isInterfaceDeclaration(named)) ? named : undefined;
  }

  /** Whether a chain of reads and calls starts at something of a package's, with no cast on the way. */
  private isPackages(chain: ts.Expression): boolean {
    let root = chain;
    while (ts.isPropertyAccessExpression(root) || ts.isCallExpression(root)) root = root.expression;
    const declared = ts.isIdentifier(root) ? this.of(root) : undefined;
    const cast = nodeOf(this.origins.byName(root)) as Partial<ts.VariableDeclaration> | undefined;
    const isCast = !cast?.type && cast?.initializer !== undefined && ts.isAssertionExpression(cast.initializer);
    return isExternal(declared) && declared.module !== GLOBAL && !isCast;
  }
}

function isTypedHolder(node: ts.Node): boolean {
  return (
    ts.isVariableDeclaration(node) ||
    ts.isParameter(node) ||
    ts.isPropertyDeclaration(node) ||
    ts.isPropertySignature(node)
  );
}
