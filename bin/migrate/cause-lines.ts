// The part of the summary that says why lookups became factories or were left.
import { causesInBrief, causesOf, largestFirst, type Cause } from '../../transforms/report/causes';
import type { Plan } from '../../transforms/types';
import { groupBy, unique } from '../../transforms/util/collections';
import { flagFor, gainOfRemoving } from '../gains';
import { counted, shortList } from '../terminal';

const LINES_FOR_THE_REST = 2;
const LISTED_CODES = 4;
const LISTED_CLASSES = 1;
const LISTED_PLACES = 1;

/** The biggest causes that fit in `room` lines, and a count of the rest by their codes. */
export function causeLines(plan: Plan, room: number): string[] {
  const causes = causesInBrief(plan.lookups);
  const lines: string[] = [];
  for (const [index, cause] of causes.entries()) {
    const isFirstOfItsKind = causes.find(({ reason }) => reason.remedy === cause.reason.remedy) === cause;
    const own = describeCause(cause, plan, isFirstOfItsKind);
    const reserved = index === causes.length - 1 ? 0 : LINES_FOR_THE_REST;
    if (lines.length + own.length + reserved > room) return [...lines, ...restLines(causes.slice(index))];
    lines.push(...own);
  }
  return lines;
}

export function everyCauseLines(plan: Plan): string[] {
  return causesOf(plan.lookups).flatMap((cause) => [
    ...describeCause(cause, plan, true),
    ...cause.lookups.map(({ file, line, token, class: name }) => `    ${file}:${line}  ${token} in ${name}`),
  ]);
}

function describeCause(cause: Cause, plan: Plan, withRemedy: boolean): string[] {
  const { reason, lookups } = cause;
  const flag = flagFor(lookups, plan);
  const classes = shortList(unique(lookups.map((lookup) => lookup.class)), LISTED_CLASSES);
  const places = shortList(unique(lookups.map((lookup) => lookup.reason.at)), LISTED_PLACES);
  return [
    `${places}  ${amountOf(cause.outcome, lookups.length)} in ${classes}  [${reason.code}]`,
    `  ${reason.message}. ${gainOfRemoving(cause)}${flag ? `; ${flag}` : ''}.`,
    ...(withRemedy ? [`  Remedy: ${reason.remedy}`] : []),
  ];
}

function restLines(causes: readonly Cause[]): string[] {
  const lookups = causes.flatMap((cause) => cause.lookups);
  const byCode = largestFirst(groupBy(lookups, ({ reason }) => reason.code).values());
  const codes = byCode.map((own) => `${own[0].reason.code} ${own.length}`);
  return [
    `${counted(lookups.length, 'more lookup')}, for ${counted(causes.length, 'smaller cause')}: ${shortList(codes, LISTED_CODES)}`,
    '  --verbose and unlocate report list every one.',
  ];
}

function amountOf(outcome: Cause['outcome'], count: number): string {
  return outcome === 'left' ? `${count} left` : counted(count, 'factory', 'factories');
}
