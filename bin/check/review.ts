import { realpathSync } from 'node:fs';
import path from 'node:path';
import { isInside } from '../../transforms/project/folders';
import type { CheckResult, Finding } from '../../transforms/types';
import { compareWithBaseline, type Baseline } from './baseline';

/** A check's result with only the findings that its baseline does not cover. */
export interface Review extends CheckResult {
  summary: { errors: number; advice: number; baselined: number; fixed: number };
  /** How many errors are only advice, because the release that wrote the baseline could not see them. */
  excused: number;
}

export function reviewAgainst(result: CheckResult, { edition, entries }: Baseline): Review {
  const { fresh: uncovered, fixed } = compareWithBaseline(result.findings, entries);
  const isExcused = ({ severity, since = 1 }: Finding): boolean => severity === 'error' && since > edition;
  const fresh = uncovered.map((finding): Finding =>
    isExcused(finding) ? { ...finding, severity: 'advice' } : finding,
  );
  const count = (severity: Finding['severity']): number =>
    fresh.filter((finding) => finding.severity === severity).length;
  const baselined = result.findings.length - fresh.length;
  const summary = { errors: count('error'), advice: count('advice'), baselined, fixed };
  return { ...result, findings: fresh, summary, excused: uncovered.filter(isExcused).length };
}

/** Whether a run on these paths looked at a file. It can say nothing about the baseline's other entries. */
export function checkedBy(paths: string[] | undefined, root: string): (file: string) => boolean {
  const chosen = paths?.map((given) => realpathSync.native(given));
  return (file) => chosen?.some((folder) => isInside(folder, path.join(root, file))) ?? true;
}
