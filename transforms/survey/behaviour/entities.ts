import { ts } from '../../compiler';
import { importBindingsOf } from '../../syntax/modules';
import {
  accessOn,
  argumentsOf,
  callOf,
  calleeOfDecorator,
  decoratorsOf,
  findAll,
  isAccess,
  isFunction,
  isFunctionValue,
  isJavaScript,
  isPrimitive,
  isThis,
  nameOf,
  receiverOfArgument,
  stringOf,
  unwrap,
} from '../../syntax/nodes';
import { firstOf, groupBy, lazy, memo, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { familyOf, foreignBaseOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { GLOBAL, isExternal, nodeOf, objectOf } from '../symbols/origins';
import { listVisitedBy, typeAt } from '../symbols/types';
import type { MethodUses } from './method-uses';

/** How far into a value its fields are read. `json` goes all the way, but asks `toJSON` first. */
type Reach = 'shallow' | 'deep' | 'json';

const ENTITY_DECORATORS =
  /^(Entity|Table|Schema|Model|Column|Primary\w*|ObjectType|InputType|ViewEntity|ChildEntity|Embeddable|Prop|Expose|Exclude|JsonProperty|serializable)$/;
const ENTITY_BASES = /^(Base)?(Entity|Model|Document)$/;

/** Functions that read an object's fields, by name; the pattern must match the object that they are called on. */
const READERS: readonly [names: string[], on: RegExp, reach: Reach][] = [
  [['stringify'], /^(JSON|yaml|YAML|qs)$/, 'json'],
  [['json', 'send'], /^(res|response|reply|ctx)\b/, 'json'],
  [['keys', 'values', 'entries', 'assign', 'getOwnPropertyNames', 'ownKeys'], /^(Object|Reflect)$/, 'shallow'],
  [['log', 'info', 'dir', 'table', 'debug'], /^console$/, 'deep'],
  [
    [
      'structuredClone',
      'cloneDeep',
      'clone',
      'isEqual',
      'inspect',
      'postMessage',
      'instanceToPlain',
      'classToPlain',
      'insertOne',
      'insertMany',
    ],
    /^(|_|lodash|util|\w*[wW]orker|\w*[pP]ort|.*[cC]ollection.*)$/,
    'deep',
  ],
  [['deepEqual', 'deepStrictEqual'], /^(|assert)$/, 'deep'],
];
const MATCHERS = ['toEqual', 'toStrictEqual', 'toMatchSnapshot', 'toMatchInlineSnapshot', 'eql'];
const LISTENS = /^(on|once|subscribe|add(Event)?Listener|listen)$/;
const EMITS = ['emit', 'publish', 'dispatch', 'trigger', 'fire', 'next', 'notify'];
const MAX_DEPTH = 3;

/** Finds classes whose instances are treated as data, where one more field would show. */
export class Entities {
  /** The values whose fields are read: under their file for a test, and together for the program. */
  private readonly values = lazy(() =>
    groupBy(
      this.readValues().filter(({ value }) => this.mayHoldConsumer(value)),
      ({ value }) => (this.symbols.project.inTest(value) ? value.getSourceFile() : undefined),
    ),
  );

  private readonly sinksIn = memo((test: ts.SourceFile | undefined) => {
    const found = new Map<ClassInfo, ts.Node>();
    for (const { value, reach } of this.values().get(test) ?? []) this.collect(value, reach, value, found, 0);
    return found;
  });

  private readonly testsImporting = lazy(() => {
    const tests = [...this.values().keys()].flatMap((test) => test ?? []);
    return groupBy(
      tests.flatMap((test) =>
        importBindingsOf(test).map(({ node }) => ({
          test,
          from: nodeOf(this.symbols.origins.ofDeclaration(node))?.getSourceFile(),
        })),
      ),
      ({ from }) => from,
    );
  });

  private readonly mergesByClass = lazy(() => {
    const { index, project } = this.symbols;
    const calls = index
      .usesOf('assign')
      .flatMap((use) => (use.getText() === 'Object.assign' && !project.inTest(use) && callOf(use)) || []);
    return groupBy(
      calls.flatMap((call) => this.methods.classesOf(call.arguments[0]).map((cls) => ({ call, cls }))),
      ({ cls }) => cls,
    );
  });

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
    /** Whether a file can name, through its imports, a class that may gain a field or a type that it stands for. */
    private readonly seesConsumers: (file: ts.SourceFile) => boolean,
  ) {}

  /** Elsewhere such an instance can arrive only as something untyped or generic. Asking for a type is what takes the time. */
  private mayHoldConsumer(value: ts.Node): boolean {
    const isOpen = ({ type }: { type?: ts.TypeNode }): boolean =>
      !type || /\b(any|unknown|object|Object)\b/.test(type.getText());
    const letsAnythingIn = (node: ts.Node): boolean =>
      ((isFunction(node) || ts.isClassLike(node)) && node.typeParameters !== undefined) ||
      (isFunction(node) && !receiverOfArgument(node) && node.parameters.some(isOpen)) ||
      (ts.isClassLike(node) &&
        node.members.some((it) =>
          ts.isConstructorDeclaration(it)
            ? it.parameters.some(isOpen)
            : ts.isPropertyDeclaration(it) && it.type !== undefined && isOpen(it),
        ));
    const declaration = ts.isIdentifier(value) ? this.symbols.origins.localDeclarationOf(value) : undefined;
    return (
      isJavaScript(value) ||
      (declaration !== undefined && ts.isParameter(declaration) && !isFunctionValue(declaration.parent)) ||
      this.seesConsumers(value.getSourceFile()) ||
      ts.findAncestor(value, letsAnythingIn) !== undefined
    );
  }

  /** The place that shows a class, or one of its subclasses, to be an entity. */
  evidenceFor(cls: ClassInfo): ts.Node | undefined {
    return firstOf(
      familyOf(cls),
      (member) =>
        this.marksOf(member) ??
        this.filledFromData(member) ??
        firstOf([undefined, ...this.testsNear(member)], (test) => this.sinksIn(test).get(member)),
    );
  }

  /** The tests that import the class, or something from a file that names it. Reading every test's types would be slow. */
  private testsNear({ node, file }: ClassInfo): ts.SourceFile[] {
    const files = unique([file, ...this.symbols.references.to(node).map((use) => use.getSourceFile())]);
    return unique(files.flatMap((it) => [it, ...(this.testsImporting().get(it) ?? []).map(({ test }) => test)])).filter(
      (it) => this.values().has(it),
    );
  }

  /** Whether the program stores, sends or copies its instances. Printing one or comparing it in a test is not enough. */
  isData(cls: ClassInfo): boolean {
    const evidence = this.evidenceFor(cls);
    return (
      evidence !== undefined &&
      !this.symbols.project.inTest(evidence) &&
      !/^(console|Object)\./.test(evidence.getText())
    );
  }

  /** The decorator or base class by which a library stores the class. */
  private marksOf(cls: ClassInfo): ts.Node | undefined {
    const base = foreignBaseOf(cls);
    const decorators = lineageOf(cls)
      .flatMap(({ node }) => [node, ...node.members])
      .flatMap(decoratorsOf);
    return (
      decorators.find((it) => ENTITY_DECORATORS.test(nameOf(calleeOfDecorator(it)) ?? '')) ??
      (base && ENTITY_BASES.test(nameOf(base) ?? '') ? base : undefined)
    );
  }

  /** `Object.assign(instance, row)` could overwrite a new field, unless the row's keys are known. */
  private filledFromData(cls: ClassInfo): ts.Node | undefined {
    const hasUnknownKeys = (source: ts.Expression): boolean => {
      if (ts.isObjectLiteralExpression(source)) return source.properties.some(ts.isSpreadAssignment);
      const type = typeAt(this.symbols, source).getNonNullableType();
      return type.getProperties().length === 0 || type.getStringIndexType() !== undefined;
    };
    return lineageOf(cls)
      .flatMap((it) => this.mergesByClass().get(it) ?? [])
      .find(({ call }) => call.arguments.slice(1).some(hasUnknownKeys))?.call;
  }

  private readValues(): { value: ts.Node; reach: Reach }[] {
    const { index } = this.symbols;
    const read = READERS.flatMap(([names, on, reach]) =>
      names
        .flatMap((name) => index.usesOf(name))
        .flatMap((use) => {
          if (!on.test(objectOf(use)?.getText() ?? '')) return [];
          const call = callOf(use);
          // `list.map(JSON.stringify)` reads what the list or the promise holds.
          const holder = call ? undefined : receiverOfArgument(use)?.call.expression;
          if (holder && isAccess(holder) && nameOf(holder) !== 'catch')
            return [{ value: holder.expression, reach: 'deep' as Reach }];
          // A comparison sees a new field only when it is between two different objects.
          const isComparison = /Equal$/.test(nameOf(use) ?? '');
          if (isComparison && !call?.arguments.some(isWrittenOut)) return [];
          return (call?.arguments ?? [])
            .slice(nameOf(use) === 'assign' ? 1 : 0, reach === 'json' ? 1 : undefined)
            .map((value) => ({ value, reach }));
        }),
    );
    const compared = MATCHERS.flatMap((name) => index.usesOf(name)).flatMap((use) => {
      const expected = callOf(use)?.arguments[0];
      const actual =
        isAccess(use) && (!expected || isWrittenOut(expected))
          ? findAll(use, ts.isCallExpression).find((it) => nameOf(it.expression) === 'expect')?.arguments[0]
          : undefined;
      return actual ? [{ value: actual, reach: 'deep' as const }] : [];
    });
    const enumerated = index.enumerations.flatMap(
      (node) => (ts.isBindingElement(node) ? objectOf(node) : (node as ts.SpreadAssignment).expression) ?? [],
    );
    return [...read, ...compared, ...enumerated.map((value) => ({ value, reach: 'shallow' as const }))].filter(
      ({ value }) => !isPrimitive(value) && !ts.isTemplateExpression(value),
    );
  }

  private collect(
    expression: ts.Node,
    reach: Reach,
    sink: ts.Node,
    found: Map<ClassInfo, ts.Node>,
    hops: number,
  ): void {
    const { project, origins, values } = this.symbols;
    const value = unwrap(ts.isSpreadElement(expression) ? expression.expression : expression);
    if (
      isPrimitive(value) ||
      ts.isTemplateExpression(value) ||
      (ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.PlusToken) ||
      isFunction(value)
    )
      return;
    const declared = origins.declaredTypeOf(value);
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
    const kindOf = (object: ts.Node): unknown => origins.declaredTypeOf(object) ?? origins.byName(object);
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

/** An interface with no methods fits classes that never name it. */
function isShapeOfData({ symbol }: ts.Type): boolean {
  const declaration = symbol?.declarations?.[0];
  return (
    declaration !== undefined &&
    ts.isInterfaceDeclaration(declaration) &&
    declaration.members.every(ts.isPropertySignature)
  );
}

function isWrittenOut(value: ts.Expression): boolean {
  const inner = unwrap(value);
  if (ts.isArrayLiteralExpression(inner)) return inner.elements.some(isWrittenOut);
  return ts.isObjectLiteralExpression(inner) || ts.isNewExpression(inner);
}
