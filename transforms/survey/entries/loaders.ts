// The loaders that hand over a whole folder of modules at once, and where a file's exports are in what each gives.
import { ts } from '../../compiler';
import { isRequire } from '../../syntax/modules';
import { isTrue, nameOf, propertyOf, stringOf } from '../../syntax/nodes';
import type { Gathering } from '.';
import type { Loader } from '../building/outside-builders';
import type { Symbols } from '../symbols';
import type { ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { ELEMENT, RESULT, type Path } from '../flow/collections';

/** Nothing comes back for a loader whose results we can't follow. */
export function gatheringBy(
  { classes, origins }: Symbols,
  { node, files }: Loader,
  cls: ClassInfo,
  exportName = 'default',
): Gathering | undefined {
  const isWholeModule = exportName === 'default' && !ts.isExternalModule(cls.file);
  const path = pathInLoader(node, isWholeModule && !isImportMeta(node) ? [] : [exportName]);
  if (!path || !files) return undefined;
  const members = files()
    .filter((file) => file !== node.getSourceFile())
    .map((file) => classes.at(origins.exportsOf(file).get(exportName)));
  return { place: { node, path, isDirect: false }, members, isLoader: true };
}

function isImportMeta(loader: ts.Node): boolean {
  return loader.getText().startsWith('import.meta');
}

/**
 * The path from a loader's result to one export. There is none where modules load on demand,
 * since naming one of their classes would load it at once.
 */
function pathInLoader(loader: ts.Node, exportPath: Path): Path | undefined {
  if (isRequire(loader)) return exportPath;
  if (!ts.isCallExpression(loader)) return undefined;
  const [, options, , mode] = loader.arguments;
  const name = nameOf(loader.expression);
  if (name === 'context') return !mode || stringOf(mode) === 'sync' ? [RESULT, ...exportPath] : undefined;
  if (name !== 'globEager' && !(name === 'glob' && isTrue(propertyOf(options, 'eager')))) return undefined;
  const picked = propertyOf(options, 'import');
  if (!picked) return [ELEMENT, ...exportPath];
  return stringOf(picked) === exportPath[0] ? [ELEMENT] : undefined;
}

/** The values that a module exports, given a use of it as a whole. */
export function exportsBehind({ classes, origins }: Symbols, module: ts.Node): Gathering['members'] {
  const file = nodeOf(origins.byName(module))?.getSourceFile();
  const isType = (it: ts.Node | undefined): boolean =>
    it !== undefined && (ts.isInterfaceDeclaration(it) || ts.isTypeAliasDeclaration(it));
  const exported = file ? [...origins.exportsOf(file).values()] : [undefined];
  return exported.filter((it) => !isType(nodeOf(it))).map((it) => classes.at(it));
}
