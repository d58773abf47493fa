// What removing a cause or passing a flag would gain, in the words that the summary and the report page share.
import type { Cause } from '../transforms/report/causes';
import type { Advice, LookupReport, Plan } from '../transforms/types';
import { counted } from './terminal';

const FLAG_COSTS: Record<string, string> = {
  '--eager': 'Services may be built sooner than today.',
  '--trust': 'You vouch that building or calling it sooner does no harm.',
  '--seams': 'A seam is a static property, so it is still shared state.',
  '--break-public-api': "The package's users must pass the new arguments.",
  '--functions': 'Functions gain parameters too.',
};

const NEEDS_NO_QUOTES = /^[\p{L}\p{N}_./-][\p{L}\p{N}_./#-]*$/u;

/** The flags as they are typed into a shell. */
export function flagsOf({ args }: Advice): string {
  return args.map((arg) => (NEEDS_NO_QUOTES.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`)).join(' ');
}

export function costOf({ args: [flag] }: Advice): string {
  return FLAG_COSTS[flag];
}

export function gainOfAdvice({ plain, lifted, outside, files, isEstimate }: Advice): string {
  const gains = [
    lifted > 0 && `${counted(lifted, 'fewer lookup')} left`,
    plain > 0 && counted(plain, 'more plain parameter'),
    plain < 0 && counted(-plain, 'fewer plain parameter'),
    lifted === 0 && plain <= 0 && outside > 0 && `${counted(outside, 'fewer lookup')} outside the bootstrap`,
    files > 0 && `${counted(files, 'fewer file')} with lookups`,
  ];
  return `${isEstimate ? 'about ' : ''}${gains.filter(Boolean).join(', ')}`;
}

/** It is an upper limit, since a lookup reports only its first cause. */
export function gainOfRemoving({ outcome, lookups, filesHeldAlone }: Cause): string {
  if (outcome !== 'left') return `Removing this cause gives up to ${counted(lookups.length, 'plain parameter')}`;
  const files = filesHeldAlone > 0 ? ` and frees ${counted(filesHeldAlone, 'file')}` : '';
  return `Removing this cause lifts up to ${counted(lookups.length, 'lookup')}${files}`;
}

/** The flag that helps most of these lookups, as `--seams helps 12`. */
export function flagFor(some: readonly LookupReport[], { lookups, advice = [] }: Plan): string | undefined {
  const own = new Set(some);
  const counts = advice.map((it) => ({ it, count: it.helps.filter((index) => own.has(lookups[index])).length }));
  // Of two that help as much, the one that does less elsewhere risks less.
  const [best] = counts.sort((a, b) => b.count - a.count || a.it.helps.length - b.it.helps.length);
  return best && best.count > 0 ? `${flagsOf(best.it)} helps ${best.count}` : undefined;
}
