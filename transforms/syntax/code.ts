import type { ts } from '../compiler';

/** What an identifier or a declaration's name means, to be named or imported wherever the code lands. */
export interface Reference {
  kind: 'reference';
  node: ts.Identifier | ts.ClassLikeDeclaration;
  typeOnly: boolean;
}

/** An export of a package, or of a file given by its absolute path. */
export interface Export {
  kind: 'export';
  module: string;
  name: string;
  typeOnly: boolean;
  /** It is written as a `require` in place, so that its module loads no sooner than it did. */
  isInline?: boolean;
}

/** A string, to be written with the quotes of the file it lands in. */
export interface Quoted {
  kind: 'quoted';
  text: string;
}

/** The argument that a constructor was given for one of its parameters. */
export interface Hole {
  kind: 'hole';
  parameter: ts.ParameterDeclaration | ts.PropertyDeclaration | ts.BindingElement;
}

/** A range of the file that is being edited, with the edits inside it. */
export interface Slice {
  kind: 'slice';
  start: number;
  end: number;
}

export type Piece = string | Reference | Export | Quoted | Hole | Slice;

/** Source text that does not belong to a file yet. */
export type Code = readonly Piece[];

export function code(strings: TemplateStringsArray, ...values: (Piece | Code)[]): Code {
  return strings.flatMap((text, index) => [text, values[index] ?? ''].flat()).filter((piece) => piece !== '');
}

export function joinCode(items: readonly (Piece | Code)[], separator: string): Code {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item])).flat();
}

export function quoted(text: string): Quoted {
  return { kind: 'quoted', text };
}

export function exported(module: string, name: string, typeOnly = false): Export {
  return { kind: 'export', module, name, typeOnly };
}

export function referenceTo(node: Reference['node'], typeOnly = false): Reference {
  return { kind: 'reference', node, typeOnly };
}

export function sliceOf(node: ts.Node): Slice {
  return { kind: 'slice', start: node.getStart(), end: node.end };
}

export function piecesOf<K extends Exclude<Piece, string>['kind']>(text: Code, kind: K): Extract<Piece, { kind: K }>[] {
  return text.filter((piece): piece is Extract<Piece, { kind: K }> => typeof piece !== 'string' && piece.kind === kind);
}

export function asType(text: Code, typeOnly = true): Code {
  return text.map((piece) => (typeof piece !== 'string' && 'typeOnly' in piece ? { ...piece, typeOnly } : piece));
}

/** The text as its author wrote it, for names and messages. */
export function describeCode(text: Code): string {
  const describe = (piece: Piece): string => {
    if (typeof piece === 'string') return piece;
    if (piece.kind === 'reference')
      return ('text' in piece.node ? piece.node.text : piece.node.name?.text) ?? 'default';
    if (piece.kind === 'hole') return piece.parameter.name.getText();
    return piece.kind === 'export' ? piece.name : piece.kind === 'quoted' ? `'${piece.text}'` : '';
  };
  return text.map(describe).join('');
}

export function isIdentifierName(text: string): boolean {
  return /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(text);
}

/** A key of an object literal or pattern. */
export function propertyKey(name: string): Piece {
  return isIdentifierName(name) ? name : quoted(name);
}

export function propertyRead(name: string): Code {
  return isIdentifierName(name) ? [`.${name}`] : code`[${quoted(name)}]`;
}
