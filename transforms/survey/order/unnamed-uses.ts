// Finds the code that may run a member without writing its name:
//
//   actions[message.type](message);
//   Object.values(steps).forEach((step) => step());
import { ts } from '../../compiler';
import { initializerOf, isExport, objectOf, thawed } from '../../syntax/declarations';
import { isDynamicImport, isModuleExports, isRequire } from '../../syntax/modules';
import {
  accessOn,
  isAccess,
  isAssignment,
  isObjectMember,
  isStatic,
  nameOf,
  receiverOfArgument,
  wrapped,
  writeTo,
  type Access,
} from '../../syntax/nodes';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import type { OutsideBuilders } from '../building/outside-builders';
import type { Symbols } from '../symbols';
import { familyOf, type ClassInfo } from '../symbols/classes';
import { nodeOf, type Origin } from '../symbols/origins';

/** The language or the platform calls these by itself: in a template, an `await`, `JSON.stringify` or an event. */
const CALLED_IMPLICITLY: ReadonlySet<string> = new Set(['toString', 'valueOf', 'toJSON', 'then', 'handleEvent']);

/** A computed name, such as `[Symbol.iterator]`, has no use that a search for it would find. */
export function isCalledImplicitly(member: ts.Node): boolean {
  const isMember = ts.isClassElement(member) || isObjectMember(member);
  const name = nameOf(member);
  return isMember && (name === undefined || CALLED_IMPLICITLY.has(name));
}

/** For static members, the members of object literals and a module's exports. `MethodUses` answers for instances. */
export class UnnamedUses {
  /** Each `object[name]` that is read, by what its object is. */
  private readonly picks = lazy(() => {
    const reads = this.symbols.index.computedAccesses.filter((access) => !writeTo(access));
    return groupBy(reads, ({ expression }) => this.objectBehind(expression));
  });

  /** Where a member of an object may be picked: from the object, or from one that holds it. */
  private readonly openUsesOfObject = memo((object: ts.Node): readonly ts.Node[] => {
    const own = this.picks().get(object) ?? [];
    const holder = declarationHolding(object);
    if (!holder) return [...own, object];
    const outer = isObjectMember(holder) ? this.openUsesOfObject(holder.parent) : [];
    return [...own, ...this.openUsesOf(holder), ...outer];
  });

  private readonly openUsesOf = memo((declaration: ts.Node): readonly ts.Node[] =>
    unique([...(this.picks().get(declaration) ?? []), ...this.symbols.references.to(declaration).filter(isHandedOn)]),
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly outside: OutsideBuilders,
  ) {}

  /** `holder` is the declaration by which a function is known. */
  of(holder: ts.Node): readonly ts.Node[] {
    const { classes, references } = this.symbols;
    const cls = ts.isClassElement(holder) && isStatic(holder) ? classes.at(holder.parent) : undefined;
    if (cls) return this.ofStatic(cls, nameOf(holder) ?? '');
    if (isAccess(holder) && !isExport(holder)) return this.picksOfAssigned(holder);

    const properties = [holder, ...references.to(holder).map(({ parent }) => parent)].filter(isObjectMember);
    return [...properties.flatMap(({ parent }) => this.openUsesOfObject(parent)), ...this.openUsesAsExport(holder)];
  }

  private openUsesAsExport(holder: ts.Node): readonly ts.Node[] {
    const namespace = ts.findAncestor(holder, ts.isModuleDeclaration);
    if (namespace) return this.openUsesOf(namespace);
    const file = holder.getSourceFile();
    const declared = { node: holder, file, name: nameOf(holder) ?? '' };
    const name = this.outside.exportNameOf(declared);
    if (name === undefined) return [];
    return [
      ...this.outside.namespaceUses(declared).map(({ node }) => node),
      ...(this.picks().get(file) ?? []),
      ...this.unresolved(name).filter((use) => this.isOnComputedModule(use)),
    ];
  }

  /** A class is mostly handed on as a token or to be built. It counts only if an object of unknown type has this name read. */
  ofStatic(cls: ClassInfo, name: string): ts.Node[] {
    const { project, references } = this.symbols;
    const family = familyOf(cls).map(({ node }) => node);
    const handedOn = family.flatMap((it) => references.to(it).filter(isHandedOnClass));
    // What a test hands on stays in that test.
    const mayReach = (use: ts.Node): boolean =>
      handedOn.some((it) => !project.inTest(it) || it.getSourceFile() === use.getSourceFile());
    const onUnknown = this.unresolved(name).filter((use) => nameOf(objectOf(use)) === 'constructor' || mayReach(use));
    return [...family.flatMap((it) => this.picks().get(it) ?? []), ...onUnknown];
  }

  /** For `app.start = ...` and `Game.prototype.start = ...`. */
  private picksOfAssigned({ expression }: Access): readonly ts.Node[] {
    const owner = nameOf(expression) === 'prototype' ? objectOf(expression) : expression;
    const object = owner && this.objectBehind(owner);
    return (object && this.picks().get(object)) ?? [];
  }

  /** The reads of a name on an object whose type nothing declares. */
  private unresolved(name: string): readonly ts.Node[] {
    const { references, origins } = this.symbols;
    return (references.membersNamed(name).get(undefined) ?? []).filter((use) => {
      const object = objectOf(use);
      return object !== undefined && origins.declaredTypes.of(object) === undefined;
    });
  }

  private isOnComputedModule(use: ts.Node): boolean {
    const ends = this.symbols.values.trace(objectOf(use) ?? use).ends.map(nodeOf);
    return ends.some((end) => end && (isRequire(end) || isDynamicImport(end)));
  }

  /** An instance of a constructor function stands for that function, and `exports` for its file. */
  private objectBehind(expression: ts.Node): Origin | undefined {
    const { origins, values } = this.symbols;
    if (isModuleExports(expression) || nameOf(expression) === 'exports') return expression.getSourceFile();
    const value = nodeOf(values.constant(expression));
    const maker = value && ts.isNewExpression(value) ? nodeOf(origins.byName(value.expression)) : undefined;
    if (maker && ts.isFunctionDeclaration(maker)) return maker;
    return value && ts.isObjectLiteralExpression(value) ? value : origins.byName(expression);
  }
}

/** The variable, property or export that an object literal is the value of. */
function declarationHolding(object: ts.Node): ts.Node | undefined {
  const freezing = receiverOfArgument(object)?.call;
  const value = wrapped(freezing && thawed(freezing) === object ? freezing : object);
  const { parent } = value;
  return initializerOf(parent) === value && (!isAssignment(parent) || isExport(parent)) ? parent : undefined;
}

/** Reading a member, or taking the object apart, lets nothing else reach it. */
function isHandedOn(use: ts.Node): boolean {
  const { parent } = wrapped(use);
  const isTakenApart = ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name);
  return !accessOn(use) && !isTakenApart;
}

function isHandedOnClass(use: ts.Node): boolean {
  const { parent } = wrapped(use);
  const isBuilt = ts.isNewExpression(parent) && parent.expression === wrapped(use);
  return isHandedOn(use) && !isBuilt && !ts.isExpressionWithTypeArguments(parent);
}
