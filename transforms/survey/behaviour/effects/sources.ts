// Where an object may have come from, followed back through variables, parameters and registrations.
// Two expressions may be the same object when their sources meet.
import { ts } from '../../../compiler';
import { objectOf, thawed } from '../../../syntax/declarations';
import {
  accessOn,
  callOf,
  isAccess,
  isFunction,
  isInvocation,
  isPrimitive,
  isStatic,
  isThis,
  nameOf,
  returnsOf,
  wrapped,
} from '../../../syntax/nodes';
import { isShortCircuit, thisOwnerOf } from '../../../syntax/scopes';
import { memo } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import { isExternal, nodeOf } from '../../symbols/origins';
import { listVisitedBy } from '../../symbols/types';
import type { KnownCalls } from './known-calls';
import { COPYING } from './methods';

export interface Sources {
  /** The declarations that it passed through, the code that made it, and its classes and declared types. */
  nodes: Set<ts.Node>;
  /** Some path ends where we can't follow it. */
  isOpen: boolean;
  /** Some path ends in a package or in the host. */
  isForeign: boolean;
}

/** What the containers hand to the project's code. */
export interface Supplied {
  /** The values and classes that a lookup or an injected parameter may give. Absent for any other node. */
  valuesOf(node: ts.Node): readonly ts.Node[] | undefined;
  /** Whether a parameter is the object whose properties a container resolves by name. */
  isCradle(parameter: ts.Node): boolean;
}

// Enough for settings that pass through a few hands. A longer way counts as open.
const MAX_NODES = 48;

export class SourceFinder {
  readonly of = memo((start: ts.Node): Sources => {
    const sources: Sources = { nodes: new Set([thawed(start)]), isOpen: false, isForeign: false };
    for (const node of sources.nodes) {
      const before = sources.nodes.size < MAX_NODES ? this.stepBack(node, sources) : undefined;
      sources.isOpen ||= before === undefined;
      for (const source of [...(before ?? []), ...this.typesOf(node)]) sources.nodes.add(thawed(source));
    }
    return sources;
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly known: KnownCalls,
    private readonly supplied: Supplied,
  ) {}

  /** What comes before a node: nothing where the object is made, and undefined where we can't tell. */
  private stepBack(node: ts.Node, sources: Sources): readonly ts.Node[] | undefined {
    const { origins, values } = this.symbols;
    const supplied = this.supplied.valuesOf(node);
    if (supplied) {
      sources.isOpen = true;
      return supplied;
    }
    if (isPrimitive(node) || ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)) return [];
    if (ts.isRegularExpressionLiteral(node) || ts.isTemplateExpression(node) || ts.isEnumDeclaration(node)) return [];
    if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassLike(node)) return [];
    if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse];
    if (isShortCircuit(node)) return [node.left, node.right];
    if (isThis(node)) {
      sources.isOpen = true;
      return [thisOwnerOf(node)?.parent ?? []].flat();
    }
    if (isInvocation(node)) return this.resultOf(node, sources);
    if (ts.isElementAccessExpression(node) && nameOf(node) === undefined) return this.elementsOf(node.expression);
    if (ts.isIdentifier(node) || isAccess(node)) {
      const origin = origins.of(node);
      sources.isForeign ||= isExternal(origin);
      return nodeOf(origin) && [origin as ts.Node];
    }
    if (ts.isBindingElement(node)) {
      sources.isOpen = true;
      return [nodeOf(origins.of(node)) ?? []].flat();
    }
    const list = ts.isParameter(node) || ts.isVariableDeclaration(node) ? listVisitedBy(node) : undefined;
    if (list) return this.elementsOf(list);
    if (ts.isParameter(node)) {
      sources.isOpen ||= !this.areCallsKnown(node.parent);
      return [node.initializer ?? [], values.argumentsFor(node), values.assignedTo(node)].flat();
    }
    const given = values.assignedTo(node);
    return given.length > 0 ? given : undefined;
  }

  private resultOf(call: ts.CallExpression | ts.NewExpression, sources: Sources): readonly ts.Node[] | undefined {
    const { classes, origins, values } = this.symbols;
    const cls = ts.isNewExpression(call) ? classes.at(origins.of(call.expression)) : undefined;
    if (cls) return [cls.node];
    const row = this.known.of(call);
    if (row) return row.uses === 'changes-first' ? call.arguments?.slice(0, 1) : [];
    const callees = values.calleesOf(call);
    if (callees.length === 0 && isAccess(call.expression) && COPYING.has(nameOf(call.expression) ?? '')) return [];
    sources.isForeign ||= callees.length === 0 && this.known.externalAt(call.expression) !== undefined;
    return callees.length > 0 ? callees.flatMap(returnsOf) : undefined;
  }

  /** The elements of a list that is written out, with the variable that holds it. */
  private elementsOf(list: ts.Node): readonly ts.Node[] | undefined {
    const literal = nodeOf(this.symbols.values.constant(list));
    const isWrittenOut = literal && ts.isArrayLiteralExpression(literal);
    return isWrittenOut ? [list, ...literal.elements] : undefined;
  }

  /** The project's types that a node has: a declaration's annotation, and a class's parent. */
  private typesOf(node: ts.Node): ts.Node[] {
    const { origins } = this.symbols;
    if (ts.isClassLike(node)) return origins.lineageOf(node);
    const isTyped = ts.isParameter(node) || ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node);
    const type = isTyped && node.type && ts.isTypeReferenceNode(node.type) ? node.type : undefined;
    const declaration = type && nodeOf(origins.ofType(type.typeName));
    return declaration && this.symbols.project.owns(declaration) && !ts.isTypeParameterDeclaration(declaration)
      ? [declaration]
      : [];
  }

  /** Whether a function or a constructor is only ever called by its name. */
  private areCallsKnown(fn: ts.Node): boolean {
    const { references, classes } = this.symbols;
    if (ts.isConstructorDeclaration(fn)) {
      const isNewOrStatic = (use: ts.Node): boolean => {
        const { parent } = wrapped(use);
        return (ts.isNewExpression(parent) && parent.expression === wrapped(use)) || accessOn(use) !== undefined;
      };
      return classes.at(fn.parent)?.children.length === 0 && references.to(fn.parent).every(isNewOrStatic);
    }
    const isNamed = ts.isFunctionDeclaration(fn) || (isFunction(fn) && isStatic(fn));
    return isNamed && references.to(fn).every((use) => callOf(use) !== undefined);
  }
}

/** `a.b.c`, `a.b` and `a`. A deep merge into any of them may change the first. */
export function withHolders(object: ts.Node): ts.Node[] {
  const holder = isAccess(object) ? objectOf(object) : undefined;
  return holder && !isThis(holder) ? [object, ...withHolders(holder)] : [object];
}
