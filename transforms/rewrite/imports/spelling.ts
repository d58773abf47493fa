// The text of new imports, in a file's own style.
import { WHOLE_MODULE } from '../../syntax/modules';
import { groupBy } from '../../util/collections';
import { stringLiteral, type Style } from '../text/style';
import type { ImportHabits } from './habits';
import type { NewImport } from './names';

export interface NewStatement {
  text: string;
  imports: readonly NewImport[];
  /** It is written with `type` throughout. */
  isType: boolean;
}

export const byName = (a: string, b: string): number =>
  a.replace(/^type /, '').localeCompare(b.replace(/^type /, ''), 'en');

export class Spelling {
  /** `mayLoad` says whether `import { type A }` does no harm, where the compiler keeps it and so loads the module. */
  constructor(
    private readonly style: Style,
    private readonly habits: ImportHabits,
    private readonly isRequiring: boolean,
    private readonly mayLoad: (specifier: string) => boolean,
  ) {}

  isMarked({ typeOnly, isUnmarked }: NewImport): boolean {
    return typeOnly && !isUnmarked && this.habits.marksTypes;
  }

  isNamed({ imported }: NewImport): boolean {
    return imported !== WHOLE_MODULE && (imported !== 'default' || this.isRequiring);
  }

  /** One name between braces. `isInTypeStatement` says that its statement marks it already. */
  element(added: NewImport, isInTypeStatement: boolean): string {
    const { local, imported } = added;
    const name = local === imported ? local : this.isRequiring ? `${imported}: ${local}` : `${imported} as ${local}`;
    return this.isMarked(added) && !isInTypeStatement ? `type ${name}` : name;
  }

  braces(imports: readonly NewImport[], isInTypeStatement: boolean): string {
    const { bracePadding } = this.style;
    const elements = imports.map((it) => this.element(it, isInTypeStatement)).sort(byName);
    return `{${bracePadding}${elements.join(', ')}${bracePadding}}`;
  }

  bare(specifier: string): string {
    const { quote, semicolon } = this.style;
    const literal = stringLiteral(specifier, quote);
    return this.isRequiring ? `require(${literal})${semicolon}` : `import ${literal}${semicolon}`;
  }

  /** One statement for each module, where the language and the file's habits allow it. */
  statements(imports: readonly NewImport[]): NewStatement[] {
    const keyOf = (it: NewImport): string => {
      const standsAlone = it.imported === WHOLE_MODULE || (!this.isNamed(it) && this.isMarked(it));
      return `${it.specifier} ${standsAlone ? it.local : this.isMarked(it) && !this.habits.mixes}`;
    };
    return [...groupBy(imports, keyOf).values()].map((group) => this.statement(group));
  }

  private statement(imports: readonly NewImport[]): NewStatement {
    const { quote, semicolon } = this.style;
    const [{ specifier, isEquals }] = imports;
    const isType = imports.every((it) => this.isMarked(it));
    const named = imports.filter((it) => this.isNamed(it));
    const unnamed = imports.find((it) => !this.isNamed(it));
    const isTypeStatement = isType && !(this.habits.prefersInline && !unnamed && this.mayLoad(specifier));
    const names = [unnamed?.local ?? [], named.length > 0 ? this.braces(named, isTypeStatement) : []].flat().join(', ');
    const literal = stringLiteral(specifier, quote);
    const head = `import ${isTypeStatement ? 'type ' : ''}${unnamed?.imported === WHOLE_MODULE ? '* as ' : ''}`;
    const text = this.isRequiring
      ? `const ${names} = require(${literal})`
      : isEquals
        ? `import ${names} = require(${literal})`
        : `${head}${names} from ${literal}`;
    return { text: text + semicolon, imports, isType };
  }
}
