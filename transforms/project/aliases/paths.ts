// Reads the path that an expression in a settings file stands for, without running it.
import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import { findAll, nameOf, stringOf, unwrap } from '../../syntax/nodes';
import { isDefined } from '../../util/collections';
import type { SettingsFile } from '../settings';

/** The values of the parameters of a helper, such as `const inSource = (name) => join(__dirname, 'src', name)`. */
type Arguments = ReadonlyMap<string | undefined, string | undefined>;

const DEEPEST = 12;

export class PathReader {
  private depth = 0;

  constructor(private readonly file: SettingsFile) {}

  /** The expression itself, or the value of the one variable that it names. */
  valueOf(expression: ts.Expression): ts.Node {
    const node = unwrap(expression);
    const declaration = ts.isIdentifier(node) ? this.declarationOf(node.text) : undefined;
    if (!declaration) return node;
    return ts.isVariableDeclaration(declaration) ? unwrap(declaration.initializer ?? node) : declaration;
  }

  /** Nothing comes back for an expression that we can't read in full. */
  read(expression: ts.Expression | undefined, given: Arguments = new Map()): string | undefined {
    if (!expression || this.depth > DEEPEST) return undefined;
    this.depth++;
    const text = this.readNode(unwrap(expression), given);
    this.depth--;
    return text;
  }

  private declarationOf(name: string): ts.VariableDeclaration | ts.FunctionDeclaration | undefined {
    const found = findAll(
      this.file.tree(),
      (node): node is ts.VariableDeclaration | ts.FunctionDeclaration =>
        (ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node)) && nameOf(node) === name,
    );
    return found.length === 1 ? found[0] : undefined;
  }

  private readAll(expressions: readonly ts.Expression[], given: Arguments): string[] | undefined {
    const parts = expressions.map((it) => this.read(it, given));
    return parts.every(isDefined) ? parts : undefined;
  }

  private readNode(node: ts.Node, given: Arguments): string | undefined {
    if (ts.isStringLiteralLike(node)) return stringOf(node);
    if (ts.isIdentifier(node)) return given.has(node.text) ? given.get(node.text) : this.readName(node);
    if (ts.isPropertyAccessExpression(node)) return this.readProperty(node, given);
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) return this.readCall(node, given);
    if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken)
      return this.readAll([node.left, node.right], given)?.join('');
    if (!ts.isTemplateExpression(node)) return undefined;
    const spans = node.templateSpans;
    const values = this.readAll(
      spans.map(({ expression }) => expression),
      given,
    );
    return values && node.head.text + values.map((value, i) => value + spans[i].literal.text).join('');
  }

  private readName(name: ts.Identifier): string | undefined {
    if (name.text === '__dirname') return path.dirname(this.file.path);
    if (name.text === '__filename') return this.file.path;
    const value = this.valueOf(name);
    return value !== name && ts.isExpression(value) ? this.read(value) : undefined;
  }

  private readProperty({ expression, name }: ts.PropertyAccessExpression, given: Arguments): string | undefined {
    if (ts.isMetaProperty(expression)) return name.text === 'dirname' ? path.dirname(this.file.path) : this.file.path;
    return name.text === 'pathname' ? this.read(expression, given) : undefined;
  }

  private readCall(call: ts.CallExpression | ts.NewExpression, given: Arguments): string | undefined {
    const parts = this.readAll(call.arguments ?? [], given);
    if (!parts) return undefined;
    const callee = this.valueOf(call.expression);
    if (ts.isArrowFunction(callee) || ts.isFunctionDeclaration(callee) || ts.isFunctionExpression(callee)) {
      const values = new Map(callee.parameters.map((parameter, i) => [nameOf(parameter), parts.at(i)]));
      return this.read(resultOf(callee), values);
    }
    const [first = '', second = ''] = parts;
    if (callee.getText() === 'require.resolve')
      return first.startsWith('.') ? this.beside(this.file.path, first) : first;
    switch (nameOf(callee)) {
      case 'resolve':
        return path.resolve(this.file.packageFolder, ...parts);
      case 'join':
        return path.join(...parts);
      case 'dirname':
        return path.dirname(first);
      case 'cwd':
        return this.file.packageFolder;
      case 'URL':
        return this.beside(second, first);
      case 'fileURLToPath':
      case 'normalize':
        return first;
    }
    return undefined;
  }

  private beside(file: string, relative: string): string {
    return path.join(path.dirname(file), relative);
  }
}

/** What a function of one statement returns. */
function resultOf({ body }: ts.FunctionLikeDeclaration): ts.Expression | undefined {
  if (!body || !ts.isBlock(body)) return body;
  const [only, ...others] = body.statements;
  return only && ts.isReturnStatement(only) && others.length === 0 ? only.expression : undefined;
}
