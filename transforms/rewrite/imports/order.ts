// The order that a file keeps among its imports, and the place that it gives a new one.
import { isBuiltin } from 'node:module';
import { ts } from '../../compiler';
import type { Project } from '../../project/project';
import { importBindingsOf, importedBy, isRelative } from '../../syntax/modules';
import { groupBy, lazy } from '../../util/collections';

/** The groups in which imports are commonly written, first to last. */
export enum Group {
  BuiltIn,
  Package,
  Alias,
  Relative,
}

/** An import statement, as far as order goes. */
export interface Entry {
  specifier: string;
  group: Group;
  /** Its first name. Absent for an import that is made for its effect alone. */
  name?: string;
  isType: boolean;
}

export type ImportOrder = (a: Entry, b: Entry) => number;

const compare = (a: string, b: string): number => Number(a > b) - Number(a < b);
const bySpecifier: ImportOrder = (a, b) => compare(a.specifier.toLowerCase(), b.specifier.toLowerCase());

/** The orders that linters and editors keep. The first that a file follows is taken to be its own. */
const ORDERS: readonly ImportOrder[] = [
  bySpecifier,
  (a, b) => a.specifier.localeCompare(b.specifier, 'en'),
  (a, b) => compare(a.specifier, b.specifier),
  (a, b) => compare(a.name?.toLowerCase() ?? '', b.name?.toLowerCase() ?? ''),
  (a, b) => compare(a.name ?? '', b.name ?? ''),
];

/** Fewer imports are in some order by chance. */
const ENOUGH_TO_TELL = 3;
const SAMPLE_SIZE = 60;
const SHARE_OF_A_HABIT = 0.7;

export function groupOf(project: Project, specifier: string, from: ts.SourceFile): Group {
  if (isRelative(specifier)) return Group.Relative;
  if (project.resolve(specifier, from)) return Group.Alias;
  return isBuiltin(specifier) ? Group.BuiltIn : Group.Package;
}

export function entryOf(project: Project, statement: ts.Statement): Entry {
  const file = statement.getSourceFile();
  const specifier = importedBy(statement) ?? '';
  const own = importBindingsOf(file).filter((it) => it.statement === statement);
  const isType = own.length > 0 && own.every(({ typeOnly }) => typeOnly);
  return { specifier, group: groupOf(project, specifier, file), name: own.at(0)?.local, isType };
}

function follows(entries: readonly Entry[], order: ImportOrder): boolean {
  return entries.every((entry, index) => index === 0 || order(entries[index - 1], entry) <= 0);
}

export class ImportOrders {
  readonly usual = lazy((): ImportOrder | undefined => {
    const { files } = this.project;
    const step = Math.ceil(files.length / SAMPLE_SIZE);
    const lists = files
      .filter((_, index) => index % step === 0)
      .map(({ statements }) => statements.filter(ts.isImportDeclaration).map((it) => entryOf(this.project, it)))
      .flatMap((entries) => [...groupBy(entries, ({ group }) => group).values()])
      .filter(({ length }) => length >= ENOUGH_TO_TELL);
    const isUsual = (order: ImportOrder): boolean =>
      lists.filter((it) => follows(it, order)).length > lists.length * SHARE_OF_A_HABIT;
    return ORDERS.find(isUsual);
  });

  constructor(private readonly project: Project) {}
}

/** Where a new import goes: before the entry at `index`. */
export interface Slot {
  index: number;
  /** Whether it belongs with the entry above it, with the one below it, or with neither. */
  joins: 'above' | 'below' | 'neither';
  /** The order among new imports in the same slot. */
  order?: ImportOrder;
}

export function slotFor(added: Entry, entries: readonly Entry[], usual: () => ImportOrder | undefined): Slot {
  const named = entries.filter(({ name }) => name !== undefined);
  const peers = peersOf(added, named);
  const after = (entry: Entry | undefined): number => (entry ? entries.indexOf(entry) + 1 : entries.length);
  const last = peers.at(-1);
  if (!last) {
    const isAscending = follows(named, (a, b) => Math.max(a.group, Group.Package) - Math.max(b.group, Group.Package));
    const next = isAscending ? named.find(({ group }) => group > added.group) : undefined;
    return { index: next ? entries.indexOf(next) : after(named.at(-1)), joins: 'neither', order: usual() };
  }

  const candidates = peers.length >= ENOUGH_TO_TELL ? [usual(), ...ORDERS] : [usual()];
  const order = candidates.find((it) => it && follows(peers, it));
  const next = order && peers.find((it) => order(added, it) < 0);
  if (!next) return { index: after(last), joins: 'above', order };
  const previous = peers[peers.indexOf(next) - 1] as Entry | undefined;
  // `./a` belongs with `./b` below it, and not with `../z` above it, where a blank line parts those.
  const isSibling = ({ specifier }: Entry): boolean => specifier.startsWith('./');
  return previous && (isSibling(previous) === isSibling(added) || isSibling(next) !== isSibling(added))
    ? { index: after(previous), joins: 'above', order }
    : { index: entries.indexOf(next), joins: 'below', order };
}

/** The imports among which a new one belongs. */
function peersOf(added: Entry, named: readonly Entry[]): readonly Entry[] {
  // Some files sort all their imports as one list, so that a package may follow a relative path.
  const isOneList = named.length >= ENOUGH_TO_TELL && follows(named, bySpecifier);
  if (isOneList && named.some(({ group }) => group !== named[0].group)) return named;
  const sameGroup = named.filter(({ group }) => group === added.group);
  const sameKind = sameGroup.filter(({ isType }) => isType === added.isType);
  const keepsTypesApart = !follows(sameGroup, bySpecifier) && follows(sameGroup, (a, b) => +a.isType - +b.isType);
  return keepsTypesApart && sameKind.length > 0 ? sameKind : sameGroup;
}
