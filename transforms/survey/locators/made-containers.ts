// Says which container a call, a `new` or a property gives, and how it is related to others.
import { ts } from '../../compiler';
import { optionOf } from '../../containers/options';
import { ANY_EXPORT, entryAs, namesWithRole, type ContainerRole } from '../../containers/surface';
import { objectOf } from '../../syntax/declarations';
import {
  argumentsOf,
  callOf,
  isAccess,
  isInvocation,
  isPlainAssignment,
  isStatic,
  isThis,
  nameOf,
  stringOf,
  type Access,
  type Invocation,
} from '../../syntax/nodes';
import { thisOwnerOf } from '../../syntax/scopes';
import { entryOf, firstOf } from '../../util/collections';
import type { Symbols } from '../symbols';
import { foreignBaseOf } from '../symbols/classes';
import { isExternal, nodeOf, type External, type Origin } from '../symbols/origins';
import { servicesPropertyOf, type Container, type Locator } from './facts';
import type { Libraries, LibraryLocator } from './libraries';
import { KEEPS_A_SCOPE } from './library-names';

export class MadeContainers {
  /** For each name that containers are shared by, the first call that asks for it. */
  private readonly firstByName = new Map<string, ts.Node>();

  constructor(
    private readonly symbols: Symbols,
    private readonly libraries: Libraries,
  ) {}

  /** A library's one global container. */
  exportedAs(origin: External): Container | undefined {
    const { locator, is } = this.libraries.exportOf(origin) ?? {};
    const isRoot = is?.role === 'container' && is.isRoot && origin.path.slice(0, -1).join() === (is.staticOf ?? '');
    return locator && isRoot ? { locator, id: 'root' } : undefined;
  }

  returnedBy(call: Invocation): Container | undefined {
    const { symbols, libraries } = this;
    const callee = symbols.origins.of(call.expression);
    const subclass = symbols.classes.at(callee);
    const base = subclass && foreignBaseOf(subclass);
    const exported = libraries.exportOf(base ? symbols.origins.of(base) : callee);
    const isMethod =
      isExternal(callee) && callee.path.length > 1 && entryOf(exported?.locator.library.adapter.exports, ANY_EXPORT);
    if (exported?.is.role === 'container' && exported.is.isMaker && !isMethod) {
      const creation = argumentsOf(call).length === 0 ? (subclass?.superCall ?? call) : call;
      const parents = this.parentsGivenTo(call, creation, exported.locator);
      return {
        locator: exported.locator,
        id: this.identityOf(call, exported.locator, exported.is),
        creation,
        isChild: parents.length > 0,
        parent: parents.length === 1 ? libraries.containerOf(parents[0]) : undefined,
      };
    }
    const [token] = argumentsOf(call);
    const isInjected = token && exported?.is.role === 'inject-function';
    return isInjected ? libraries.ofType(symbols.origins.of(token)) : this.returnedByMember(call);
  }

  readBy(access: Access): Container | undefined {
    // A factory's context holds the container that is resolving.
    const context = nameOf(access) === 'container' ? this.libraries.containerOf(access.expression) : undefined;
    const resolving = context && servicesPropertyOf(context.locator) !== 'container' ? context : undefined;
    return resolving ?? this.parentReadBy(access) ?? this.scopeKeptAs(nameOf(access));
  }

  /** `this`, in a class of the project's that extends a container. */
  meantByThis(self: ts.Node): Container | undefined {
    const { classes, origins, references } = this.symbols;
    const member = thisOwnerOf(self);
    const cls = member && !isStatic(member) ? classes.at(member.parent) : undefined;
    const base = cls && foreignBaseOf(cls);
    const typed = base && this.libraries.ofType(origins.of(base));
    if (!cls || !typed) return undefined;
    typed.locator.implementation.add(cls.node);
    const [only, ...others] = references
      .to(cls.node)
      .map(({ parent }) => parent)
      .filter(ts.isNewExpression);
    return only && others.length === 0 && cls.children.length === 0 ? this.returnedBy(only) : typed;
  }

  /** The container that is passed for a parameter which its function makes a child. Its type alone would not say so. */
  adoptedAs(end: Origin): Container | undefined {
    const { symbols, libraries } = this;
    const parameter = nodeOf(end);
    if (!parameter || !ts.isParameter(parameter) || !ts.isIdentifier(parameter.name)) return undefined;
    const writes = libraries.locators
      .flatMap(({ library }) => namesWithRole(library.adapter.members, 'parent'))
      .flatMap((name) => symbols.references.writesNamed(name));
    const isAdopted = writes.some((use) => isAccess(use) && symbols.origins.byName(use.expression) === parameter);
    return firstOf(isAdopted ? symbols.values.argumentsFor(parameter) : [], (it) => libraries.containerOf(it));
  }

  /** The calls that make a container of this library the global one. */
  callsMakingRoot({ library }: Locator): ts.CallExpression[] {
    return namesWithRole(library?.adapter.members, 'makes-root')
      .flatMap((name) => this.symbols.index.usesOf(name))
      .flatMap((use) => callOf(use) ?? []);
  }

  private returnedByMember(call: Invocation): Container | undefined {
    const parent = isAccess(call.expression) ? this.libraries.containerOf(call.expression.expression) : undefined;
    const adapter = parent?.locator.library?.adapter;
    const member = entryOf(adapter?.members, nameOf(call.expression));
    if (parent && member?.role === 'child') {
      // Options that a child is given take the place of its parent's.
      const hasOptions = argumentsOf(call).length > 0 && adapter?.settings?.container;
      return { ...parent, id: call, isChild: true, parent, creation: hasOptions ? call : parent.creation };
    }
    const returnsItself =
      member?.role === 'makes-root' ||
      member?.role === 'snapshot' ||
      (member?.role === 'registration' && !member.startsChain);
    return returnsItself ? parent : undefined;
  }

  private identityOf(call: Invocation, locator: Locator, { sharesByName }: ContainerRole): Container['id'] {
    const { values } = this.symbols;
    const madeRoot = this.callsMakingRoot(locator).flatMap(({ expression }) => objectOf(expression) ?? []);
    if (madeRoot.some((receiver) => values.trace(receiver).ends.includes(call))) return 'root';

    const [given] = sharesByName && ts.isCallExpression(call) ? call.arguments : [];
    const name = given && stringOf(nodeOf(values.constant(given)));
    if (name === undefined) return call;
    const first = this.firstByName.get(name) ?? call;
    this.firstByName.set(name, first);
    return first;
  }

  /** What a new container is given as its parent, as an option or by `child.parent = parent`. */
  private parentsGivenTo(call: Invocation, creation: Invocation, locator: LibraryLocator): ts.Node[] {
    const { references, values } = this.symbols;
    const { adapter, reader } = locator.library;
    const mayBeIt = (node: ts.Node): boolean => values.trace(node).ends.includes(call);
    const isUntraced = (node: ts.Node): boolean =>
      values.trace(node).ends.every((end) => !isExternal(end) && !isInvocation(end));
    // A child that we can't trace to its creation may be any container but that parent.
    const adopts = (child: ts.Node, parent: ts.Node): boolean =>
      mayBeIt(child) ||
      (isUntraced(child) && !mayBeIt(parent) && this.libraries.containerOf(parent)?.locator === locator);

    return namesWithRole(adapter.members, 'parent').flatMap((name) => {
      const assigned = references.writesNamed(name).flatMap((use) => {
        const { parent: write } = use;
        return isAccess(use) && isPlainAssignment(write) && adopts(use.expression, write.right) ? [write.right] : [];
      });
      return [optionOf(argumentsOf(creation)[0], name, reader) ?? [], assigned].flat();
    });
  }

  /** `child.parent` */
  private parentReadBy(access: Access): Container | undefined {
    const isParent = ({ library }: Locator): boolean =>
      Boolean(entryAs(library?.adapter.members, nameOf(access), 'parent'));
    const child = this.libraries.locators.some(isParent) ? this.libraries.containerOf(access.expression) : undefined;
    return child && isParent(child.locator) ? (child.parent ?? { locator: child.locator }) : undefined;
  }

  /** A child container that some code keeps under this name, as on a request. */
  private scopeKeptAs(name: string | undefined): Container | undefined {
    const writes = name !== undefined && KEEPS_A_SCOPE.test(name) ? this.symbols.references.writesNamed(name) : [];
    const values = writes.flatMap(({ parent }) =>
      isPlainAssignment(parent) && !isThis(objectOf(parent.left) ?? parent) ? [parent.right] : [],
    );
    return values.map((value) => this.libraries.containerOf(value)).find((it) => it?.isChild);
  }
}
