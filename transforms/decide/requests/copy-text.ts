import { ts } from '../../compiler';
import { type Code, type Piece } from '../../syntax/code';

/** Copies a node's text, asking `replace` for each part that means something. Nothing comes back if a part can't be copied. */
export function copyText(root: ts.Node, replace: (node: ts.Node) => Code | 'descend' | undefined): Code | undefined {
  const { text } = root.getSourceFile();
  const pieces: Piece[] = [];
  let copied = root.getStart();
  const copyUpTo = (end: number): void => {
    // Comments stay where they were written.
    const between = text
      .slice(copied, end)
      .replace(/\/\*[^]*?\*\/|\/\/.*/g, '')
      .replace(/,\s*\n\s*(?=[)\]>}])/g, '')
      .replace(/(?<=[([<])\s+|\s+(?=[)\]>.,])/g, '')
      .replace(/\s+/g, ' ');
    if (between !== '') pieces.push(between);
  };
  const fails = (node: ts.Node): boolean => {
    const isLiteral = ts.isLiteralExpression(node) || ts.isTemplateLiteralToken(node);
    const replacement = isLiteral
      ? [ts.isStringLiteral(node) ? { kind: 'quoted' as const, text: node.text } : node.getText()]
      : replace(node);
    if (replacement === 'descend') return ts.forEachChild(node, fails) ?? false;
    if (!replacement) return true;
    copyUpTo(node.getStart());
    pieces.push(...replacement);
    copied = node.end;
    return false;
  };
  if (fails(root)) return undefined;
  copyUpTo(root.end);
  return pieces;
}
