// The message of one step's commit.
import type { LookupReport, Outcome } from '../../transforms/types';
import { groupBy, unique } from '../../transforms/util/collections';
import { counted, printable, shortList } from '../terminal';

const WIDTH = 72;
const CONVENTIONAL_SUBJECT = /^[a-z]+(\([^)]*\))?!?: /;
const MANNERS: Record<Outcome, string> = { injected: '', factory: ' (as a factory)', seam: ' (as a seam)', left: '' };

/** Whether a history follows Conventional Commits, which its hooks may then insist on. */
export function isConventional(subjects: readonly string[]): boolean {
  return subjects.filter((subject) => CONVENTIONAL_SUBJECT.test(subject)).length * 2 > subjects.length;
}

export function commitMessage(lookups: readonly LookupReport[], conventional: boolean): string {
  const items = [...groupBy(lookups, ({ file, class: name }) => `${file} ${name}`).values()].map((own) => {
    const services = unique(own.map(({ token, outcome }) => `${token}${MANNERS[outcome]}`));
    return wrapped(printable(`- ${own[0].class}: ${services.join(', ')}`));
  });
  const subject = subjectOf(lookups, conventional ? 'refactor: inject' : 'Inject');
  return [subject, '', 'Pass these services in, so that their users need not know the locator:', '', ...items, ''].join(
    '\n',
  );
}

/** The most telling one that fits. */
function subjectOf(lookups: readonly LookupReport[], verb: string): string {
  if (lookups.length === 0) return `${verb} services`;
  const services = unique(lookups.map(({ token }) => token));
  const classes = unique(lookups.map((lookup) => lookup.class));
  const subjects = [
    `${verb} ${services.join(', ')} into ${classes.join(', ')}`,
    `${verb} ${counted(services.length, 'service')} into ${shortList(classes, 2)}`,
    `${verb} ${counted(services.length, 'service')} into ${shortList(classes, 1)}`,
  ];
  const plainest = `${verb} ${counted(services.length, 'service')} into ${counted(classes.length, 'class', 'classes')}`;
  return subjects.map(printable).find((subject) => subject.length <= WIDTH) ?? plainest;
}

function wrapped(item: string): string {
  const lines: string[] = [];
  for (const part of item.split(/(?<=,) /)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + part.length < WIDTH) lines[lines.length - 1] = `${last} ${part}`;
    else lines.push(last === undefined ? part : `  ${part}`);
  }
  return lines.join('\n');
}
