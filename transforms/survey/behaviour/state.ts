// Whether one lookup of a transient can be told from the next, because each instance keeps something of its own:
//   class Basket { private readonly items: Item[] = []; }
//   container.resolve(Basket).add(item);
//   container.resolve(Basket).total();
import { ts } from '../../compiler';
import {
  accessOn,
  argumentsOf,
  callOf,
  decoratorsOf,
  findFirst,
  FunctionNode,
  hasModifier,
  isAccess,
  isAssignment,
  isFunction,
  isFunctionValue,
  isParameterProperty,
  isPrimitive,
  isStatic,
  isThis,
  nameOf,
  returnsOf,
  soleReturnOf,
  unwrap,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { isInType, scopeOf, usesOfThis } from '../../syntax/scopes';
import { firstOf, memo } from '../../util/collections';
import { foldReachable } from '../../util/graphs';
import type { Building } from '../building';
import type { Locators } from '../locators';
import { lifetimeOf, type Lookup, type Token } from '../locators/facts';
import type { Symbols } from '../symbols';
import { instanceFieldsOf, type ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { initializerOf } from '../../syntax/declarations';
import { isConstantTable } from './constants';
import { replacingDecoratorOf } from './decorators';
import { isPrimitiveValue } from './effects/primitives';
import type { ServiceGraph } from './service-graph';

type Holder = Token | ClassInfo;

interface Contents {
  /** Where it keeps state of its own. */
  state?: ts.Node;
  /** What it holds on to, which may have state in turn. */
  holds: Holder[];
}

const DISPOSAL = /^(dispose|close|destroy|release|onModuleDestroy|ngOnDestroy)$/;

export class State {
  private readonly lookupAt: ReadonlyMap<ts.Node, Lookup>;
  private readonly contentsOf = memo((holder: Holder): Contents =>
    holder.kind === 'token' ? this.ofToken(holder) : this.ofClass(holder),
  );

  /** Where a token's fresh instance keeps state, itself or in the transients that it holds. */
  readonly of = foldReachable<Holder, ts.Node | undefined>(
    (it) => this.contentsOf(it).holds,
    (it) => this.contentsOf(it).state,
    (a, b) => a ?? b,
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly locators: Locators,
    private readonly building: Building,
    private readonly graph: ServiceGraph,
  ) {
    this.lookupAt = new Map(locators.lookups.map((lookup) => [lookup.node, lookup]));
  }

  private ofToken(token: Token): Contents {
    const contents: Contents = { holds: this.graph.isAutomatic(token) ? [token.cls!] : [] };
    for (const registration of this.graph.providersOf(token)) {
      const isShared =
        lifetimeOf(registration) !== 'transient' &&
        (registration.provides !== 'alias' || registration.lifetime !== undefined);
      const factory = this.graph.factoryOf(registration);
      const target =
        registration.provides === 'alias'
          ? this.locators.tokens.of(token.locator, registration.value)
          : registration.cls;
      if (isShared) continue;
      if (target) contents.holds.push(target);
      else if (factory)
        for (const result of returnsOf(factory)) {
          if (!this.isOnlyFunctions(result, factory)) this.hold(result, contents);
        }
      else contents.state ??= registration.node;
    }
    return contents;
  }

  private ofClass(cls: ClassInfo): Contents {
    const { references, origins, project } = this.symbols;
    const injected = (this.building.injectedInto.get(cls) ?? []).flatMap(({ token }) => token ?? []);
    const members = cls.node.members.filter((member) => !isStatic(member));
    const contents: Contents = {
      holds: [...(cls.parent ? [cls.parent] : []), ...injected],
      state:
        cls.foreignBase ??
        members.find(ts.isIndexSignatureDeclaration) ??
        replacingDecoratorOf(this.symbols, cls) ??
        this.foreignDecoratorOn(members),
    };
    for (const { initializer } of [...instanceFieldsOf(cls), ...(cls.ctor?.parameters ?? [])])
      if (initializer) this.hold(initializer, contents);
    for (const argument of cls.superCall?.arguments ?? [])
      if (!ts.isSpreadElement(argument)) this.hold(argument, contents);

    for (const use of members.flatMap(usesOfThis).filter((it) => isThis(it) && !isInType(it))) {
      const access = accessOn(use);
      const write = access && writeTo(access);
      // An instance that is handed out can be told from another.
      if (!access)
        contents.state ??=
          ts.isReturnStatement(use.parent) || nameOf((use.parent as ts.CallExpression).expression) === 'bind'
            ? undefined
            : use;
      else if (write && isAssignment(write) && ts.isConstructorDeclaration(scopeOf(use)))
        this.hold(write.right, contents);
      else if (write) contents.state ??= write;
    }
    const fields = [
      ...instanceFieldsOf(cls),
      ...(cls.ctor?.parameters.filter(isParameterProperty) ?? []),
      ...this.symbols.origins.membersOf(cls.node).assigned.values(),
    ];
    // A test may stub a method, and its writes to untyped objects are mostly to its own.
    const isWrittenBy = (field: ts.Node, use: ts.Node): boolean =>
      ts.isMethodDeclaration(field)
        ? !project.inTest(use) && origins.of(use) === field
        : (origins.of(use) ?? (project.inTest(use) ? undefined : field)) === field;
    const writtenFromOutside = (field: ts.Node): ts.Node | undefined =>
      references
        .writesNamed(nameOf(field) ?? '')
        .find((use) => isAccess(use) && !isThis(use.expression) && isWrittenBy(field, use));
    // Any code can write to a public field, in ways that no search by name would find.
    const isOpenData = (field: ts.Node): boolean => {
      const isHidden =
        ts.getCombinedModifierFlags(field as ts.Declaration) &
          (ts.ModifierFlags.NonPublicAccessibilityModifier | ts.ModifierFlags.Readonly) ||
        /^[#_]/.test(nameOf(field) ?? '');
      return (
        !isHidden &&
        !ts.isParameter(field) &&
        decoratorsOf(field).length === 0 &&
        this.symbols.values.assignedTo(field).every(isPrimitive)
      );
    };
    contents.state ??=
      fields.find(isOpenData) ??
      firstOf([...fields, ...members.filter(ts.isMethodDeclaration)], writtenFromOutside) ??
      members.find((member) => DISPOSAL.test(nameOf(member) ?? '') || /dispose/i.test(member.name?.getText() ?? ''));
    return contents;
  }

  /** An object of functions has nothing to remember in, if they use neither `this` nor their factory's variables. */
  private isOnlyFunctions(result: ts.Expression, factory: FunctionNode): boolean {
    const literal = unwrap(result);
    const isFree = (fn: ts.Node): boolean => isFunction(fn) && !findFirst(fn, isThis);
    return (
      factory.parameters.length === 0 &&
      soleReturnOf(factory) === result &&
      ts.isObjectLiteralExpression(literal) &&
      literal.properties.length > 0 &&
      literal.properties.every((it) => isFree(initializerOf(it) ?? it))
    );
  }

  /** A decorator such as `@memoize` or `@debounce` keeps state for each instance. */
  private foreignDecoratorOn(members: readonly ts.Node[]): ts.Node | undefined {
    return firstOf(members, (member) =>
      decoratorsOf(member).find(
        (decorator) => !this.building.decoratorsOf(member).some(({ node }) => node === decorator),
      ),
    );
  }

  /** Adds a value that an instance keeps. */
  private hold(expression: ts.Expression, contents: Contents): void {
    const { origins, classes } = this.symbols;
    const value = unwrap(expression);
    const lookup = this.lookupAt.get(value);
    const made = ts.isNewExpression(value) ? classes.at(origins.of(value.expression)) : undefined;
    if (lookup?.token && lookup.kind !== 'all') contents.holds.push(lookup.token);
    else if (made) {
      contents.holds.push(made);
      for (const argument of argumentsOf(value as ts.NewExpression)) this.hold(argument, contents);
    } else if (isAccess(value) && !isThis(value.expression)) this.hold(value.expression, contents);
    else if (!this.isInert(value)) contents.state ??= value;
  }

  private isInert(value: ts.Node): boolean {
    if (isAccess(value) || isPrimitiveValue(this.symbols, value)) return true;
    if (ts.isRegularExpressionLiteral(value)) return !/[gy]\w*$/.test(value.text.slice(value.text.lastIndexOf('/')));
    if (ts.isNewExpression(value)) return value.expression.getText().startsWith('Intl.');
    const { parent: field } = wrapped(value);
    if (
      ts.isPropertyDeclaration(field) &&
      hasModifier(field, ts.SyntaxKind.PrivateKeyword) &&
      isConstantTable(this.symbols, field)
    )
      return true;
    // A closure made in a field can keep nothing but `this`; one made in a constructor or a factory can keep their variables.
    if (isFunctionValue(value))
      return (
        ts.isPropertyDeclaration(value.parent) ||
        (value.parameters.length === 0 && this.lookupAt.has(unwrap(value.body)))
      );
    if (ts.isCallExpression(value)) return nameOf(value.expression) === 'bind' && callOf(value.expression) === value;
    const declaration = ts.isIdentifier(value) ? nodeOf(this.symbols.origins.byName(value)) : undefined;
    if (!declaration) return ts.isIdentifier(value);
    const parameter = ts.isBindingElement(declaration) ? declaration.parent.parent : declaration;
    return (
      (ts.isParameter(parameter) &&
        (!parameter.initializer || this.lookupAt.has(parameter.initializer) || isPrimitive(parameter.initializer))) ||
      !isFunction(scopeOf(declaration))
    );
  }
}
