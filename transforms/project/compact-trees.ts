import { compileFunction } from 'node:vm';
import { ts } from '../compiler';

/*
 * The compiler gives every node and symbol room for all that any of them may need, emitting included.
 * These read the same and take about 60% of the memory. They are in force only while we parse and bind.
 */

type Constructor = new (kind: number, ...rest: never[]) => object;
type Allocator = Record<`get${'Node' | 'Token' | 'Identifier' | 'Symbol'}Constructor`, () => Constructor>;

interface Internals {
  objectAllocator: Allocator;
  setObjectAllocator(allocator: Partial<Allocator>): void;
  bindSourceFile(file: ts.SourceFile, options: ts.CompilerOptions): void;
  TransformFlags: { ContainsPossibleTopLevelAwait: number };
}

interface Container {
  locals?: Map<string, ts.Symbol>;
  nextContainer?: Container;
}

const compiler = ts as unknown as Internals;
const stock: Allocator = { ...compiler.objectAllocator };
const { SyntaxKind: Kind } = ts;

/** The parser blanks these on every node that may have them, and few do. */
const RARE_FIELDS = [
  'asteriskToken',
  'dotDotDotToken',
  'exclamationToken',
  'hasExtendedUnicodeEscape',
  'jsDoc',
  'localSymbol',
  'questionDotToken',
  'returnFlowNode',
  'singleQuote',
  'typeArguments',
  'typeParameters',
];

/** These declare something only in odd JavaScript, such as `exports.a = 1`. */
const SELDOM_DECLARING: ReadonlySet<ts.SyntaxKind> = new Set([
  Kind.Identifier,
  Kind.StringLiteral,
  Kind.NumericLiteral,
  Kind.PropertyAccessExpression,
  Kind.ElementAccessExpression,
  Kind.CallExpression,
  Kind.BinaryExpression,
]);

const NO_EXPORTS = new Map();

/** A field that takes room in a node only once it is given a value that is worth keeping. */
function sparseField<T>(name: string, blank: T, isWorthKeeping: (value: T) => boolean): PropertyDescriptor {
  return {
    get: () => blank,
    set(this: object, value: T) {
      if (isWorthKeeping(value))
        Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
  };
}

const isSet = (value: unknown): boolean => value !== undefined;
const { ContainsPossibleTopLevelAwait } = compiler.TransformFlags;
const SYMBOL_FIELD = sparseField('symbol', undefined, isSet);
const SPARSE_FIELDS: PropertyDescriptorMap = {
  ...Object.fromEntries(RARE_FIELDS.map((name) => [name, sparseField(name, undefined, isSet)])),
  // The other flags are for emitting.
  transformFlags: sparseField<number>('transformFlags', 0, (flags) => (flags & ContainsPossibleTopLevelAwait) !== 0),
};

/** V8 sizes objects by their constructor and tunes code by its text, so each kind has its own of both. */
function constructorFor(base: Constructor, kind: ts.SyntaxKind): Constructor {
  const probe = { kind } as ts.Node;
  const cache = ts.canHaveModifiers(probe) || ts.isVariableDeclaration(probe) ? 'this.modifierFlagsCache = 0' : '';
  const body = `this.pos = pos; this.end = end; this.flags = 0; this.parent = undefined; ${cache} // ${kind}`;
  const made = compileFunction(body, ['kind', 'pos', 'end']);
  const fields = SELDOM_DECLARING.has(kind) ? { ...SPARSE_FIELDS, symbol: SYMBOL_FIELD } : SPARSE_FIELDS;
  made.prototype = Object.create(base.prototype as object, {
    ...fields,
    kind: { value: kind, writable: true },
  }) as object;
  return made as unknown as Constructor;
}

function constructorByKind(base: Constructor): Constructor {
  const made = Array.from<Constructor | undefined>({ length: Kind.Count });
  return function (kind: ts.SyntaxKind, pos: never, end: never): object {
    return new (made[kind] ??= constructorFor(base, kind))(kind, pos, end);
  } as unknown as Constructor;
}

function CompactSymbol(this: Record<string, unknown>, flags: ts.SymbolFlags, name: string): void {
  this.flags = flags;
  this.escapedName = name;
  this.declarations = undefined;
  this.valueDeclaration = undefined;
  this.id = 0;
  this.parent = undefined;
  this.members = undefined;
  this.exports = undefined;
}
CompactSymbol.prototype = stock.getSymbolConstructor().prototype as object;

const [CompactNode, CompactToken] = [stock.getNodeConstructor(), stock.getTokenConstructor()].map(constructorByKind);
const CompactIdentifier = constructorFor(stock.getIdentifierConstructor(), Kind.Identifier);
const compact: Allocator = {
  getNodeConstructor: () => CompactNode,
  getTokenConstructor: () => CompactToken,
  getIdentifierConstructor: () => CompactIdentifier,
  getSymbolConstructor: () => CompactSymbol as unknown as Constructor,
};

/** Runs a parse or a bind. Anyone else who uses the same compiler keeps its own objects. */
export function compactly<T>(build: () => T): T {
  compiler.setObjectAllocator(compact);
  try {
    return build();
  } finally {
    compiler.setObjectAllocator(stock);
  }
}

/** The binder gives each variable a table of exports, which stays empty unless properties are assigned to it. */
export function bindCompactly(file: ts.SourceFile, options: ts.CompilerOptions): void {
  compactly(() => compiler.bindSourceFile(file, options));
  // A function type in a JSDoc `@typedef` is bound twice, which can close the chain into a ring.
  const seen = new Set<Container>();
  for (let scope = (file as Container).nextContainer; scope && !seen.has(scope); scope = scope.nextContainer) {
    seen.add(scope);
    for (const symbol of scope.locals?.values() ?? [])
      if (symbol.flags & ts.SymbolFlags.Variable && symbol.exports?.size === 0) symbol.exports = NO_EXPORTS;
  }
}
