// The functions that a module declares by name, which can take parameters as a constructor does.
import { ts } from '../../compiler';
import { isConst, isFunction, type FunctionNode } from '../../syntax/nodes';
import { memo } from '../../util/collections';

export interface FunctionInfo {
  kind: 'function';
  node: FunctionNode;
  /** What its name refers to: the function itself, or the constant that holds it. */
  declaration: ts.FunctionDeclaration | ts.VariableDeclaration;
  name: string;
  file: ts.SourceFile;
}

export class Functions {
  private readonly at = memo((node: FunctionNode): FunctionInfo | undefined => {
    const declaration = declarationOf(node);
    if (!declaration?.name || !ts.isIdentifier(declaration.name)) return undefined;
    return { kind: 'function', node, declaration, name: declaration.name.text, file: node.getSourceFile() };
  });

  /** The top-level function whose code holds this node, however deep in callbacks, but not in a class. */
  around(node: ts.Node): FunctionInfo | undefined {
    let outermost: FunctionNode | undefined;
    for (let ancestor = node.parent; ancestor; ancestor = ancestor.parent) {
      if (ts.isClassLike(ancestor)) return undefined;
      if (isFunction(ancestor)) outermost = ancestor;
    }
    return outermost && this.at(outermost);
  }
}

function declarationOf(fn: FunctionNode): FunctionInfo['declaration'] | undefined {
  if (ts.isFunctionDeclaration(fn)) return ts.isSourceFile(fn.parent) ? fn : undefined;
  const { parent } = fn;
  // A function expression with a name of its own can call itself by that one too.
  const isConstant = ts.isVariableDeclaration(parent) && isConst(parent) && !fn.name;
  return isConstant && ts.isSourceFile(parent.parent.parent.parent) ? parent : undefined;
}
