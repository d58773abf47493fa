// How a file's code uses its imported names, before and after the edits.
import { ts } from '../../compiler';
import { parseSource } from '../../project/sources';
import type { ImportBinding } from '../../syntax/modules';
import { isJavaScript, walkToward } from '../../syntax/nodes';
import { outlineOf } from '../../syntax/outline';
import { isInType, isReference, isShadowed } from '../../syntax/scopes';
import { memo } from '../../util/collections';
import type { Edits } from '../text/edits';

type Use = 'value' | 'type';

function useIn(file: ts.SourceFile, name: string, counts: (use: ts.Node) => boolean = () => true): Use | undefined {
  let use: Use | undefined;
  walkToward(name, file, (node) => {
    if (ts.isIdentifier(node) && node.text === name && isReference(node) && !isShadowed(node) && counts(node))
      use = isInType(node) ? (use ?? 'type') : 'value';
    return use !== 'value' && !ts.isImportDeclaration(node);
  });
  const documented = isJavaScript(file) ? [...file.text.matchAll(/@\w+\s+\{([^}]*)\}/g)] : [];
  const isDocumented = documented.some(([, type]) => occurrences(type.replace(/import\(.*?\)\.\w+/g, ''), name) > 0);
  return use ?? (isDocumented ? 'type' : undefined);
}

function occurrences(text: string, name: string): number {
  return text.match(new RegExp(`(?<![\\w$])${name.replaceAll('$', '\\$')}(?![\\w$])`, 'g'))?.length ?? 0;
}

export class Uses {
  /** The edited text, with the imports as they were. */
  readonly text: string;

  readonly after = memo((name: string): Use | undefined => {
    const { file, edits, text } = this;
    if (useIn(file, name, (use) => !edits.replaces(use)) === 'value') return 'value';
    return useIn(parseSource(file.fileName, outlineOf(file, text, name).text, true), name);
  });

  constructor(
    private readonly file: ts.SourceFile,
    private readonly edits: Edits<unknown>,
  ) {
    this.text = edits.apply().text;
  }

  /** Whether the edits took its last use away. */
  isLeftUnused({ local, statement }: ImportBinding): boolean {
    if (!this.edits.removes(local)) return false;
    // Counting the name's occurrences settles most imports, with no need to parse the edited text.
    const left = occurrences(this.text, local);
    if (left === occurrences(statement.getText(), local)) return left < occurrences(this.file.text, local);
    return useIn(this.file, local) !== undefined && this.after(local) === undefined;
  }

  /** Whether the edits took its last use as a value away, and types still name it. */
  isLeftAsType({ local }: ImportBinding): boolean {
    return this.edits.removes(local) && useIn(this.file, local) === 'value' && this.after(local) === 'type';
  }
}
