import { ts } from '../compiler';
import { isJavaScript } from './nodes';

/** A file's text with `{}` for each body that no type depends on. Other files see the same types in it. */
export function signaturesOf(file: ts.SourceFile): string {
  const { text, statements } = file;
  if (isJavaScript(file)) return text;
  let signatures = '';
  let copied = 0;
  for (const node of statements.flatMap<ts.Node>((it) => (ts.isClassDeclaration(it) ? it.members : it))) {
    const body = bodyWithoutTypes(node);
    // An import may bring in globals.
    if (!body || text.slice(body.pos, body.end).includes('import')) continue;
    signatures += `${text.slice(copied, body.pos)}{}`;
    copied = body.end;
  }
  return signatures + text.slice(copied);
}

function bodyWithoutTypes(node: ts.Node): ts.Node | undefined {
  if (ts.isConstructorDeclaration(node)) return node.parent.members.some(isTypedByConstructor) ? undefined : node.body;
  const mayStateResult = ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isGetAccessor(node);
  return mayStateResult && node.type ? node.body : undefined;
}

function isTypedByConstructor(member: ts.ClassElement): boolean {
  return ts.isPropertyDeclaration(member) && !member.type && !member.initializer;
}
