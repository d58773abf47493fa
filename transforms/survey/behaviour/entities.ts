import { ts } from '../../compiler';
import { importBindingsOf } from '../../syntax/modules';
import {
  callOf,
  calleeOfDecorator,
  decoratorsOf,
  isFunction,
  isFunctionValue,
  isJavaScript,
  nameOf,
  receiverOfArgument,
} from '../../syntax/nodes';
import { firstOf, groupBy, lazy, memo, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { familyOf, foreignBaseOf, kinOf, lineageOf, type ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { typeAt } from '../symbols/types';
import { valuesRead } from './field-readers';
import { InstanceFinder } from './instances';
import type { MethodUses } from './method-uses';

const ENTITY_DECORATORS =
  /^(Entity|Table|Schema|Model|Column|Primary\w*|ObjectType|InputType|ViewEntity|ChildEntity|Embeddable|Prop|Expose|Exclude|JsonProperty|serializable)$/;
const ENTITY_BASES = /^(Base)?(Entity|Model|Document)$/;

/** Finds classes whose instances are treated as data, where one more field would show. */
export class Entities {
  /** The values whose fields are read: under their file for a test, and together for the program. */
  private readonly values = lazy(() =>
    groupBy(
      valuesRead(this.symbols).filter(({ value }) => this.mayHoldConsumer(value)),
      ({ value }) => (this.symbols.project.inTest(value) ? value.getSourceFile() : undefined),
    ),
  );

  private readonly finder = lazy(() => new InstanceFinder(this.symbols, this.methods));

  private readonly sinksIn = memo((test: ts.SourceFile | undefined) => {
    const found = new Map<ClassInfo, ts.Node>();
    for (const { value, reach } of this.values().get(test) ?? []) this.finder().collect(value, reach, value, found, 0);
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

  /** The decorator or base class by which a library stores, and so also rebuilds, the class or a subclass. */
  storedByLibrary(cls: ClassInfo): ts.Node | undefined {
    return firstOf(familyOf(cls), (member) => this.marksOf(member));
  }

  /** Where data with unknown keys is copied onto an instance of the class or of a subclass. */
  overwrittenAt(cls: ClassInfo): ts.Node | undefined {
    return firstOf(familyOf(cls), (member) => this.filledFromData(member));
  }

  /** The tests that import the class, or something from a file that names it. Reading every test's types would be slow. */
  private testsNear({ node, file }: ClassInfo): ts.SourceFile[] {
    const files = unique([file, ...this.symbols.references.to(node).map((use) => use.getSourceFile())]);
    return unique(files.flatMap((it) => [it, ...(this.testsImporting().get(it) ?? []).map(({ test }) => test)])).filter(
      (it) => this.values().has(it),
    );
  }

  /** Whether `Object.assign` writes to its instances, which no search for a field's name would show. */
  isMergedInto(cls: ClassInfo): boolean {
    return kinOf(cls).some((it) => this.mergesByClass().has(it));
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
}
