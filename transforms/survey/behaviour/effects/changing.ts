// Whether a read may give another answer at another time. Unless something shows that it can't, it may:
//   constructor({ host }: Settings) { this.base = host; }
//   ...
//   Object.assign(settings, loaded);
import { isBuiltin } from 'node:module';
import { ts } from '../../../compiler';
import { baseOf, initializerOf, objectOf, thawed } from '../../../syntax/declarations';
import {
  decoratorsOf,
  hasModifier,
  isAccess,
  isFunction,
  isInvocation,
  isParameterProperty,
  isThis,
  nameOf,
  receiverOfArgument,
  rootOf,
  stringOf,
  unwrap,
} from '../../../syntax/nodes';
import { scopeOf, thisOwnerOf } from '../../../syntax/scopes';
import { groupBy, lazy, memo } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import { kinOf } from '../../symbols/classes';
import { GLOBAL, isExternal, nodeOf, type External } from '../../symbols/origins';
import { isOnlyRead, isRead } from '../constants';
import { BlindWrites } from './blind-writes';
import { harmlessCallOf, isFixedValue, spellingOf } from './harmless-calls';
import type { KnownCalls } from './known-calls';
import { isPrimitiveValue } from './primitives';
import { SourceFinder, withHolders, type Sources, type Supplied } from './sources';

/** Globals that are always there and always the same, though what they hold may change. Any other may be the host's state. */
const LASTING_GLOBALS: ReadonlySet<string> = new Set(
  (
    'undefined NaN Infinity arguments process __dirname __filename Function Boolean BigInt Proxy Buffer fetch ' +
    'setTimeout clearTimeout setInterval clearInterval queueMicrotask'
  ).split(' '),
);

/** Globals whose members are fixed too, by the language or by the module system. */
const FIXED_GLOBALS: ReadonlySet<string> = new Set(
  'Math Number Symbol JSON Object Array String Promise Date Error Intl Reflect console module exports require'.split(
    ' ',
  ),
);

/** Properties that say what an object is. */
const IDENTITY: ReadonlySet<string> = new Set(['prototype', 'constructor']);

export class Changing {
  private readonly sources: SourceFinder;
  private readonly blindWrites: BlindWrites;

  private readonly getters = lazy(() =>
    groupBy(
      this.symbols.index.classes.flatMap((cls) =>
        cls.members.filter(ts.isGetAccessor).map((getter) => ({ cls, getter })),
      ),
      ({ getter }) => nameOf(getter),
    ),
  );

  /** The writes to properties of a name, but for those with which a constructor fills its own object. */
  private readonly laterWrites = memo((name: string) =>
    this.symbols.references
      .writesNamed(name)
      .filter(isAccess)
      .filter((use) => !(isThis(use.expression) && ts.isConstructorDeclaration(scopeOf(use)))),
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly known: KnownCalls,
    supplied: Supplied,
  ) {
    this.sources = new SourceFinder(symbols, known, supplied);
    this.blindWrites = new BlindWrites(symbols, known, this.sources);
  }

  /** A global, or something that a package holds. `read` is the name or the property access that reads it. */
  external(value: External, read: ts.Expression): boolean {
    const { references, project } = this.symbols;
    const [first = '', last = '', holder = ''] = [value.path.at(0), value.path.at(-1), value.path.at(-2)];
    if (references.writesTo(value).some((write) => value.path.length > 1 || !project.inTest(write))) return true;
    if (harmlessCallOf(value)) return false;
    if (isFixedValue(value)) return this.isRedefined(value);
    if (spellingOf(value).startsWith(`${GLOBAL} process.`)) return true;
    if (value.module === GLOBAL)
      return !FIXED_GLOBALS.has(first) && !(value.path.length === 1 && LASTING_GLOBALS.has(first));
    // A package's types are not loaded, so only spelling tells `Level.Debug` and `transports.File` from `env.HOME`.
    const isConstant = /^[A-Z]/.test(last) && (/[a-z]/.test(last) || /^([A-Z]|constants$|$)/.test(holder));
    return !isConstant && (value.path.length > 1 || this.isOfDefaultExport(value, read));
  }

  /** As in `Object.defineProperty(process, 'platform', ...)`. */
  private isRedefined({ module, path }: External): boolean {
    const { references, origins, project } = this.symbols;
    return references
      .to(origins.external(module, path.slice(0, -1)))
      .some((use) => !project.inTest(use) && stringOf(receiverOfArgument(use)?.call.arguments?.[1]) === path.at(-1));
  }

  /** A named export is fixed, but a default one is often an object with state, as in `i18next.language`. */
  private isOfDefaultExport({ module }: External, read: ts.Expression): boolean {
    const root = rootOf(read);
    const imported = root !== read && ts.isIdentifier(root) ? this.symbols.origins.localDeclarationOf(root) : undefined;
    return imported !== undefined && !ts.isNamespaceImport(imported) && !isBuiltin(module) && !module.endsWith('.json');
  }

  environment(names: readonly string[]): boolean {
    return names.some((name) => this.laterWrites(name).some((it) => nameOf(it.expression) === 'env'));
  }

  variable(declaration: ts.Node): boolean {
    const isVariable =
      ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration) || ts.isParameter(declaration);
    return isVariable && !this.symbols.values.isFixed(declaration);
  }

  /** `read` is `object.name` or an element of a pattern. `object` is an expression, or the declaration with that pattern. */
  property(read: ts.Node, object: ts.Node, name: string): boolean {
    const found = nodeOf(this.symbols.origins.of(read));
    const property = found && this.symbols.project.owns(found) ? found : undefined;
    if (property && (ts.isEnumMember(property) || ts.isClassLike(property) || ts.isEnumDeclaration(property)))
      return false;
    if (property && ts.isVariableDeclaration(property)) return this.variable(property);
    if (IDENTITY.has(name) || (name === 'name' && this.isClass(object))) return false;
    if (!property && (name === 'length' || name === 'size')) return this.contents(object);
    if (this.laterWrites(name).some((write) => this.mayHit(write, property))) return true;
    if (property && isFunction(property)) return false;
    if ((!property || ts.isTypeElement(property)) && this.mayBeGetter(name, property)) return true;
    // A library may fill a field that it decorates.
    if (property && ts.isPropertyDeclaration(property) && decoratorsOf(property).length > 0) return true;
    return this.mayBeWrittenBlindly(object, property);
  }

  private mayBeWrittenBlindly(object: ts.Node, property: ts.Node | undefined): boolean {
    const sources = this.sources.of(object);
    if (withHolders(object).some((it) => this.blindWrites.reach(this.sources.of(it)))) return true;
    const isOfClass = property !== undefined && (ts.isClassElement(property) || isParameterProperty(property));
    if (!isOfClass && this.isHandedToLibrary(sources)) return true;
    if (property && isGuarded(property)) return false;
    if (sources.isForeign || (!property && !this.isProjectsOwn(sources))) return true;
    return !this.isSealed(sources) && this.blindWrites.mayHitAnything();
  }

  /** What a list, a map or an object holds. */
  contents(collection: ts.Node): boolean {
    return !this.isStillCollection(collection) && !isPrimitiveValue(this.symbols, collection);
  }

  /** Whether it is a literal or a built-in collection, which no code changes once it is made. */
  isStillCollection(collection: ts.Node): boolean {
    const sources = this.sources.of(collection);
    return this.isSealed(sources) && !this.blindWrites.reach(sources) && ![...sources.nodes].some(ts.isClassLike);
  }

  /** Whether we know every holder of an object, and none lets it go to code that could change it. */
  private isSealed({ nodes, isOpen, isForeign }: Sources): boolean {
    const holds = (node: ts.Node): boolean => initializerOf(node) !== undefined || ts.isVariableDeclaration(node);
    const isSafe = (node: ts.Node): boolean => {
      if (isAccess(node)) return this.isSafeHolder(node);
      if (ts.isParameter(node)) return !isParameterProperty(node);
      return !holds(node) || isFrozen(node) || isOnlyRead(this.symbols, node);
    };
    return !isOpen && !isForeign && [...nodes].every(isSafe);
  }

  /** In `CONFIG.hosts`, code that gets `CONFIG` gets the hosts too. */
  private isSafeHolder(access: ts.Node): boolean {
    const object = objectOf(access);
    const holder = object && nodeOf(this.symbols.origins.byName(object));
    if (!object || isThis(object) || (holder && (ts.isSourceFile(holder) || ts.isClassLike(holder)))) return true;
    return holder !== undefined && (isFrozen(holder) || isOnlyRead(this.symbols, holder));
  }

  private isHandedToLibrary({ nodes }: Sources): boolean {
    const isGivenAway = (use: ts.Node): boolean => {
      const call = receiverOfArgument(use)?.call;
      return call !== undefined && this.known.mayChangeArguments(call) && !isRead(this.symbols, use);
    };
    return [...nodes].some((it) => ts.isVariableDeclaration(it) && this.symbols.references.to(it).some(isGivenAway));
  }

  /** `this.name = ...` in one class can't change a member of an unrelated one, or of an object literal. */
  private mayHit(write: ts.PropertyAccessExpression | ts.ElementAccessExpression, property?: ts.Node): boolean {
    const { classes, origins, project } = this.symbols;
    // Tests fill many loose objects, whose keys are often those of a class.
    if (property && project.inTest(write) && ts.findAncestor(property, ts.isClassLike))
      return origins.of(write) === property;
    const writer = isThis(write.expression) ? classes.at(thisOwnerOf(write)?.parent) : undefined;
    if (!writer || !property || ts.isTypeElement(property)) return true;
    const owner = ts.findAncestor(property, ts.isClassLike);
    return kinOf(writer).some(({ node }) => node === owner);
  }

  private mayBeGetter(name: string, signature: ts.Node | undefined): boolean {
    const { index, origins } = this.symbols;
    if (index.propertiesNamed(name).some(ts.isGetAccessor)) return true;
    const owners = this.getters().get(name) ?? [];
    if (!signature || !ts.isInterfaceDeclaration(signature.parent)) return owners.length > 0;
    // A class with that getter can stand behind the interface only if it has the interface's other members too.
    const required = signature.parent.members.filter((it) => !it.questionToken).flatMap((it) => nameOf(it) ?? []);
    return owners.some(({ cls }) => required.every((it) => origins.instanceMember(cls, it)));
  }

  /** With no type to go by: whether the object is a literal or an instance of the project's, and never a library's. */
  private isProjectsOwn({ nodes }: Sources): boolean {
    const isMadeByLibrary = (it: ts.Node): boolean => isInvocation(it) && this.known.of(it)?.isFresh === true;
    const isMadeHere = (it: ts.Node): boolean =>
      ts.isObjectLiteralExpression(it) ||
      (ts.isClassLike(it) && !baseOf(this.symbols.origins.lineageOf(it).at(-1) ?? it));
    return [...nodes].some(isMadeHere) && ![...nodes].some(isMadeByLibrary);
  }

  private isClass(object: ts.Node): boolean {
    const origin = ts.isIdentifier(object) ? this.symbols.origins.byName(object) : undefined;
    if (origin && !isExternal(origin)) return ts.isClassLike(origin) || isFunction(origin);
    return ts.isMetaProperty(object) || (isAccess(object) && nameOf(object) === 'constructor');
  }
}

/** The compiler, or the run time, keeps ordinary code from changing it. */
function isGuarded(property: ts.Node): boolean {
  const modifiers = [ts.SyntaxKind.ReadonlyKeyword, ts.SyntaxKind.PrivateKeyword, ts.SyntaxKind.ProtectedKeyword];
  if (modifiers.some((it) => hasModifier(property, it)) || nameOf(property)?.startsWith('#')) return true;
  const holder =
    ts.isObjectLiteralExpression(property.parent) && ts.findAncestor(property.parent, ts.isVariableDeclaration);
  return holder ? isFrozen(holder) : false;
}

/** `as const`, `Object.freeze(...)`, or a type that has no way to change it. */
function isFrozen(declaration: ts.Node): boolean {
  const value = initializerOf(declaration);
  if (!value) return false;
  const inner = ts.isSatisfiesExpression(value) ? value.expression : value;
  if (ts.isAsExpression(inner) && ts.isConstTypeReference(inner.type)) return true;
  if (thawed(value) !== unwrap(value)) return !ts.isNewExpression(thawed(value));
  const type =
    ts.isVariableDeclaration(declaration) || ts.isPropertyDeclaration(declaration) ? declaration.type : undefined;
  if (type && ts.isTypeOperatorNode(type)) return type.operator === ts.SyntaxKind.ReadonlyKeyword;
  return type !== undefined && ts.isTypeReferenceNode(type) && /^Readonly/.test(nameOf(type.typeName) ?? '');
}
