import type { ts } from '../compiler';
import type { Injection } from '../containers/adapter';
import type { Code, Export } from '../syntax/code';
import type { Access, FunctionNode, Invocation } from '../syntax/nodes';
import type { Lookup, Registration } from '../survey/locators/facts';
import { effectiveConstructor, type ClassInfo } from '../survey/symbols/classes';
import type { FunctionInfo } from '../survey/symbols/functions';
import type { Absence, Spelling } from './fallbacks/spelling';
import type { FactoryCode, LeftCode, Reason } from './reasons';
import type { Fake, TestEdit } from './tests/model';
import type { Addition } from './wiring/additions';

export type { Addition };

export interface DecideOptions {
  eager: boolean;
  /** Classes and functions that it does no harm to build or call sooner. */
  trust?: readonly string[];
  /** The lookups that functions make are lifted too. */
  functions?: boolean;
  breakPublicApi: boolean;
  keepSignatures: boolean;
  seams: boolean;
  /** The plan is a part of one that gains as a whole, so it need not gain by itself. */
  isPart?: boolean;
  /** The one file that may change. Other runs may be lifting the other files at the same time. */
  confinedTo?: string;
  /** The files whose classes' own lookups are lifted. */
  isSelected(file: ts.SourceFile): boolean;
}

/** The class or function that an edit is made for, and that is held back if the edit fails. */
export type Owner = ClassInfo | FunctionInfo;

/** What later stages found out, for the next round of deciding. */
export interface Restrictions {
  /** Classes whose own lookups stay. They still pass on their parents' parameters. */
  left: Map<Owner, Reason<LeftCode>>;
  /** Classes whose constructors must not change at all. */
  frozen: Map<Owner, Reason<LeftCode>>;
  /** Those whose new parameters are all factories. */
  factories: Map<Owner, Reason<FactoryCode>>;
  /** The injected parameters that every `new` fills with the service too, so that they can serve its lookups. */
  sameInCalls: Set<ts.ParameterDeclaration>;
  keepSignature: Set<Owner>;
  /** Classes whose registrations go beside them, because a bootstrap would load in the wrong order. */
  wireBeside: Set<Owner>;
  withoutSeams: Set<Owner>;
  /** Test files whose fakes don't fit the new parameters' types. */
  withoutFakes: Set<ts.SourceFile>;
  withoutStandIns: Set<ts.SourceFile>;
  /** The demands that an existing parameter can't serve, because some test passes it something else. */
  notHeld: Set<ts.Node>;
  /** The demands, by node and request, that stay factories because a test would see the difference. */
  seenByTests: Map<ts.Node, ReadonlyMap<string, Reason<FactoryCode>>>;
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
  /** Why the need that it serves is a factory. */
  reason?: Reason<FactoryCode>;
  /** The parameter whose default value is this lookup. */
  adopts?: ts.ParameterDeclaration;
  fallback?: Fallback;
}

/** The lookup is made only where some other value is absent. */
export interface Fallback extends Spelling {
  /** The constructor's parameter that is that value, if it is one. */
  parameter?: ts.ParameterDeclaration;
  isThroughHelper: boolean;
}

/** How the code at a demand reaches what was injected. */
export type Reach = 'parameter' | 'field' | 'captured' | 'seam';

/** What a class no longer needs once a lookup is lifted. */
export interface Leftovers {
  /** The members and statements that only fetched or remembered the service. */
  gone: readonly ts.Node[];
  /** The uses of those members, which now read the field. */
  rereads: readonly ts.Node[];
}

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
  /** The parameter that was there already, with the lookup as its default or its fallback. */
  adopts?: ts.ParameterDeclaration;
  /** For a fallback: the arguments that it stood in for. */
  absence?: Absence;

  /** The parameter's name. */
  name: string;
  /** The field that holds it, here or in a parent. */
  field?: string;
  /** This class declares that field, with these modifiers. */
  modifiers?: string;
  /** The variables that held the lookup, and that the parameter or the field now stands in for. */
  inlined: (ts.VariableDeclaration | ts.BindingElement)[];
  /** The field or getter that held the lookup, and that the parameter replaces. */
  replaces?: ts.PropertyDeclaration | ts.GetAccessorDeclaration | ts.MethodDeclaration | Access;
  leftovers?: Leftovers;
  /** The name that a container which goes by name knows it by. */
  nameInContainer?: string;
  /** How the container is told to supply it. */
  injection?: Injection;
}

/** What can take a service on behalf of the code inside it. `carriers/` has a file for each kind. */
export interface Carrier {
  kind: 'constructor' | 'static' | 'function' | 'seam';
  owner: Owner;
  cls?: ClassInfo;
  /** The static method or function whose parameters these are. */
  fn?: FunctionNode;
  /** What starts to run when the arguments are passed. */
  unit: ClassInfo | FunctionNode;
  /** The new parameters are optional and last, so that no caller changes. */
  keepsSignature: boolean;
  takesOnlyFunctions?: boolean;
  /** The calls that must pass the new arguments. */
  calls(): readonly Invocation[];
  /** The carrier whose needs this one takes too, and those that take this one's. */
  parent?(): Carrier | undefined;
  heirs?(): readonly Carrier[];
  /** Why it can't serve this demand. `earlier` is why the carrier that was tried before it could not. */
  obstacleTo(demand: Demand, earlier: Reason<LeftCode>): Reason<LeftCode> | undefined;
  /** Whether this code runs exactly once, and at once, at every call. */
  alwaysRuns(node: ts.Node): boolean;
}

export interface ClassCarrier extends Carrier {
  cls: ClassInfo;
}

export type Hiding = 'private-name' | 'not-enumerable';

export type Wiring = 'decorators' | 'names' | 'builder';

/** One carrier's new parameters, and how they are written. */
export interface Lift<C extends Carrier = ClassCarrier> {
  carrier: C;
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
  /** How its new fields are kept from showing, where they could. */
  hiding?: Hiding;
  /** Fields whose initialisers move into the constructor, each with the type that it then needs. */
  movedFields: Map<ts.PropertyDeclaration, Code | undefined>;
  boundInConstructor: string[];
  boundWherePassed: ts.Node[];
  /** The container reads this constructor's decorators. */
  decoratedFor?: Registration['container']['locator'];
  /** For a seam: the static property's name. */
  property?: string;
}

/** A class's lift or a function's. */
export type AnyLift = Lift<Carrier>;

export function isClassLift(lift: AnyLift): lift is Lift {
  return lift.carrier.cls !== undefined;
}

export function constructorLifts(lifts: readonly AnyLift[]): Map<ClassInfo, Lift> {
  const constructors = lifts.filter(isClassLift).filter(({ carrier }) => carrier.kind === 'constructor');
  return new Map(constructors.map((lift) => [lift.carrier.cls, lift]));
}

/** The declaration whose parameters a carrier's calls fill. A class may inherit it, or have none. */
export function declarationOf({ fn, cls }: Carrier): FunctionNode | undefined {
  return fn ?? (cls && effectiveConstructor(cls));
}

/** Every parameter, new or old, that stands in for a lookup. */
export function servingNeeds({ needs, held }: AnyLift): Need[] {
  return [...needs, ...held];
}

/** Where one new argument comes from. */
export type Source =
  | { kind: 'need'; lift: AnyLift; need: Need; demand?: Demand }
  | { kind: 'written'; keptBy?: Reason<LeftCode>; standIn?: Export }
  | { kind: 'argument'; argument: ts.Expression }
  /** A new constant, which holds the lookup for several calls. */
  | { kind: 'constant'; name: string }
  | ({ kind: 'fake'; registrations?: readonly Registration[] } & Fake);

/** A `new`, a `super(...)` or a call of a function, with a source for each need of what it calls. */
export interface Site {
  call: Invocation;
  callee: AnyLift;
  sources: Source[];
}

export interface Decision {
  lifts: AnyLift[];
  sites: Site[];
  additions: Addition[];
  tests?: TestEdit[];
  /** Aliases, fields and parameters that nothing uses any more, each with the class that it belongs to. */
  unused: Map<ts.Node, Owner>;
  left: Map<Lookup, Reason<LeftCode>>;
}
