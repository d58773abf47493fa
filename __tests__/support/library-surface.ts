// Reads what an installed library declares in public, to compare it with an adapter's lists.
import path from 'node:path';
import { ts } from 'ts-morph';

const OPTIONS: ts.CompilerOptions = {
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ['lib.es2020.d.ts'],
  types: [],
};

export interface LibrarySurface {
  /** The exports that exist at run time. */
  exports(): string[];
  /** The public members of these exported types, such as `Container` or `interfaces.ContainerOptions`. */
  membersOf(...types: string[]): string[];
  /** The public static members of an exported class. */
  staticsOf(cls: string): string[];
}

/** `installedAs` is the folder in node_modules, or a file of declarations inside it. */
export function surfaceOf(installedAs: string): LibrarySurface {
  const importer = path.join(__dirname, 'importer.ts');
  const entry = ts.resolveModuleName(installedAs, importer, OPTIONS, ts.sys).resolvedModule;
  if (!entry) throw new Error(`${installedAs} is not installed`);
  // Node's own types, which some libraries refer to, take seconds to parse and add no name.
  const host = ts.createCompilerHost(OPTIONS);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => (name.includes('/@types/node/') ? undefined : getSourceFile(name, ...rest));
  const program = ts.createProgram([entry.resolvedFileName], OPTIONS, host);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry.resolvedFileName)!)!;
  const target = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

  const find = (name: string): ts.Symbol =>
    name.split('.').reduce((holder, part) => {
      const found = holder.exports?.get(part as ts.__String) ?? checker.tryGetMemberInModuleExports(part, holder);
      if (!found) throw new Error(`${installedAs} does not export ${name}`);
      return target(found);
    }, module);

  const publicMembers = (type: ts.Type): string[] =>
    (type.isUnion() ? type.types : [type])
      .flatMap((member) => member.getProperties())
      .filter(isPublic)
      .map(({ name }) => name);

  return {
    exports: () =>
      checker
        .getExportsOfModule(module)
        .filter((symbol) => target(symbol).flags & ts.SymbolFlags.Value && isPublic(symbol))
        .map(({ name }) => name),
    membersOf: (...types) => types.flatMap((name) => publicMembers(checker.getDeclaredTypeOfSymbol(find(name)))),
    staticsOf: (cls) => publicMembers(checker.getTypeOfSymbol(find(cls))),
  };
}

function isPublic({ name, valueDeclaration }: ts.Symbol): boolean {
  const flags = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
  const isInternal = /^(_|#|ɵ|prototype$)/.test(name);
  return !isInternal && !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier);
}

/** The names that a table lacks. There must be some names, or the comparison would show nothing. */
export function unlisted(names: readonly string[], table: object | undefined): string[] {
  if (names.length === 0) throw new Error('The library declares nothing here');
  return [...new Set(names)].filter((name) => !Object.hasOwn(table ?? {}, name));
}
