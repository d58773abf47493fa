import { ts } from '../compiler';
import { declarationOf, type AnyLift, type Lift, type Need } from '../decide/model';
import { insertionIndexOf, signaturesOf } from '../decide/obstacles/constructor';
import type { LiftOf } from '../decide/shape/constructors';
import { missingClassDecorator } from '../decide/wiring/style';
import type { Survey } from '../survey';
import { effectiveConstructor } from '../survey/symbols/classes';
import { code, propertyKey } from '../syntax/code';
import { baseOf } from '../syntax/declarations';
import { contains, decoratorsOf, hasModifier, isStatic, nameOf } from '../syntax/nodes';
import { objectParameterOf } from './access';
import type { FileWriter } from './file-writer';
import type { Specifiers } from './imports/specifiers';
import { repeatedParameters } from './inherited';
import { JsDoc } from './jsdoc';
import { isProperty, memberType, objectType, parameterText, patternElement } from './parameters';
import { fieldAssignment, fieldDeclaration, lastPlainStore, memberOfThis, methodBinding } from './stored-fields';
import { GAP, sliceOfNode } from './text/edits';
import { editList } from './text/lists';

export interface ClassContext {
  survey: Survey;
  specifiers: Specifiers;
  liftOf: LiftOf;
  unused: ReadonlyMap<ts.Node, unknown>;
}

/** The parameters that a lift takes out: the container, and those whose default was the lookup, which come back as new ones. */
export function removedParameters({ carrier, needs }: AnyLift, unused: ReadonlyMap<ts.Node, unknown>): Set<ts.Node> {
  const parameters = declarationOf(carrier)?.parameters ?? [];
  return new Set([...parameters.filter((it) => unused.has(it)), ...needs.flatMap(({ adopts }) => adopts ?? [])]);
}

/** An object's type already has a service that the class read from it. */
function isMissingFromType({ mode, request }: Need): boolean {
  return mode === 'factory' || !request.lookup.isOnArgument;
}

/** Gives a class's constructor its new parameters, and stores them. */
export class ConstructorWriter {
  private readonly jsDoc: JsDoc;
  private readonly removed: ReadonlySet<ts.Node>;

  constructor(
    private readonly context: ClassContext,
    private readonly writer: FileWriter,
    private readonly lift: Lift,
  ) {
    this.jsDoc = new JsDoc(context.survey, context.specifiers, writer, lift);
    this.removed = removedParameters(lift, context.unused);
  }

  write(): void {
    const {
      lift,
      writer,
      writer: { layout },
    } = this;
    const { cls } = lift.carrier;
    const replaced = lift.needs.flatMap((need) => (isProperty(lift, need) ? [] : (need.replaces ?? [])));
    for (const member of replaced.filter(ts.isClassElement)) layout.remove(member);
    if (!cls.ctor && !lift.writesConstructor) return;

    const declarations = lift.needs
      .filter((need) => this.isAssigned(need))
      .flatMap((need) => fieldDeclaration(this.context.survey, writer, lift, need) ?? []);
    const statements = this.firstStatements();
    if (cls.ctor) {
      this.extend(cls.ctor);
      const anchor = lastPlainStore(this.context.survey, lift, cls.ctor) ?? cls.superCall;
      if (statements.length > 0 && anchor) layout.insertStatementsAfter(anchor, statements);
      else if (statements.length > 0) layout.insertAtStartOf(cls.ctor.body!, statements);
    }
    this.addMembers(declarations, cls.ctor ? [] : this.newConstructor(statements));
    this.addClassDecorator();
  }

  private isAssigned(need: Need): boolean {
    return need.modifiers !== undefined && !isProperty(this.lift, need);
  }

  private firstStatements(): string[] {
    const { lift, writer } = this;
    const stored = lift.needs
      .filter((need) => this.isAssigned(need))
      .map((need) => fieldAssignment(writer, lift, need));
    const bound = lift.boundInConstructor.map((name) => methodBinding(writer, lift, name));
    const moved = [...lift.movedFields].map(([field, type]) => {
      const annotation = type ? writer.write(code`: ${type}`, field) : '';
      const start = (field.type ?? field.questionToken ?? field.name).end;
      const comments =
        writer.layout.text.slice(start, field.initializer!.getStart()).match(/\/\*[^]*?\*\/|\/\/.*/g) ?? [];
      writer.layout.edits.replace(start, field.initializer!.end, annotation);
      return [
        ...comments,
        writer.statement(`${memberOfThis(writer, nameOf(field)!)} = ${sliceOfNode(field.initializer!)}`),
      ];
    });
    return [...[...stored, ...bound].map((it) => writer.statement(it)), ...moved.flat()];
  }

  /** Each new parameter's lines: the comments of the field that it replaces, then itself. */
  private newParameters(at: ts.Node, isOverload = false): string[][] {
    const { context, writer, lift } = this;
    return lift.needs.map((need) => {
      const comments =
        need.replaces && isProperty(lift, need) && !isOverload ? writer.layout.removeWithComments(need.replaces) : [];
      return [...comments, parameterText(context.survey, writer, lift, need, at, isOverload)];
    });
  }

  /** Parameters that declare fields or carry decorators are easier to read one to a line. */
  private breaks(count: number): boolean {
    return count > 1 && this.lift.needs.some((need) => isProperty(this.lift, need) || need.injection);
  }

  private extend(fn: ts.ConstructorDeclaration): void {
    const { lift, writer, removed } = this;
    if (lift.takesObject) return this.extendObject(fn);
    const carriers = lift.keepsSignature ? lift.needs.flatMap(({ request }) => request.via) : [];
    for (const parameter of fn.parameters) if (carriers.includes(parameter)) this.dropUnusedProperty(parameter);
    const index = lift.keepsSignature ? fn.parameters.length : insertionIndexOf(this.context.survey, fn);
    for (const signature of signaturesOf(fn)) {
      const remove = new Set(signature.parameters.filter((_, position) => removed.has(fn.parameters[position])));
      const add = this.newParameters(lift.carrier.cls.node, signature !== fn);
      editList(writer.layout, signature.parameters, {
        add,
        index,
        remove,
        breaks: signature === fn && this.breaks(signature.parameters.length - remove.size + add.length),
      });
    }
    this.jsDoc.update(fn, index, removed);
  }

  private extendObject({ parameters }: ts.ConstructorDeclaration): void {
    const {
      context: { survey, unused },
      lift,
      writer,
      writer: { layout },
    } = this;
    const [first] = parameters;
    if (!first)
      return editList(layout, parameters, {
        add: lift.needs.length > 0 ? [[this.newObjectParameter()]] : [],
        index: 0,
      });
    const pattern = ts.isObjectBindingPattern(first.name) ? first.name.elements : undefined;
    const gone = pattern?.filter((it) => unused.has(it)) ?? [];
    if (pattern)
      editList(layout, pattern, {
        add: lift.needs.map((need) => [patternElement(writer, need)]),
        index: pattern.length,
        remove: new Set(gone),
      });
    this.dropUnusedProperty(first);
    const needs = lift.needs.filter(isMissingFromType);
    if (!first.type || needs.length + gone.length === 0) return;
    const isOnOneLine =
      ts.isTypeLiteralNode(first.type) && !first.type.getText().includes('\n') && !/\/[/*]/.test(first.type.getText());
    if (!isOnOneLine)
      return layout.edits.insert(first.type.end, writer.write(code` & ${objectType(survey, needs)}`, first));
    const kept = (first.type as ts.TypeLiteralNode).members.filter(
      (it) => !gone.some((element) => nameOf(element.propertyName ?? element) === nameOf(it)),
    );
    const members = [
      ...kept.map((it) => it.getText().replace(/[;,]$/, '')),
      ...needs.map((need) => writer.write(memberType(survey, need), first)),
    ];
    layout.replace(first.type, `{ ${members.join('; ')} }`);
  }

  /** What carried the container stays a parameter, and stops being a field once no member reads it. */
  private dropUnusedProperty(parameter: ts.ParameterDeclaration): void {
    const replaced = this.lift.needs.flatMap(({ demands }) => demands.map(({ node }) => node));
    const isGone = (use: ts.Node): boolean => ts.isIdentifier(use) || replaced.some((it) => contains(it, use));
    if (
      hasModifier(parameter, ts.SyntaxKind.PrivateKeyword) &&
      this.context.survey.references.to(parameter).every(isGone)
    )
      this.writer.layout.edits.replace(ts.getModifiers(parameter)![0].getStart(), parameter.name.getStart(), '');
  }

  private newObjectParameter(): string {
    const {
      context: { survey, liftOf },
      lift,
      writer,
    } = this;
    const { cls } = lift.carrier;
    const name = objectParameterOf(lift);
    const own = lift.needs.filter(
      (need) => name === undefined || (need.passedUp.length === 0 && isMissingFromType(need)),
    );
    const hasParents =
      name !== undefined &&
      (liftOf(cls.parent) !== undefined || (effectiveConstructor(cls)?.parameters.length ?? 0) > 0);
    const parts = [
      ...(hasParents ? [`ConstructorParameters<typeof ${baseOf(cls.node)!.getText()}>[0]`] : []),
      ...(own.length > 0 && writer.isTypeScript ? [writer.write(objectType(survey, own), cls.node)] : []),
    ];
    const padding = writer.layout.style.bracePadding;
    return (
      (name ?? `{${padding}${own.map((need) => patternElement(writer, need)).join(', ')}${padding}}`) +
      (writer.isTypeScript ? `: ${parts.join(' & ')}` : '')
    );
  }

  private newConstructor(statements: readonly string[]): string[] {
    const { context, lift, writer } = this;
    const { cls } = lift.carrier;
    const { indent, trailingComma, width } = writer.layout.style;
    const { before, after } = lift.takesObject
      ? { before: [], after: [] }
      : repeatedParameters(context.survey, writer, lift, this.removed);
    const parameters = lift.takesObject
      ? [[this.newObjectParameter()]]
      : [
          ...before.map((it) => [it.declaration]),
          ...this.newParameters(cls.node),
          ...after.map((it) => [it.declaration]),
        ];

    const parent = context.liftOf(cls.parent);
    const passedUp = (parent && !parent.keepsSignature ? parent.needs : []).map((need, index) => ({
      need,
      own: lift.needs.find((it) => it.passedUp.includes(index))!.name,
    }));
    const asObject = `{ ${passedUp.map(({ need, own }) => (own === (need.nameInContainer ?? need.name) ? own : writer.write(code`${propertyKey(need.nameInContainer ?? need.name)}: ${own}`, cls.node))).join(', ')} }`;
    const passed = lift.takesObject
      ? [objectParameterOf(lift) ?? []].flat()
      : parent?.takesObject
        ? [asObject]
        : [...before.map((it) => it.argument), ...passedUp.map(({ own }) => own), ...after.map((it) => it.argument)];
    const body = [...(baseOf(cls.node) ? [writer.statement(`super(${passed.join(', ')})`)] : []), ...statements].map(
      (line) => indent + line,
    );

    const inherited = effectiveConstructor(cls);
    const keyword =
      inherited && hasModifier(inherited, ts.SyntaxKind.ProtectedKeyword) ? 'protected constructor' : 'constructor';
    const open = body.length > 0 ? ') {' : ') {}';
    const oneLine = `${keyword}(${parameters.join(', ')}${open}`;
    const fits =
      !this.breaks(parameters.length) &&
      parameters.every((it) => it.length === 1) &&
      writer.layout.measure(writer.layout.indentInside(cls.node) + oneLine) <= width;
    const comma = (position: number): string =>
      position < parameters.length - 1 ? ',' : after.at(-1)?.argument.startsWith('...') ? '' : trailingComma;
    const head = fits
      ? [oneLine]
      : [
          `${keyword}(`,
          ...parameters.flatMap((lines, position) =>
            lines.map((line, index) => indent + line + (index === lines.length - 1 ? comma(position) : '')),
          ),
          open,
        ];
    return [...this.jsDoc.forNewConstructor(), ...head, ...body, ...(body.length > 0 ? ['}'] : [])];
  }

  /** New fields go after the leading ones, and a new constructor after those. */
  private addMembers(fields: readonly string[], ctor: readonly string[]): void {
    const { layout } = this.writer;
    const { node } = this.lift.carrier.cls;
    const firstOther = node.members.findIndex(
      (member) =>
        !ts.isPropertyDeclaration(member) ||
        (!isStatic(member) && member.initializer !== undefined && ts.isArrowFunction(member.initializer)),
    );
    const last = node.members[(firstOther < 0 ? node.members.length : firstOther) - 1] as ts.ClassElement | undefined;
    const lines = [...fields, ...(ctor.length > 0 ? [GAP, ...ctor] : []), GAP];
    if (fields.length + ctor.length === 0) return;
    if (last) layout.insertLinesAfter(last.end, lines, layout.openUp(node) ?? layout.indentInside(node));
    else layout.insertAtStartOf(node, lines);
  }

  private addClassDecorator(): void {
    const {
      context: { survey },
      lift,
      writer,
    } = this;
    const { node } = lift.carrier.cls;

    const { needsTypeImports, someMetadata } = survey.project.toolchainOf(node);
    writer.imports.hasNewMetadata ||=
      needsTypeImports && someMetadata && (lift.decoratedFor !== undefined || decoratorsOf(node).length > 0);
    const decorator = lift.decoratedFor && missingClassDecorator(survey, lift.carrier.cls, lift.decoratedFor);
    if (!decorator) return;
    const first = decoratorsOf(node)[0] ?? node;
    writer.layout.insertLinesBefore(first, [writer.write(decorator, node)], first.getStart());
  }
}
