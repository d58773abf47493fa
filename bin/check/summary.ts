import { counted } from '../terminal';
import type { Review } from './review';

/** The closing lines of a check, for people. */
export function describeReview({ summary: { errors, advice, baselined, fixed }, excused }: Review): string {
  const counts = [
    errors > 0 && counted(errors, 'error'),
    advice > 0 && counted(advice, 'piece of advice', 'pieces of advice'),
  ];
  const found = counts.filter(Boolean).join(' and ') || (baselined > 0 ? 'No new findings' : 'No findings');
  const lines = [baselined > 0 ? `${found}; the baseline covers ${baselined} more.` : `${found}.`];
  if (fixed > 0)
    lines.push(
      `${counted(fixed, 'finding')} in the baseline ${fixed === 1 ? 'is' : 'are'} gone. Run with --update-baseline to tighten it.`,
    );
  if (excused > 0)
    lines.push(
      `The release that wrote the baseline could not see ${counted(excused, 'error')}, shown here as advice. Run with --update-baseline to fail on new ones.`,
    );
  return lines.join('\n');
}
