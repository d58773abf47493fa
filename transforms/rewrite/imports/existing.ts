// Changes one import statement that a file already has: its names, and which of them are marked as types.
import { ts } from '../../compiler';
import type { ImportBinding } from '../../syntax/modules';
import type { Layout } from '../text/layout';
import { editList } from '../text/lists';
import { isTypeStatement } from './habits';
import type { NewImport } from './names';
import { byName, type Spelling } from './spelling';

export interface StatementChange {
  statement: ts.Statement;
  own: readonly ImportBinding[];
  dropped: ReadonlySet<ImportBinding>;
  joining: NewImport[];
  /** Those of its names that are to be marked as types. */
  types: ReadonlySet<ImportBinding>;
  /** It is to be `import type`. */
  isType: boolean;
}

export function changeStatement(layout: Layout<unknown>, spelling: Spelling, change: StatementChange): void {
  const { statement, own, dropped, joining } = change;
  const list = listOf(statement, own);
  const gone = new Set<ts.Node>(own.filter((it) => dropped.has(it)).map(({ node }) => node));
  const declarations = ts.isVariableStatement(statement) ? statement.declarationList.declarations : undefined;
  const isWhollyImports = !declarations || (declarations.length === 1 && (!list || list.length === own.length));
  if (own.length > 0 && gone.size === own.length && joining.length === 0 && isWhollyImports)
    return layout.remove(statement);

  const named = joining.filter((it) => spelling.isNamed(it));
  const isListGone = named.length === 0 && list?.every((it) => gone.has(it)) === true;
  if (ts.isImportDeclaration(statement) && changeClause(layout, spelling, change, statement, isListGone)) return;
  if (!list) return;

  for (const binding of own) if (!dropped.has(binding)) markElement(layout, binding, change);
  const kept = list.filter((it) => !gone.has(it));
  const add = named.map((it) => spelling.element(it, change.isType)).sort(byName);
  const isSorted = kept.every((it, index) => index === 0 || byName(kept[index - 1].getText(), it.getText()) <= 0);
  const placeOf = (name: string): number => {
    const next = isSorted ? kept.find((it) => byName(it.getText(), name) > 0) : undefined;
    return next ? list.indexOf(next) : list.length;
  };
  const places = new Set(add.map(placeOf));
  if (places.size > 1 && !/\n|\/[/*]/.test(layout.text.slice(list.pos, list.end))) {
    // A list takes additions in one place only, so a sorted one is written anew.
    const all = [...own.filter(({ node }) => kept.includes(node)).map((it) => elementText(it, change)), ...add];
    return editList(layout, list, { add: all.sort(byName).map((it) => [it]), index: 0, remove: new Set(list) });
  }
  const index = places.size === 1 ? [...places][0] : list.length;
  editList(layout, list, { add: add.map((it) => [it]), index, remove: gone });
}

function listOf(statement: ts.Statement, own: readonly ImportBinding[]): ts.NodeArray<ts.Node> | undefined {
  const named = ts.isImportDeclaration(statement) ? statement.importClause?.namedBindings : own.at(0)?.node.parent;
  return named && (ts.isNamedImports(named) || ts.isObjectBindingPattern(named)) ? named.elements : undefined;
}

/** Changes all that stands outside the braces. Returns whether that leaves nothing to do inside them. */
function changeClause(
  layout: Layout<unknown>,
  spelling: Spelling,
  { own, dropped, joining, isType }: StatementChange,
  statement: ts.ImportDeclaration,
  isListGone: boolean,
): boolean {
  const { edits } = layout;
  const clause = statement.importClause;
  const named = joining.filter((it) => spelling.isNamed(it));
  const newDefault = joining.find((it) => !spelling.isNamed(it))?.local;
  const braces = named.length > 0 ? spelling.braces(named, isType) : undefined;
  if (!clause) {
    const names = [newDefault ?? [], braces ?? []].flat().join(', ');
    if (names) edits.insert(statement.moduleSpecifier.getStart(), `${names} from `);
    return true;
  }

  const { name, namedBindings } = clause;
  const isGone = (node: ts.Node): boolean => own.some((it) => it.node === node && dropped.has(it));
  const firstPart = (name ?? namedBindings ?? clause).getStart();
  if (isType !== isTypeStatement(statement)) edits.replace(clause.getStart(), firstPart, isType ? 'type ' : '');
  const defaultName = name && !isGone(clause) ? name.text : newDefault;
  if (!namedBindings || isListGone || isGone(namedBindings)) {
    const names = [defaultName ?? [], braces ?? []].flat().join(', ');
    if (names && names !== layout.text.slice(firstPart, clause.end)) edits.replace(firstPart, clause.end, names);
    return true;
  }
  if (defaultName !== name?.text)
    edits.replace(firstPart, namedBindings.getStart(), defaultName === undefined ? '' : `${defaultName}, `);
  return false;
}

function elementText(binding: ImportBinding, { types, isType }: StatementChange): string {
  const { node } = binding;
  if (!ts.isImportSpecifier(node)) return node.getText();
  const name = node.getSourceFile().text.slice((node.propertyName ?? node.name).getStart(), node.end);
  return types.has(binding) && !isType ? `type ${name}` : name;
}

function markElement({ edits }: Layout<unknown>, binding: ImportBinding, change: StatementChange): void {
  const { node } = binding;
  const isMarked = change.types.has(binding) && !change.isType;
  if (ts.isImportSpecifier(node) && node.isTypeOnly !== isMarked)
    edits.replace(node.getStart(), node.end, elementText(binding, change));
}
