import type { ts } from '../compiler';
import type { Injection } from '../containers/adapter';
import type { Code } from '../syntax/code';
import type { Invocation } from '../syntax/nodes';
import type { Lookup, Registration } from '../survey/locators/facts';
import type { ClassInfo } from '../survey/symbols/classes';
import type { FactoryCode, LeftCode, Reason } from './reasons';

export interface DecideOptions {
  eager: boolean;
  breakPublicApi: boolean;
  keepSignatures: boolean;
  seams: boolean;
  /** The one file that may change. Other runs may be lifting the other files at the same time. */
  confinedTo?: string;
  /** The files whose classes' own lookups are lifted. */
  isSelected(file: ts.SourceFile): boolean;
}

/** What later stages found out, for the next round of deciding. */
export interface Restrictions {
  /** Classes whose own lookups stay. They still pass on their parents' parameters. */
  left: Map<ClassInfo, Reason<LeftCode>>;
  /** Classes whose constructors must not change at all. */
  frozen: Map<ClassInfo, Reason<LeftCode>>;
  keepSignature: Set<ClassInfo>;
  /** Classes whose registrations go beside them, because a bootstrap would load in the wrong order. */
  wireBeside: Set<ClassInfo>;
  withoutSeams: Set<ClassInfo>;
  /** Test files whose fakes don't fit the new parameters' types. */
  withoutFakes: Set<ts.SourceFile>;
}

/** An argument of a lookup that is known only at run time. */
export interface RuntimeArgument {
  name: string;
  type?: Code;
  argument: ts.Expression;
}

/** A lookup, written so that it can be made somewhere else. */
export interface Request {
  lookup: Lookup;
  /** Equal for requests that one parameter can serve, if they have the same receiver. */
  key: string;
  /** What the lookup is made on. Its holes are the constructor's arguments. */
  receiver: Code;
  call: Code;
  /** The call with no type arguments or casts. */
  untypedCall: Code;
  runtimeArguments: readonly RuntimeArgument[];
  typeParameters: readonly ts.TypeParameterDeclaration[];
  /** The type of what it gives. Absent in JavaScript. */
  type?: Code;
  /** Its type mentions a type parameter, which callers can't name. */
  isGeneric: boolean;
  /** How a container would supply it, where one can. */
  injection?: Injection;
  /** The variables, fields and parameters that only lead to the locator. */
  via: readonly ts.Node[];
  /** The presence test that it has absorbed, so that it gives `undefined` for a missing service. */
  presence?: Lookup;
}

/** A place in a class that needs a service: a lookup, or a `new` of a class that now takes one. */
export interface Demand {
  /** The expression to replace, or the `new`. */
  node: ts.Node;
  request: Request;
  wants: 'value' | 'function';
  /** The user's lookups that it stands for; none at a `new`. */
  lookups: readonly Lookup[];
  /** At a `new`: which of the built class's needs this serves. */
  serves?: number;
  /** The parameter whose default value is this lookup. */
  adopts?: ts.ParameterDeclaration;
}

/** How the code at a demand reaches what was injected. */
export type Reach = 'parameter' | 'field' | 'captured' | 'seam';

/** One new parameter. */
export interface Need {
  request: Request;
  mode: 'plain' | 'factory';
  reason?: Reason<FactoryCode>;
  demands: Demand[];
  /** One instance serves every lookup of it. */
  isShareable: boolean;
  /** Which of the parent's needs it is passed on as. */
  passedUp: number[];
  adopts?: ts.ParameterDeclaration;

  /** The parameter's name. */
  name: string;
  /** The field that holds it, here or in a parent. */
  field?: string;
  /** This class declares that field, with these modifiers. */
  modifiers?: string;
  /** The variables that held the lookup, and that the parameter or the field now stands in for. */
  inlined: (ts.VariableDeclaration | ts.BindingElement)[];
  /** The field or getter that held the lookup, and that the parameter replaces. */
  replaces?: ts.PropertyDeclaration | ts.GetAccessorDeclaration;
  /** The name that a container which goes by name knows it by. */
  nameInContainer?: string;
  /** How the container is told to supply it. */
  injection?: Injection;
}

/** What gains parameters: a class's constructor, a static method that builds, or a class's seam. */
export interface Carrier {
  kind: 'constructor' | 'static' | 'seam';
  cls: ClassInfo;
  method?: ts.MethodDeclaration;
}

export type Wiring = 'decorators' | 'names' | 'builder';

export interface Lift {
  carrier: Carrier;
  needs: Need[];
  /** The parameters that it has already, and that now serve lookups too. */
  held: Need[];
  /** The new parameters are optional and last, so that no caller changes. */
  keepsSignature: boolean;
  /** It has no constructor and gains one. */
  writesConstructor: boolean;
  /** Its parameters are the properties of one object. */
  takesObject: boolean;
  usesParameterProperties: boolean;
  /** Fields whose initialisers move into the constructor, each with the type that it then needs. */
  movedFields: Map<ts.PropertyDeclaration, Code | undefined>;
  boundInConstructor: string[];
  boundWherePassed: ts.Node[];
  /** The container reads this constructor's decorators. */
  decoratedFor?: Registration['container']['locator'];
  /** For a seam: the static property's name. */
  property?: string;
}

/** Every parameter, new or old, that stands in for a lookup. */
export function servingNeeds({ needs, held }: Lift): Need[] {
  return [...needs, ...held];
}

/** Where one new argument comes from. */
export type Source =
  | { kind: 'need'; lift: Lift; need: Need; demand?: Demand }
  | { kind: 'written'; keptBy?: Reason<LeftCode> }
  | { kind: 'argument'; argument: ts.Expression }
  | { kind: 'fake'; fake: ts.Expression; registration: Registration };

/** A `new`, a `super(...)` or a call of a static method, with a source for each need of what it calls. */
export interface Site {
  call: Invocation;
  callee: Lift;
  sources: Source[];
}

/** Where a new statement goes: after the one that holds a node, or at the end of a file, which may be new. */
export type Placement = { after: ts.Node } | { atEndOf: string };

/** Something new that the container or a seam needs. `registrations` says how many it makes. */
export type Addition = { owner: ClassInfo; registrations: number } & (
  | { kind: 'statement'; at: Placement; code: Code }
  | { kind: 'declaration'; beside: ts.Statement; side: 'before' | 'after'; code: Code }
  | { kind: 'element'; list: ts.ArrayLiteralExpression | ts.ObjectLiteralExpression | ts.EnumDeclaration; code: Code }
  | { kind: 'replacement'; file: ts.SourceFile; start: number; end: number; code: Code }
  | { kind: 'removal'; node: ts.Decorator | ts.Statement }
  | { kind: 'import'; file: ts.SourceFile; module: string; before?: ts.Node }
);

export interface Decision {
  lifts: Lift[];
  sites: Site[];
  additions: Addition[];
  /** Aliases, fields and parameters that nothing uses any more, each with the class that it belongs to. */
  unused: Map<ts.Node, ClassInfo>;
  left: Map<Lookup, Reason<LeftCode>>;
}
