// How a file imports types. Where the file shows nothing, the project's habit stands in.
import { ts } from '../../compiler';
import { isAtLeast, versionOf } from '../../project/packages';
import { importBindingsOf } from '../../syntax/modules';
import type { Symbols } from '../../survey/symbols';
import { nodeOf } from '../../survey/symbols/origins';
import { lazy } from '../../util/collections';
import { ImportOrders, type ImportOrder } from './order';

export interface ImportHabits {
  /** A name that only types use is marked with `type`. */
  marksTypes: boolean;
  /** No type goes unmarked, which a compiler or a linter may insist on. */
  marksEveryType: boolean;
  /** A statement of types alone is `import { type A }`, and not `import type { A }`. */
  prefersInline: boolean;
  /** Types and values from one module share a statement: `import { a, type B }`. */
  mixes: boolean;
  /** The order of most of the project's files, if they have one. */
  usualOrder: () => ImportOrder | undefined;
}

/** How often each way of writing occurs. */
interface Counts {
  /** `import type { A }`. */
  statements: number;
  /** `import { type A }`, with no value in the statement. */
  inlineOnly: number;
  /** `import { a, type B }`. */
  mixed: number;
  /** `import type` beside another import of the same module. */
  split: number;
}

/** A habit that fewer of the files show is an accident. */
const SHARE_OF_A_HABIT = 1 / 20;

export function isTypeStatement(statement: ts.Statement): boolean {
  return ts.isImportDeclaration(statement) && statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword;
}

function countsIn(files: readonly ts.SourceFile[]): Counts {
  const counts: Counts = { statements: 0, inlineOnly: 0, mixed: 0, split: 0 };
  for (const file of files) {
    const imports = file.statements.filter(ts.isImportDeclaration);
    for (const statement of imports) {
      const named = statement.importClause?.namedBindings;
      const elements = named && ts.isNamedImports(named) ? named.elements : [];
      const isBeside = (other: ts.ImportDeclaration): boolean =>
        !isTypeStatement(other) && other.moduleSpecifier.getText() === statement.moduleSpecifier.getText();
      if (isTypeStatement(statement) && elements.length > 0) counts[imports.some(isBeside) ? 'split' : 'statements']++;
      else if (elements.some((it) => it.isTypeOnly))
        counts[elements.every((it) => it.isTypeOnly) ? 'inlineOnly' : 'mixed']++;
    }
  }
  return counts;
}

const marksAny = (file: ts.SourceFile): boolean => importBindingsOf(file).some(({ typeOnly }) => typeOnly);

export class Habits {
  private readonly orders: ImportOrders;
  private readonly marking = lazy(() => this.symbols.project.files.filter(marksAny));
  private readonly counts = lazy(() => countsIn(this.marking()));

  constructor(private readonly symbols: Symbols) {
    this.orders = new ImportOrders(symbols.project);
  }

  of(file: ts.SourceFile): ImportHabits {
    const { project } = this.symbols;
    const { needsTypeImports, allowsTypeImports } = project.toolchainOf(file);
    const [own, all] = [countsIn([file]), this.counts()];
    const leans = (toward: keyof Counts, from: keyof Counts): number =>
      own[toward] - own[from] || all[toward] - all[from];
    const version = versionOf(project.packages.of(file.fileName), 'typescript');
    const allowsInline = all.inlineOnly + all.mixed > 0 || !version || isAtLeast(version, 4, 5);
    const isProjectsHabit = this.marking().length > project.files.length * SHARE_OF_A_HABIT;
    const marksEveryType = needsTypeImports || ((marksAny(file) || isProjectsHabit) && !this.hasUnmarkedType(file));
    const prefersInline = leans('inlineOnly', 'statements') > 0;
    return {
      marksTypes: allowsTypeImports && (marksEveryType || marksAny(file)),
      marksEveryType: allowsTypeImports && marksEveryType,
      prefersInline,
      mixes: allowsInline && (prefersInline || leans('mixed', 'split') >= 0),
      usualOrder: this.orders.usual,
    };
  }

  /** Whether it imports an interface or a type alias as if it were a value. */
  private hasUnmarkedType(file: ts.SourceFile): boolean {
    return importBindingsOf(file).some(({ node, typeOnly }) => {
      const declaration = typeOnly ? undefined : nodeOf(this.symbols.origins.ofDeclaration(node));
      return declaration && (ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration));
    });
  }
}
