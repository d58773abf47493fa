import { ts } from '../compiler';
import {
  argumentsOf,
  isFunctionValue,
  isJavaScript,
  isNullish,
  isStatic,
  isUndefined,
  nameOf,
  unwrap,
  type Invocation,
} from '../syntax/nodes';
import { alwaysRunsIn, mayReturnBefore, memberOf, scopeOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import type { Lookup } from '../survey/locators/facts';
import { familyOf, type ClassInfo } from '../survey/symbols/classes';
import { firstOf, memo, pushTo, unique } from '../util/collections';
import { components } from '../util/graphs';
import {
  servingNeeds,
  type Carrier,
  type DecideOptions,
  type Demand,
  type Lift,
  type Need,
  type Restrictions,
  type Site,
  type Source,
} from './model';
import { NeedsOfCarrier } from './needs';
import type { Obstacles } from './obstacles';
import { canUseSeam } from './obstacles/seam';
import { because, type LeftCode, type Reason } from './reasons';
import { isReason, type Requests } from './requests';
import { argumentForHole } from './requests/holes';
import type { ConstructionCycles } from './rules/construction-cycle';
import { misreadsDefaults, wiringOf } from './wiring/style';
import { piecesOf } from '../syntax/code';

export interface Context {
  survey: Survey;
  options: DecideOptions;
  restrictions: Restrictions;
  requests: Requests;
  obstacles: Obstacles;
  cycles: ConstructionCycles;
}

/** Where a demand goes: to something that can take a parameter, or nowhere, for this reason. */
type Destination = Carrier | Reason<LeftCode>;

// Needs settle in a few rounds even in a cycle of classes that build each other.
const MAX_ROUNDS = 50;

/** Gives each class its needs, and passes them up through everything that builds it. */
export class Propagation {
  readonly left = new Map<Lookup, Reason<LeftCode>>();
  /** Classes that turned out not to be liftable. The caller restricts them and starts again. */
  readonly failed = new Map<ClassInfo, Reason<LeftCode>>();
  private readonly lifts = new Map<Carrier, Lift>();
  private readonly direct = new Map<Carrier, Demand[]>();
  /** For each carrier, the calls inside it that build something else. */
  private readonly callsIn = new Map<Carrier, { call: Invocation; callee: Carrier }[]>();

  private readonly constructorOf = memo((cls: ClassInfo): Carrier => ({ kind: 'constructor', cls }));
  private readonly seamOf = memo((cls: ClassInfo): Carrier => ({ kind: 'seam', cls }));
  private readonly staticOf = memo((method: ts.MethodDeclaration): Carrier => ({
    kind: 'static',
    method,
    cls: this.context.survey.classes.at(method.parent)!,
  }));

  private readonly keepsSignature = memo((cls: ClassInfo): boolean => {
    const { survey, options, restrictions } = this.context;
    const { news, container } = survey.building.of(cls);
    // Where only the container builds a class, the full lift changes no caller.
    const hasNoCallers =
      container !== undefined &&
      news.length === 0 &&
      cls.children.length === 0 &&
      misreadsDefaults(survey, cls) &&
      !survey.building.of(cls).publishedBy;
    return restrictions.keepSignature.has(cls) || (options.keepSignatures && !hasNoCallers);
  });

  private readonly frozen = memo((cls: ClassInfo): Reason<LeftCode> | undefined => {
    const { survey, obstacles, restrictions } = this.context;
    const keeps = this.keepsSignature(cls);
    const affected = keeps ? familyOf(cls).filter((it) => it === cls || !it.ctor) : familyOf(cls);
    return firstOf(affected, (member) => {
      const obstacle = restrictions.frozen.get(member) ?? obstacles.toConstructor(member, keeps);
      if (obstacle || !survey.building.of(member).container) return obstacle;
      if (keeps)
        return misreadsDefaults(survey, member)
          ? because('container-misreads-default', member.node, member.name)
          : undefined;
      return wiringOf(survey, member)
        ? undefined
        : because(
            'no-wiring',
            survey.building.of(member).container!.registrations[0]?.node ?? member.node,
            member.name,
          );
    });
  });

  constructor(private readonly context: Context) {}

  run(): { lifts: Lift[]; sites: Site[] } {
    this.collectDirectDemands();
    const ordered = components(
      [...this.direct.keys()],
      memo((carrier) => this.dependentsOf(carrier)),
    ).reverse();
    for (const component of ordered) {
      const isCycle =
        component.length > 1 ||
        (this.callsIn.get(component[0])?.some(({ callee }) => callee === component[0]) ?? false);
      let isSettled = false;
      for (let round = 0; !isSettled && round < MAX_ROUNDS; round++)
        isSettled = component.map((carrier) => this.update(carrier)).every((isSame) => isSame || !isCycle);
      if (!isSettled)
        for (const { cls } of component) this.failed.set(cls, because('unusual-call', cls.node, cls.name));
    }
    const needing = [...this.lifts.values()].filter(servesLookups);
    const lifts = [...needing, ...this.holdingContainerFor(needing)];
    return { lifts, sites: lifts.flatMap((lift) => this.callsOf(lift.carrier).map((call) => this.siteOf(call, lift))) };
  }

  /** Parents that only keep the container for their subclasses, with the rest of their families. They gain nothing, but may lose it. */
  private holdingContainerFor(lifts: readonly Lift[]): Lift[] {
    const parameters = lifts
      .filter(({ carrier, keepsSignature }) => carrier.kind === 'constructor' && !keepsSignature)
      .flatMap((lift) => servingNeeds(lift).flatMap(({ request }) => request.via))
      .filter(ts.isParameter);
    const owners = unique(
      parameters.flatMap(({ parent }) => this.context.survey.classes.at(parent.parent) ?? []),
    ).filter((cls) => !this.frozen(cls) && !familyOf(cls).some(this.keepsSignature));
    const carriers = unique(owners.flatMap(familyOf))
      .map(this.constructorOf)
      .filter((carrier) => !servesLookups(this.lifts.get(carrier)));
    return carriers.map((carrier) => this.lifts.set(carrier, liftOf(carrier, [], false)).get(carrier)!);
  }

  private collectDirectDemands(): void {
    const { requests, options } = this.context;
    for (const cls of requests.classes.filter(({ file }) => options.isSelected(file))) {
      for (const { lookups, result } of requests.of(cls)) {
        const isStatics = isStatic(memberOf(lookups[0].node)!);
        const destination = isReason(result)
          ? isStatics
            ? because('static-member', memberOf(lookups[0].node)!)
            : (this.frozen(cls) ?? result)
          : this.destinationOf(result, cls);
        if (isReason(destination)) for (const lookup of lookups) this.left.set(lookup, destination);
        else pushTo(this.direct, destination, result as Demand);
      }
    }
  }

  private destinationOf(demand: Demand, cls: ClassInfo): Destination {
    const { survey, obstacles, restrictions, options } = this.context;
    const member = memberOf(demand.node)!;
    const restricted = restrictions.left.get(cls);
    if (isStatic(member) && demand.lookups.length === 0 && !restricted && this.canTakeParameters(member, demand.node))
      return this.staticOf(member as ts.MethodDeclaration);
    const keptDefault =
      demand.adopts && this.keepsSignature(cls) ? because('needs-other-files', demand.node, cls.name) : undefined;
    const obstacle = isStatic(member)
      ? because('static-member', member)
      : (this.frozen(cls) ?? restricted ?? keptDefault ?? obstacles.toDemand(cls, demand));
    if (!obstacle) return this.constructorOf(cls);
    const mayTrySeam = options.seams && !keptDefault && !restrictions.withoutSeams.has(cls);
    return mayTrySeam && canUseSeam(survey, demand, cls) ? this.seamOf(cls) : obstacle;
  }

  private canTakeParameters(method: ts.ClassElement, use: ts.Node): boolean {
    const { obstacles, options } = this.context;
    const { body } = method as ts.MethodDeclaration;
    return (
      !options.keepSignatures &&
      obstacles.callsOfStatic(method) !== undefined &&
      body !== undefined &&
      use.pos >= body.pos
    );
  }

  private callsOf({ kind, cls, method }: Carrier): readonly Invocation[] {
    if (kind === 'static') return this.context.obstacles.callsOfStatic(method!)!;
    if (kind === 'seam' || this.keepsSignature(cls)) return [];
    return [...this.context.survey.building.of(cls).news, ...cls.children.flatMap(({ superCall }) => superCall ?? [])];
  }

  /** The carriers that may have to take on this one's needs. */
  private dependentsOf(callee: Carrier): Carrier[] {
    const { survey, obstacles } = this.context;
    if (callee.kind === 'constructor' && this.frozen(callee.cls)) return [];
    const heirs =
      callee.kind === 'constructor' && !this.keepsSignature(callee.cls)
        ? callee.cls.children.map(this.constructorOf)
        : [];
    const callers = this.callsOf(callee).flatMap((call) => {
      const cls = call.expression.kind === ts.SyntaxKind.SuperKeyword ? undefined : survey.bootstrap.consumerAt(call);
      const member = memberOf(call);
      if (!cls || !member) return [];
      const own = !isStatic(member)
        ? [this.constructorOf(cls)]
        : obstacles.callsOfStatic(member)
          ? [this.staticOf(member as ts.MethodDeclaration)]
          : [];
      const carriers = [...own, ...(this.context.options.seams ? [this.seamOf(cls)] : [])];
      for (const carrier of carriers) pushTo(this.callsIn, carrier, { call, callee });
      return carriers;
    });
    return [...heirs, ...callers];
  }

  /** The demand that a call inside a class makes for one need of what it builds, and where that goes. */
  private derive(
    call: Invocation,
    need: Need,
    serves: number,
    cls: ClassInfo,
  ): { demand?: Demand; destination: Destination } {
    const request = this.context.requests.at(need.request, call, cls);
    if (!request)
      return { destination: because(isStatic(memberOf(call)!) ? 'static-member' : 'local-container', call) };
    const demand: Demand = {
      node: call,
      request,
      wants: need.mode === 'factory' ? 'function' : 'value',
      lookups: [],
      serves,
    };
    return { demand, destination: this.destinationOf(demand, cls) };
  }

  /** Works a carrier's needs out again, and says whether they are as they were. */
  private update(carrier: Carrier): boolean {
    const { context } = this;
    const { cls } = carrier;
    const derived = (this.callsIn.get(carrier) ?? []).flatMap(({ call, callee }) =>
      (this.lifts.get(callee)?.needs ?? []).flatMap((need, index) => {
        const { demand, destination } = passedArgument(call, need)
          ? { demand: undefined, destination: undefined }
          : this.derive(call, need, index, cls);
        return demand && destination === carrier ? [demand] : [];
      }),
    );
    const keepsSignature = carrier.kind === 'constructor' && this.keepsSignature(cls);
    const needs = new NeedsOfCarrier(context, carrier, keepsSignature);
    const parent =
      carrier.kind === 'constructor' && cls.parent ? this.lifts.get(this.constructorOf(cls.parent)) : undefined;
    const inherited = parent && !parent.keepsSignature ? parent.needs : [];
    const demands = [...(this.direct.get(carrier) ?? []), ...derived].map((demand) => ({
      demand,
      runsAtStart: runsAtStart(demand, carrier),
    }));

    const unreachable = needs.collect(inherited, demands);
    if (unreachable) this.failed.set(cls, because('local-container', unreachable, cls.name));
    const signature = (list: readonly Need[]): string =>
      list.map((need) => `${need.mode} ${context.requests.identityOf(need.request)}`).join('\n');
    const before = this.lifts.get(carrier)?.needs ?? [];
    this.lifts.set(carrier, { ...liftOf(carrier, needs.all, keepsSignature), held: [...needs.held.values()] });
    return before.length === needs.all.length && signature(before) === signature(needs.all);
  }

  private siteOf(call: Invocation, callee: Lift): Site {
    const { survey } = this.context;
    const heir =
      call.expression.kind === ts.SyntaxKind.SuperKeyword
        ? this.lifts.get(this.constructorOf(survey.classes.at(memberOf(call)!.parent)!))
        : undefined;
    const cls = survey.bootstrap.consumerAt(call);
    const sources = callee.needs.map((need, index): Source => {
      const argument = passedArgument(call, need);
      const doubtful = doubtfulArgument(survey, call, need);
      if (doubtful) this.failed.set(callee.carrier.cls, because('unusual-call', doubtful, callee.carrier.cls.name));
      if (argument) return { kind: 'argument', argument };
      const passed = heir?.needs.find(({ passedUp }) => passedUp.includes(index));
      if (heir && passed) return { kind: 'need', lift: heir, need: passed };
      const destination = cls && !heir ? this.derive(call, need, index, cls).destination : undefined;
      if (!destination || isReason(destination))
        return {
          kind: 'written',
          keptBy: destination && { ...destination, builder: destination.builder ?? cls!.name },
        };
      const lift = this.lifts.get(destination)!;
      const isThis = (demand: Demand): boolean => demand.node === call && demand.serves === index;
      const own = servingNeeds(lift).find(({ demands }) => demands.some(isThis));
      return own ? { kind: 'need', lift, need: own, demand: own.demands.find(isThis) } : { kind: 'written' };
    });
    return { call, callee, sources };
  }
}

function servesLookups(lift: Lift | undefined): boolean {
  return lift !== undefined && servingNeeds(lift).length > 0;
}

function liftOf(carrier: Carrier, needs: Need[], keepsSignature: boolean): Lift {
  const unshaped = {
    writesConstructor: false,
    takesObject: false,
    usesParameterProperties: false,
    boundInConstructor: [],
    boundWherePassed: [],
  };
  return { ...unshaped, carrier, needs, held: [], keepsSignature, movedFields: new Map() };
}

/** What a call already passes for a parameter whose default was the lookup. */
export function passedArgument(call: Invocation, { adopts }: Need): ts.Expression | undefined {
  const argument = adopts && argumentsOf(call)[adopts.parent.parameters.indexOf(adopts)];
  return argument && !isUndefined(argument) ? argument : undefined;
}

/** An argument that may leave its parameter to a default, or that gives the lookup no container to be made on. */
function doubtfulArgument(survey: Survey, call: Invocation, need: Need): ts.Node | undefined {
  const passed = passedArgument(call, need);
  if (passed) return mayBeUndefined(survey, passed) ? passed : undefined;
  return firstOf(piecesOf(need.request.call, 'hole'), ({ parameter }) => {
    const given = argumentForHole(parameter, call);
    const isDoubtful =
      given &&
      (ts.isParameter(parameter) && parameter.initializer
        ? mayBeUndefined(survey, given)
        : isNullish(given) && !isJavaScript(call));
    return isDoubtful ? given : undefined;
  });
}

function mayBeUndefined({ project: { checker }, origins }: Survey, argument: ts.Expression): boolean {
  const inner = unwrap(argument);
  const declaration = ts.isIdentifier(inner) ? origins.localDeclarationOf(inner) : undefined;
  const type = checker.getTypeAtLocation(argument);
  const isOptional =
    declaration &&
    ts.isParameter(declaration) &&
    (declaration.questionToken !== undefined || (!declaration.type && !declaration.initializer));
  return (
    ts.isSpreadElement(argument) ||
    Boolean(isOptional) ||
    (type.isUnion() && type.types.some(({ flags }) => flags & ts.TypeFlags.Undefined))
  );
}

/** Whether a demand is met exactly once whenever its class is built or its static method is called. */
function runsAtStart({ node, adopts, request }: Demand, { kind }: Carrier): boolean {
  const member = memberOf(node)!;
  // What a module's reference gives during construction depends on what the framework has built so far.
  const isHalfBuilt =
    request.lookup.container.locator.library?.adapter.providers &&
    nameOf(request.lookup.receiver)?.toLowerCase().includes('module');
  if (adopts) return true;
  if (kind === 'seam' || isHalfBuilt || scopeOf(node) !== member) return false;
  if (ts.isPropertyDeclaration(member)) return !isFunctionValue(member.initializer!) && alwaysRunsIn(node, member);
  const isStart =
    ts.isConstructorDeclaration(member) ||
    (kind === 'static' &&
      !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Async) &&
      !(member as ts.MethodDeclaration).asteriskToken);
  return isStart && alwaysRunsIn(node, member) && !mayReturnBefore(node, member);
}
