// Gathers the new statements for one list of the user's registrations into one block, at its end or else at its start:
//
//   container.register('Log', { useClass: Log });
//   container.register('Shop', { useClass: Shop });
//
//   container.register('BasketFactory', { useValue: () => container.resolve(Basket) });
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Registration } from '../../survey/locators/facts';
import { unitOf } from '../../survey/order/callers';
import type { ClassInfo } from '../../survey/symbols/classes';
import { describeCode, type Code } from '../../syntax/code';
import { importedBy } from '../../syntax/modules';
import { contains, isFunction, isPlainAssignment, nameOf, walk } from '../../syntax/nodes';
import { scopeOf, statementOf } from '../../syntax/scopes';
import { groupBy, lazy } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import type { Addition, Placement } from './additions';
import type { Spot } from './spots';

/** A statement that would do at `spot`, and may move from there as far as nothing can tell. */
export interface Entry {
  spot: Spot;
  owner: ClassInfo;
  code: Code;
  registrations: number;
  /** The user's expressions that the code repeats. */
  repeats: readonly ts.Node[];
  /** A statement that declares something that the code names, beside what it shows. */
  follows?: ts.Node;
}

/** The gaps of a statement list that an entry may go in. Gap `n` lies before statement `n`. */
interface Room {
  first: number;
  last: number;
}

export class Blocks {
  private readonly registrationsIn = lazy(() =>
    groupBy(
      this.survey.locators.registrations.filter(({ by }) => by === 'call'),
      ({ node }) => statementOf(node),
    ),
  );

  /** `nowAsking` are the calls that the migration gives a lookup as an argument. */
  constructor(
    private readonly survey: Survey,
    private readonly nowAsking: readonly ts.Node[],
  ) {}

  arrange(entries: readonly Entry[]): Addition[] {
    const byList = groupBy(entries, (entry) => anchorStatementOf(entry)?.parent);
    return [...byList].flatMap(([list, own]) =>
      list && 'statements' in list
        ? this.inList(list.statements as readonly ts.Statement[], own)
        : own.map((entry) => additionOf(entry, entry.spot.at, false)),
    );
  }

  private inList(statements: readonly ts.Statement[], entries: readonly Entry[]): Addition[] {
    const blocks: { room: Room; entries: Entry[] }[] = [];
    for (const entry of entries) {
      const own = this.roomOf(entry, statements);
      const block = blocks.find(({ room }) => room.first <= own.last && own.first <= room.last);
      if (!block) blocks.push({ room: own, entries: [entry] });
      else {
        block.room = { first: Math.max(block.room.first, own.first), last: Math.min(block.room.last, own.last) };
        block.entries.push(entry);
      }
    }
    return blocks.flatMap(({ room, entries: own }) => {
      const gap = this.bestGap(statements, room);
      const at = gap === this.spanOf(statements).first ? { before: statements[gap] } : { after: statements[gap - 1] };
      return own.map((entry) => additionOf(entry, at, own.length > 1 || 'before' in at));
    });
  }

  /** From before the list's first registration to after its last. */
  private spanOf(statements: readonly ts.Statement[]): Room {
    const registers = (it: ts.Statement): boolean => this.registrationsIn().has(it);
    return { first: statements.findIndex(registers), last: statements.findLastIndex(registers) + 1 };
  }

  private bestGap(statements: readonly ts.Statement[], room: Room): number {
    const { first, last } = this.spanOf(statements);
    const isInRoom = (gap: number): boolean => room.first <= gap && gap <= room.last;
    const endsRun = (gap: number): boolean =>
      this.registrationsIn().has(statements[gap - 1]) && !this.registrationsIn().has(statements[gap]);
    const gaps = Array.from({ length: room.last - room.first + 1 }, (_, index) => room.last - index);
    return [last, ...gaps.filter(endsRun), first].find(isInRoom) ?? room.last;
  }

  private roomOf(entry: Entry, statements: readonly ts.Statement[]): Room {
    const anchor = statements.findIndex((it) => it === anchorStatementOf(entry));
    const names = new Set([describeCode(entry.code), ...entry.repeats.map((it) => it.getText())].flatMap(wordsOf));
    const isBarrier = (statement: ts.Statement): boolean =>
      statement === entry.follows || mayLeaveOrSet(statement, names) || this.drops(statement);
    let [first, last] = [anchor + 1, anchor + 1];
    while (first > 0 && !isBarrier(statements[first - 1])) first--;
    while (last < statements.length && !isBarrier(statements[last]) && this.asksForNothing(statements[last])) last++;
    return { first, last };
  }

  private drops(statement: ts.Statement): boolean {
    const events = this.survey.events().of(unitOf(this.survey, statement));
    return events.some(({ node, drops }) => drops !== 0n && contains(statement, node));
  }

  /** Whether a statement certainly has the container build nothing. */
  private asksForNothing(statement: ts.Statement): boolean {
    const registrations: readonly Registration[] = this.registrationsIn().get(statement) ?? [];
    const { involves, dynamic, effect } = this.survey.graph.supplyOfCode([statement]);
    const isUnderstood = registrations.length > 0 ? !registrations.some(({ isEager }) => isEager) : !effect;
    return isUnderstood && involves === 0n && !dynamic && !this.gainsLookup(statement);
  }

  private gainsLookup(statement: ts.Statement): boolean {
    const { graph } = this.survey;
    const steps = [...reachableFrom(graph.stepsOfCode([statement]), graph.stepsAfter)];
    const running = steps.flatMap((step): ts.Node[] =>
      step.kind === 'class' ? [step.node] : 'fn' in step ? [step.fn] : [],
    );
    const isRun = (call: ts.Node): boolean =>
      (contains(statement, call) && scopeOf(call) === scopeOf(statement)) || running.some((it) => contains(it, call));
    return this.nowAsking.some(isRun);
  }
}

function anchorStatementOf({ spot: { anchor } }: Entry): ts.Statement | undefined {
  return anchor && statementOf(anchor.node);
}

function additionOf({ owner, code, registrations }: Entry, at: Placement, standsApart: boolean): Addition {
  return { kind: 'statement', owner, registrations, at, code, standsApart };
}

function wordsOf(text: string): string[] {
  return text.match(/[\p{ID_Continue}$]+/gu) ?? [];
}

/** Whether a statement may leave its list, let other code run, or give one of these names its value. */
function mayLeaveOrSet(statement: ts.Statement, names: ReadonlySet<string>): boolean {
  let found = importedBy(statement) !== undefined;
  walk(statement, (node) => {
    const isDeclaration = ts.isVariableDeclaration(node) || ts.isBindingElement(node) || ts.isClassDeclaration(node);
    const target = isPlainAssignment(node) ? node.left : isDeclaration || ts.isEnumDeclaration(node) ? node : undefined;
    found ||=
      names.has(nameOf(target) ?? '') ||
      ts.isReturnStatement(node) ||
      ts.isThrowStatement(node) ||
      ts.isBreakOrContinueStatement(node) ||
      ts.isAwaitExpression(node) ||
      ts.isYieldExpression(node) ||
      node.kind === ts.SyntaxKind.SuperKeyword;
    return !found && !isFunction(node);
  });
  return found;
}
