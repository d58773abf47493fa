// What a decision adds to the project beside the new parameters: registrations, tokens, decorators and imports.
import { ts } from '../../compiler';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { FunctionInfo } from '../../survey/symbols/functions';
import type { Code } from '../../syntax/code';
import type { ImportBinding } from '../../syntax/modules';

/** Where a new statement goes: after the one that holds a node, before one, or at the end of a file, which may be new. */
export type Placement = { after: ts.Node } | { before: ts.Statement } | { atEndOf: string };

type Change =
  /** `standsApart` puts blank lines round the statements that go to one place. With `loadsNothing`, its file loads all that it names already. */
  | { kind: 'statement'; at: Placement; code: Code; standsApart?: boolean; loadsNothing?: boolean }
  /** One statement of a new, exported function. All that have the same `head` make up its body. */
  | { kind: 'in-function'; path: string; name: string; head: Code; code: Code }
  | { kind: 'declaration'; beside: ts.Statement; side: 'before' | 'after'; code: Code }
  | { kind: 'element'; list: ts.ArrayLiteralExpression | ts.ObjectLiteralExpression | ts.EnumDeclaration; code: Code }
  /** It goes below the class's other decorators, and so runs before them. */
  | { kind: 'decorator'; on: ts.ClassLikeDeclaration; code: Code }
  | { kind: 'replacement'; file: ts.SourceFile; start: number; end: number; code: Code }
  | { kind: 'removal'; node: ts.Decorator | ts.Statement }
  /** An import for its effect alone. */
  | { kind: 'import'; file: ts.SourceFile; module: string; before?: ts.Node }
  /** An imported name is taken from the module that declares it, and no longer through a barrel. */
  | { kind: 'direct-import'; binding: ImportBinding; module: string; exportedAs: string };

/** A change, the class or function that it is made for, and how many registrations it makes. */
export type Addition = Change & { owner: ClassInfo | FunctionInfo; registrations: number };

/** Whether the class could do without it, by being wired in its own file. */
export function mayMoveBeside({ kind }: Addition): boolean {
  return kind === 'statement' || kind === 'in-function' || kind === 'decorator';
}

/** Whether it can't be what upset the order in which modules load, though it shares a file with what did. */
export function keepsOrder(addition: Addition): boolean {
  return addition.kind === 'statement' && Boolean(addition.loadsNothing);
}

/** The node or the file that a placement is relative to. */
export function landmarkOf(at: Placement): ts.Node | string {
  return 'after' in at ? at.after : 'before' in at ? at.before : at.atEndOf;
}

export function placeOf(addition: Addition): ts.Node | string {
  switch (addition.kind) {
    case 'statement':
      return landmarkOf(addition.at);
    case 'in-function':
      return addition.path;
    case 'declaration':
      return addition.beside;
    case 'element':
      return addition.list;
    case 'decorator':
      return addition.on;
    case 'replacement':
      return innermostHolding(addition.file, addition);
    case 'removal':
      return addition.node;
    case 'import':
      return addition.file;
    case 'direct-import':
      return addition.binding.node;
  }
}

function innermostHolding(outer: ts.Node, range: { start: number; end: number }): ts.Node {
  const child = ts.forEachChild(outer, (it) => (it.pos <= range.start && range.end <= it.end ? it : undefined));
  return child ? innermostHolding(child, range) : outer;
}

/** The file that an addition changes or makes. */
export function pathOf(addition: Addition): string {
  const place = placeOf(addition);
  return typeof place === 'string' ? place : place.getSourceFile().fileName;
}
