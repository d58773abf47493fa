import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  isAccess,
  isFunction,
  isPrimitive,
  isThis,
  nameOf,
  receiverOfArgument,
  stringOf,
  unwrap,
} from '../../syntax/nodes';
import { groupBy, lazy } from '../../util/collections';
import type { Symbols } from '../symbols';
import { familyOf, type ClassInfo } from '../symbols/classes';
import { GLOBAL, isExternal, nodeOf } from '../symbols/origins';
import { objectOf } from '../../syntax/declarations';
import { listVisitedBy, typeAt } from '../symbols/types';
import type { MethodUses } from './method-uses';
import { Reach } from './field-readers';

const LISTENS = /^(on|once|subscribe|add(Event)?Listener|listen)$/;
const EMITS = ['emit', 'publish', 'dispatch', 'trigger', 'fire', 'next', 'notify'];
const MAX_DEPTH = 3;

/** An interface with no methods fits classes that never name it. */
function isShapeOfData({ symbol }: ts.Type): boolean {
  const declaration = symbol?.declarations?.[0];
  return (
    declaration !== undefined &&
    ts.isInterfaceDeclaration(declaration) &&
    declaration.members.every(ts.isPropertySignature)
  );
}

/** Works out which classes a value, or what it holds, may be an instance of. */
export class InstanceFinder {
  private readonly implementers = lazy(() => {
    const { classes, origins } = this.symbols;
    const clauses = classes.all.flatMap((cls) =>
      (cls.node.heritageClauses ?? [])
        .filter(({ token }) => token === ts.SyntaxKind.ImplementsKeyword)
        .flatMap(({ types }) => types.map((type) => ({ cls, type }))),
    );
    return groupBy(clauses, ({ type }) => origins.ofType(type.expression));
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly methods: MethodUses,
  ) {}

  /** Adds them to `found`, each with the place that reads `sink`. */
  collect(expression: ts.Node, reach: Reach, sink: ts.Node, found: Map<ClassInfo, ts.Node>, hops: number): void {
    const { project, origins, values } = this.symbols;
    const value = unwrap(ts.isSpreadElement(expression) ? expression.expression : expression);
    if (
      isPrimitive(value) ||
      ts.isTemplateExpression(value) ||
      (ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.PlusToken) ||
      isFunction(value)
    )
      return;
    const declared = origins.declaredTypes.of(value);
    if (isExternal(declared) && declared.module !== GLOBAL) return;
    const type = typeAt(this.symbols, value);
    this.collectType(type, reach, sink, found, 0, new Set());
    const isOpaque = (it: ts.Type): boolean =>
      (it.flags &
        (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter | ts.TypeFlags.NonPrimitive)) !==
      0;
    const element = project.checker.isArrayType(type)
      ? project.checker.getTypeArguments(type as ts.TypeReference)[0]
      : undefined;
    if (
      hops >= MAX_DEPTH ||
      isThis(value) ||
      !(
        isOpaque(type) ||
        (element && isOpaque(element)) ||
        ts.isObjectLiteralExpression(value) ||
        type.symbol?.name === '__type' ||
        isShapeOfData(type)
      )
    )
      return;

    // The type says nothing, so follow the value back to where it came from.
    for (const cls of this.methods.classesOf(value)) this.mark(cls, reach, sink, found);
    const declaration = nodeOf(origins.byName(value));
    const parts =
      reach === 'shallow'
        ? []
        : ts.isObjectLiteralExpression(value)
          ? value.properties.map((it) => (ts.isPropertyAssignment(it) ? it.initializer : (it.name ?? it)))
          : ts.isArrayLiteralExpression(value)
            ? [...value.elements]
            : [];
    const sources = !declaration
      ? []
      : ts.isParameter(declaration) && !isThis(objectOf(value) ?? value)
        ? [...values.argumentsFor(declaration), ...this.givenToCallback(declaration)]
        : [...values.assignedTo(declaration), ...this.addedTo(declaration)];
    for (const next of [...parts, ...sources]) this.collect(next, reach, sink, found, hops + 1);
    // The fields of an element are one level down from its list.
    const list = declaration && listVisitedBy(declaration);
    if (list) this.collect(list, reach === 'shallow' ? 'deep' : reach, sink, found, hops + 1);
  }

  /** What is emitted on the same kind of object that a listener listens to. */
  private givenToCallback({ parent: callback }: ts.ParameterDeclaration): ts.Node[] {
    const { index, origins } = this.symbols;
    const listening = receiverOfArgument(callback)?.call;
    const source =
      listening && LISTENS.test(nameOf(listening.expression) ?? '') ? objectOf(listening.expression) : undefined;
    const kindOf = (object: ts.Node): unknown => origins.declaredTypes.of(object) ?? origins.byName(object);
    if (!source || !kindOf(source)) return [];
    const event = stringOf(argumentsOf(listening!)[0]);
    return EMITS.flatMap((name) => index.usesOf(name))
      .flatMap((use) => (isAccess(use) && kindOf(use.expression) === kindOf(source) && callOf(use)) || [])
      .filter(({ arguments: [first] }) => event === undefined || (stringOf(first) ?? event) === event)
      .flatMap((call) => [...call.arguments]);
  }

  private addedTo(collection: ts.Node): ts.Node[] {
    const accesses = this.symbols.references.to(collection).map(accessOn);
    return accesses.flatMap((access) =>
      access && /^(push|add|set)$/.test(nameOf(access) ?? '') ? (callOf(access)?.arguments.slice(-1) ?? []) : [],
    );
  }

  private collectType(
    type: ts.Type,
    reach: Reach,
    sink: ts.Node,
    found: Map<ClassInfo, ts.Node>,
    depth: number,
    seen: Set<ts.Type>,
  ): void {
    const {
      project: { checker },
      project,
      classes,
    } = this.symbols;
    if (seen.has(type) || depth > MAX_DEPTH) return;
    seen.add(type);
    const next = (inner: ts.Type, step: number): void =>
      this.collectType(inner, reach, sink, found, depth + step, seen);
    if (type.isIntersection() && reach === 'shallow' && !this.someClassFits(type)) return;
    if (type.isUnionOrIntersection()) return type.types.forEach((it) => next(it, 0));
    if (type.flags & ts.TypeFlags.TypeParameter)
      return [checker.getBaseConstraintOfType(type) ?? type, ...this.argumentsOfClassFor(type)].forEach((it) =>
        next(it, 0),
      );
    if (
      !(type.flags & ts.TypeFlags.Object) ||
      type.getCallSignatures().length + type.getConstructSignatures().length > 0
    )
      return;

    const declaration = type.symbol?.valueDeclaration ?? type.symbol?.declarations?.[0];
    const cls = classes.at(declaration);
    if (cls && !this.mark(cls, reach, sink, found)) return;
    for (const { cls: implementer } of this.implementers().get(declaration) ?? [])
      this.mark(implementer, reach, sink, found);
    if (reach === 'shallow') return;
    if (!declaration || !project.owns(declaration))
      return (
        reach === 'json' && !checker.isArrayLikeType(type) ? [] : checker.getTypeArguments(type as ts.TypeReference)
      ).forEach((it) => next(it, 0));
    const fields = type
      .getProperties()
      .filter(({ flags, name }) => flags & ts.SymbolFlags.Property && !name.startsWith('#'));
    for (const inner of [...fields.map((it) => checker.getTypeOfSymbol(it)), type.getStringIndexType()])
      if (inner) next(inner, 1);
  }

  /** `Disposable & { title: string }` is no implementer of `Disposable`, unless one of them has a `title`. */
  private someClassFits({ types }: ts.IntersectionType): boolean {
    const { classes, origins } = this.symbols;
    const declarations = types.map(({ symbol }) => symbol?.valueDeclaration ?? symbol?.declarations?.[0]);
    if (types.some(({ flags }) => !(flags & ts.TypeFlags.Object)) || declarations.some((it) => classes.at(it)))
      return true;
    const required = types
      .flatMap((it) => it.getProperties())
      .filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    return declarations
      .flatMap((it) => this.implementers().get(it) ?? [])
      .flatMap(({ cls }) => familyOf(cls))
      .some(({ node }) => required.every(({ name }) => origins.instanceMember(node, name)));
  }

  /** What a generic class's type parameter stands for, wherever the class is made, named or extended. */
  private argumentsOfClassFor(type: ts.Type): ts.Type[] {
    const {
      project: { checker },
      references,
    } = this.symbols;
    const parameter = type.symbol?.declarations?.[0];
    if (!parameter || !ts.isTypeParameterDeclaration(parameter) || !ts.isClassLike(parameter.parent)) return [];
    const position = parameter.parent.typeParameters!.indexOf(parameter);
    const uses = references.membersNamed(nameOf(parameter.parent) ?? '').get(parameter.parent) ?? [];
    return uses.flatMap(({ parent }) => {
      const written = (parent as ts.NodeWithTypeArguments).typeArguments?.[position];
      return written
        ? checker.getTypeFromTypeNode(written)
        : ((ts.isNewExpression(parent)
            ? checker.getTypeArguments(checker.getTypeAtLocation(parent) as ts.TypeReference)[position]
            : undefined) ?? []);
    });
  }

  /** Returns false where the class decides for itself what is serialised. */
  private mark(cls: ClassInfo, reach: Reach, sink: ts.Node, found: Map<ClassInfo, ts.Node>): boolean {
    if (reach === 'json' && this.symbols.origins.instanceMember(cls.node, 'toJSON')) return false;
    const where = receiverOfArgument(sink)?.call ?? sink;
    for (const member of familyOf(cls)) if (!found.has(member)) found.set(member, where);
    return true;
  }
}
