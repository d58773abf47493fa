import { ts } from '../../compiler';
import { piecesOf } from '../../syntax/code';
import {
  callOf,
  contains,
  findFirst,
  hasModifier,
  isAccess,
  isConst,
  isJavaScript,
  isNullish,
  isPlainAssignment,
  isThis,
  nameOf,
  wrapped,
} from '../../syntax/nodes';
import { alwaysRunsIn, memberOf, namesIn, scopeOf, thisOwnerOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { familyOf, instanceFieldsOf, kinOf, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { firstOf, unique } from '../../util/collections';
import { servingNeeds, type Demand, type Lift, type Need } from '../model';
import { reachOf, type Obstacles } from '../obstacles';
import { signaturesOf } from '../obstacles/constructor';
import { because, type LeftCode, type Reason } from '../reasons';
import { codeBefore } from '../requests/presence';
import { inheritsTokens, wiringOf } from '../wiring/style';
import { assignsByHand, earlyFields, moveFields, readsInjected } from './fields';
import { hidingFor } from './hidden-fields';
import { candidateNames, isUsedFromOutside, memberNamesOf, namesInConstruction, privatePrefixOf } from './names';
import { replacementFor } from './replaced';
import { hasTypeOf } from './replaced/members';
import { freeName } from './words';
import { runsWith } from '../../survey/behaviour/callbacks';

type Variable = Need['inlined'][number];

export type LiftOf = (cls: ClassInfo | undefined) => Lift | undefined;

/** Whether the code at a demand uses the parameter itself, and not a field. */
export function usesParameter(survey: Survey, lift: Lift, { node }: Demand): boolean {
  const member = memberOf(node) as ts.PropertyDeclaration;
  return (
    reachOf(node) === 'parameter' ||
    (lift.movedFields.has(member) && (reachOf(node) === 'captured' || runsWith(survey, node, member)))
  );
}

/** Decides how one class takes, stores and names its new parameters. Its parents come first. */
export class ConstructorShape {
  private readonly cls: ClassInfo;
  private readonly parent: Lift | undefined;

  constructor(
    private readonly survey: Survey,
    private readonly obstacles: Obstacles,
    private readonly lift: Lift,
    private readonly liftOf: LiftOf,
  ) {
    this.cls = lift.carrier.cls;
    this.parent = liftOf(this.cls.parent);
  }

  /** Everything but the names, which wait for the container's. */
  decideStorage(): Reason<LeftCode> | undefined {
    const { survey, lift, cls } = this;
    const toolchain = survey.project.toolchainOf(cls.node);
    const sharingConstructor = familyOf(cls).filter((it) =>
      lineageOf(it)
        .slice(0, lineageOf(it).indexOf(cls))
        .every(({ ctor }) => !ctor),
    );
    lift.takesObject =
      !lift.keepsSignature &&
      (sharingConstructor.some((it) => survey.building.of(it).container?.parameters === 'object') ||
        (!cls.ctor && Boolean(this.parent?.takesObject)));

    const methods = unique(
      servingNeeds(lift).flatMap(({ demands }) => demands.map(({ node }) => memberOf(node)!)),
    ).filter(ts.isMethodDeclaration);
    const bindings = methods.map(this.obstacles.bindingOf);
    lift.boundInConstructor = unique(bindings.flatMap((it) => it.inConstructor));
    lift.boundWherePassed = unique(bindings.flatMap((it) => it.wherePassed));

    const passing = bindings.flatMap((it) => it.passingFields);
    const keepsSomething = lift.needs.some(({ demands }) => demands.some(({ node }) => memberOf(node) !== cls.ctor));
    lift.hiding = keepsSomething || lift.boundInConstructor.length > 0 ? hidingFor(survey, cls) : undefined;
    const canUseProperties = toolchain.parameterProperties && !lift.takesObject && !lift.hiding;
    const avoidsMoves = !toolchain.fieldsRunFirst && earlyFields(survey, lift, passing).length > 0;
    lift.usesParameterProperties = canUseProperties && (!assignsByHand(cls) || avoidsMoves);
    for (const need of lift.needs.filter(({ adopts }) => !adopts)) {
      const { member, ...leftovers } = replacementFor(survey, lift, need) ?? { gone: [], rereads: [] };
      need.replaces = member;
      need.leftovers = leftovers;
    }
    const areSetFirst = lift.usesParameterProperties && !toolchain.fieldsRunFirst;
    return moveFields(
      survey,
      lift,
      earlyFields(survey, lift, passing)
        .filter(({ must }) => must || !areSetFirst)
        .map(({ field }) => field),
    );
  }

  decideNames(reserved: readonly string[]): Reason<LeftCode> | undefined {
    const { survey, lift, cls } = this;
    const parameters = namesInConstruction(cls);
    for (const { request } of lift.needs)
      for (const { node } of piecesOf(request.call, 'reference')) parameters.add(nameOf(node) ?? '');
    const kinFields = kinOf(cls).flatMap((it) => this.liftOf(it)?.needs.flatMap(({ field }) => field ?? []) ?? []);
    const members = new Set([...memberNamesOf(survey, cls), ...kinFields, ...reserved]);
    for (const gone of lift.needs.flatMap(({ leftovers }) => leftovers?.gone ?? [])) members.delete(nameOf(gone) ?? '');
    // Each class has private names of its own.
    const isMember = (name: string): boolean =>
      name.startsWith('#')
        ? survey.origins.membersOf(cls.node).instance.has(name) || lift.needs.some(({ field }) => field === name)
        : members.has(name) || isUsedFromOutside(survey, cls, name);
    const prefix = lift.hiding === 'private-name' ? '#' : privatePrefixOf(survey, cls);
    const isByList = familyOf(cls).some((it) => survey.building.of(it).container?.parameters === 'list');

    for (const need of lift.needs) {
      const isStored = need.demands.some((demand) =>
        demand.adopts !== need.adopts || !need.adopts ? !usesParameter(survey, lift, demand) : false,
      );
      need.field =
        nameOf(need.replaces) ?? (isStored ? (this.parentsField(need) ?? this.assignedField(need)) : undefined);
      const declares = need.replaces !== undefined || (isStored && need.field === undefined);
      const variables =
        need.mode === 'plain' ? need.demands.flatMap((demand) => this.inlinable(need, demand) ?? []) : [];
      const isOwn = (name: string): boolean =>
        name === nameOf(need.replaces) || variables.some((it) => nameOf(it) === name && this.isOnlyUseOfName(it));
      const inherited = need.demands.length === 0 ? this.parent?.needs[need.passedUp[0]]?.name : undefined;
      const asProperty = declares && lift.usesParameterProperties;
      const required = nameOf(need.adopts) ?? (isByList ? need.nameInContainer : undefined);
      const candidates = [
        (lift.takesObject && need.nameInContainer?.match(/^[a-z]\w*$/)?.[0]) || [],
        nameOf(need.replaces)?.replace(asProperty ? '' : /^_/, '') ?? [],
        inherited ?? [],
        candidateNames(survey, need).map((it) => (asProperty ? prefix + it : it)),
      ].flat();
      const clashes = (name: string): boolean =>
        (parameters.has(name) && !isOwn(name)) ||
        (declares && !need.replaces && isMember(asProperty ? name : prefix + name));
      need.name = required ?? freeName(candidates, clashes);
      const fields = [need.name, ...candidates].map((it) => (asProperty ? it : prefix + it));
      if (declares) need.field ??= freeName(fields, isMember);
      if (declares) need.modifiers = prefix === '#' ? 'readonly' : modifiersOf(need.replaces);
      need.inlined = variables.filter((it) =>
        memberOf(it) === cls.ctor ? nameOf(it) === need.name : isNamedAfter(it, need.field),
      );
      parameters.add(need.name);
      if (need.field) members.add(need.field);
    }
    for (const need of lift.held)
      need.inlined = need.demands
        .flatMap((demand) => this.inlinable(need, demand) ?? [])
        .filter((it) => isNamedAfter(it, need.field));
    return this.decideConstructor();
  }

  private decideConstructor(): Reason<LeftCode> | undefined {
    const { survey, lift, cls } = this;
    if (cls.ctor) return undefined;
    const addsSomething = lift.needs.some(
      (need) =>
        need.passedUp.length === 0 ||
        need.modifiers !== undefined ||
        need.demands.some((it) => usesParameter(survey, lift, it)),
    );
    lift.writesConstructor =
      addsSomething ||
      lift.boundInConstructor.length > 0 ||
      lift.movedFields.size > 0 ||
      mustRepeatTokens(survey, lift);
    const inherited = lineageOf(cls).find(({ ctor }) => ctor)?.ctor;
    const cannotRepeat =
      inherited && (signaturesOf(inherited).length > 1 || hasModifier(inherited, ts.SyntaxKind.PrivateKeyword));
    return lift.writesConstructor && cannotRepeat ? because('unusual-constructor', inherited, cls.name) : undefined;
  }

  /** A field that a parent declares for the same need, opened to its subclasses. */
  private parentsField(need: Need): string | undefined {
    let [lift, own]: [Lift | undefined, Need | undefined] = [this.lift, need];
    while (lift && own && own.passedUp.length > 0) {
      lift = this.liftOf(lift.carrier.cls.parent);
      own = lift?.needs[own.passedUp[0]];
      if (
        own?.modifiers === undefined ||
        lift?.hiding === 'private-name' ||
        (own.replaces && (own.modifiers.includes('private') || !own.modifiers.includes('readonly')))
      )
        continue;
      own.modifiers = own.modifiers.replace('private', 'protected');
      return own.field;
    }
    return undefined;
  }

  /** The field that construction already sets to the lookup, if nothing reads it sooner or sets it again. */
  private assignedField(need: Need): string | undefined {
    const { survey, lift, cls } = this;
    return firstOf(need.mode === 'plain' ? need.demands : [], ({ node, lookups }) => {
      const { parent } = wrapped(node);
      const isInConstructor =
        isPlainAssignment(parent) &&
        isAccess(parent.left) &&
        isThis(parent.left.expression) &&
        scopeOf(node) === cls.ctor &&
        alwaysRunsIn(node, cls.ctor);
      const field = (
        isInConstructor
          ? nodeOf(survey.origins.byName(parent.left))
          : lift.movedFields.has(parent as ts.PropertyDeclaration)
            ? parent
            : undefined
      ) as ts.PropertyDeclaration | undefined;
      if (
        !field ||
        lookups.length === 0 ||
        survey.entities.isMergedInto(cls) ||
        ts.isAccessor(field) ||
        field.questionToken ||
        // It may be there because the field is never read.
        field.getFullText().includes('@ts-expect-error') ||
        !hasTypeOf(need, field.type)
      )
        return undefined;
      const sooner = [
        ...instanceFieldsOf(cls).filter((it) => it.initializer && (isInConstructor || it.end <= field.pos)),
        ...(isInConstructor ? codeBefore(parent, cls.ctor!) : []),
      ];
      const readsItSooner = (demand: Demand): boolean =>
        !usesParameter(survey, lift, demand) &&
        sooner.some(
          (code) =>
            ts.isPropertyDeclaration(code) && contains(code, demand.node) && runsWith(survey, demand.node, code),
        );
      return survey.references.writesTo(field).length === Number(isInConstructor) &&
        !need.demands.some(readsItSooner) &&
        !readsInjected(survey, lift, sooner)
        ? nameOf(field)
        : undefined;
    });
  }

  /** `const x = lookup`, where each use of `x` can read the parameter or the field. */
  private inlinable(need: Need, { node, lookups }: Demand): Variable | undefined {
    if (ts.isBindingElement(node))
      return isConst(node) && ts.isIdentifier(node.name) && this.canReadField(need, node, node) ? node : undefined;
    const { parent: variable } = wrapped(node);
    if (
      !ts.isVariableDeclaration(variable) ||
      lookups.length === 0 ||
      !isConst(variable) ||
      !ts.isIdentifier(variable.name) ||
      !hasTypeOf(need, variable.type)
    )
      return undefined;
    const list = variable.parent as ts.VariableDeclarationList;
    if (list.declarations.length > 1 || !ts.isVariableStatement(list.parent) || !ts.isBlock(list.parent.parent))
      return undefined;
    return memberOf(node) === this.cls.ctor || this.canReadField(need, node, variable) ? variable : undefined;
  }

  private canReadField(need: Need, node: ts.Node, variable: Variable): boolean {
    const member = memberOf(node)!;
    const text = nameOf(variable)!;
    const isInType = findFirst(member, (it) => ts.isTypeQueryNode(it) && namesIn(it).has(text));
    const canRead = (use: ts.Node): boolean =>
      thisOwnerOf(use) === member &&
      !callOf(use) &&
      !ts.isJsxOpeningLikeElement(use.parent) &&
      !ts.isJsxClosingElement(use.parent);
    return (
      need.request.lookup.kind !== 'optional' &&
      reachOf(node) === 'field' &&
      !isInType &&
      this.survey.references.to(variable).every(canRead)
    );
  }

  /** Whether a variable is all that construction means by its name. */
  private isOnlyUseOfName(variable: Variable): boolean {
    const { cls, survey } = this;
    if (memberOf(variable) !== cls.ctor) return false;
    const uses = new Set<ts.Node>([variable.name, ...survey.references.to(variable)]);
    const isOther = (node: ts.Node): boolean =>
      ts.isIdentifier(node) && node.text === nameOf(variable) && !uses.has(node) && namesIn(node).size > 0;
    return [cls.ctor!, ...instanceFieldsOf(cls).flatMap(({ initializer }) => initializer ?? [])].every(
      (code) => !findFirst(code, isOther),
    );
  }
}

/** A subclass with no constructor needs one where its container would not pass it the parent's tokens. */
export function mustRepeatTokens(survey: Survey, { carrier: { cls }, needs, keepsSignature }: Lift): boolean {
  const build = keepsSignature || needs.length === 0 ? undefined : survey.building.of(cls).container;
  // A field may compile to a constructor of its own, which hides the parent's parameter names.
  const hidesNames = build?.parameters === 'list' && instanceFieldsOf(cls).length > 0;
  return hidesNames || (build !== undefined && wiringOf(survey, cls) === 'decorators' && !inheritsTokens(survey, cls));
}

function isNamedAfter(variable: Variable, field: string | undefined): boolean {
  return [field, field?.replace(/^[_#]/, '')].includes(nameOf(variable));
}

function modifiersOf(member: Need['replaces']): string {
  if (!member) return 'private readonly';
  if (isJavaScript(member) || isAccess(member)) return '';
  const written = ts.getModifiers(member)?.map((it) => it.getText()) ?? [];
  // A field that a method filled is now set once, as a getter's value is.
  const isSetOnce = !ts.isPropertyDeclaration(member) || !member.initializer || isNullish(member.initializer);
  return unique([...written, ...(isSetOnce ? ['readonly'] : [])]).join(' ') || 'public';
}
