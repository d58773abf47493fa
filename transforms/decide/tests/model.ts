import type { ts } from '../../compiler';
import type { Code } from '../../syntax/code';
import type { Invocation } from '../../syntax/nodes';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { FunctionInfo } from '../../survey/symbols/functions';

/** The two functions of the helper file. */
export type StandIn = 'forwardTo' | 'notProvided';

/** A change to a test that lets it pass its fakes. */
export type TestEdit = { owner: ClassInfo | FunctionInfo } & (
  | { kind: 'helper'; path: string; like: ts.SourceFile; standIns: ReadonlySet<StandIn> }
  | { kind: 'move'; statement: ts.Statement; before: ts.Statement }
  /** A fake that was written in place gets a variable, which is set before a statement. */
  | { kind: 'name'; value: ts.Expression; variable: Variable; before: ts.Statement }
  /** A hook's constant becomes a variable of its suite. */
  | { kind: 'share'; constant: ts.VariableDeclaration; variable: Variable }
  /** An argument that goes, but whose call must still be made. */
  | { kind: 'evaluate'; argument: ts.Expression; before: ts.Statement }
  | { kind: 'statement'; beside: ts.Statement; side: 'before' | 'after'; code: Code }
  | { kind: 'remove'; statement: ts.Statement }
  | { kind: 'builder'; builder: Builder }
);

export interface Variable {
  name: string;
  type?: Code;
  /** The hook before which it is declared with `let`. Without one it is a constant. */
  hook?: ts.Statement;
}

/** A local function through which a test file builds one class. */
export interface Builder {
  owner: ClassInfo | FunctionInfo;
  name: string;
  before: ts.Statement;
  parameters: Code[];
  /** The call that it returns. */
  callee: Code;
  arguments: Code[];
  returns?: Code;
  calls: BuilderCall[];
}

/** A call that now goes to a builder, with the arguments that it loses and those that it gains at `index`. */
export interface BuilderCall {
  call: Invocation;
  remove: ReadonlySet<ts.Node>;
  add: Code[];
  index: number;
}

/** What a test, or the bootstrap, passes in place of a lookup. */
export interface Fake {
  code: Code;
  /** The innermost block that declares a name in it. */
  home?: ts.Node;
}

/** The calls that go to a builder, and so get no new arguments themselves. */
export function callsOfBuilders(edits: readonly TestEdit[]): Set<ts.Node> {
  return new Set(edits.flatMap((edit) => (edit.kind === 'builder' ? edit.builder.calls.map(({ call }) => call) : [])));
}
