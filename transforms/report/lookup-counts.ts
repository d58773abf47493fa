// Counts the lookups outside the bootstrap, before a migration and after it.
import { ts } from '../compiler';
import { parseSource } from '../project/sources';
import type { EditedFile } from '../rewrite';
import type { Survey } from '../survey';
import type { Lookup } from '../survey/locators/facts';
import { isInside } from '../survey/locators/own';
import { isAccess, nameOf, unwrap, walk } from '../syntax/nodes';
import { outlineOf } from '../syntax/outline';
import type { BeforeAndAfter, LookupCount, OutsideBootstrap } from '../types';
import { groupBy } from '../util/collections';
import type { Outcomes } from './outcomes';

interface FileCount {
  isTest: boolean;
  before: number;
  after: number;
}

export function countOutsideBootstrap(
  survey: Survey,
  outcomes: Outcomes,
  files: readonly EditedFile[],
): OutsideBootstrap {
  const { project, locators, bootstrap, roots } = survey;
  const edited = new Map(files.map(({ path, text }) => [path, text]));
  const isOutside = ({ node }: Lookup): boolean => {
    if (locators.all.some((locator) => isInside(locator, node)) || bootstrap.holds(node)) return false;
    return !roots.hasFile(node.getSourceFile().fileName) || bootstrap.consumerAt(node) !== undefined;
  };
  const isLifted = (lookup: Lookup): boolean => (outcomes.get(lookup)?.outcome ?? 'left') !== 'left';
  const lookups = locators.lookups.filter(({ kind }) => kind !== 'release');
  const byFile = groupBy(lookups.filter(isOutside), ({ node }) => node.getSourceFile());
  const spellings = new Spellings(lookups);

  const countIn = (file: ts.SourceFile): FileCount => {
    const own = byFile.get(file) ?? [];
    const text = edited.get(file.fileName);
    const counted = { isTest: project.isTest(file), before: own.length };
    if (text === undefined) return { ...counted, after: own.length };
    const lifted = own.filter(isLifted);
    // What is newly written in a bootstrap is at home there.
    if (roots.hasFile(file.fileName)) return { ...counted, after: own.length - lifted.length };
    const goneUnseen = lifted.filter(({ node }) => !spellings.matches(node));
    return { ...counted, after: Math.max(0, own.length - goneUnseen.length + spellings.gainIn(file, text)) };
  };
  const counts = project.files.filter((file) => project.isEditable(file)).map(countIn);
  return {
    source: totalOf(counts.filter(({ isTest }) => !isTest)),
    tests: totalOf(counts.filter(({ isTest }) => isTest)),
  };
}

function totalOf(files: readonly FileCount[]): BeforeAndAfter {
  const sum = (counts: number[]): LookupCount => ({
    lookups: counts.reduce((total, count) => total + count, 0),
    files: counts.filter((count) => count > 0).length,
  });
  return { before: sum(files.map(({ before }) => before)), after: sum(files.map(({ after }) => after)) };
}

/**
 * Finds lookups in edited text, which has no symbols: a second survey would double the time of a plan.
 * Every lookup that a migration writes is spelt like one that it read. Other code that is spelt so is there both before
 * and after, and cancels out.
 */
class Spellings {
  private readonly known: ReadonlySet<string>;

  constructor(lookups: readonly Lookup[]) {
    this.known = new Set(lookups.flatMap(({ node }) => spellingsOf(unwrap(node))));
  }

  matches(node: ts.Node): boolean {
    return spellingsOf(unwrap(node)).some((spelling) => this.known.has(spelling));
  }

  /** How many more lookups the edited text has than the file. */
  gainIn(file: ts.SourceFile, edited: string): number {
    const { text, bodies } = outlineOf(file, edited);
    return this.countIn(parseSource(file.fileName, text), new Set()) - this.countIn(file, new Set(bodies));
  }

  private countIn(file: ts.SourceFile, skipped: ReadonlySet<ts.Node>): number {
    let count = 0;
    walk(file, (node) => {
      if (spellingsOf(node).some((spelling) => this.known.has(spelling))) count++;
      return !skipped.has(node);
    });
    return count;
  }
}

/** `container.resolve(Mailer)` is spelt `container.resolve()` and `resolve(Mailer)`; `Holder.git` is spelt as it is. */
function spellingsOf(node: ts.Node): string[] {
  if (isAccess(node)) return [lastTwoNames(node)];
  if (!ts.isCallExpression(node)) return [];
  const key = nameOf(node.arguments[0]);
  const byReceiver = `${lastTwoNames(unwrap(node.expression))}()`;
  return key === undefined ? [byReceiver] : [byReceiver, `${nameOf(node.expression)}(${key})`];
}

function lastTwoNames(node: ts.Node): string {
  if (!isAccess(node)) return nameOf(node) ?? '';
  const receiver = unwrap(node.expression);
  return `${nameOf(ts.isCallExpression(receiver) ? receiver.expression : receiver)}.${nameOf(node)}`;
}
