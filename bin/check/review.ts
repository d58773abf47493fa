import { realpathSync } from 'node:fs';
import path from 'node:path';
import { isInside } from '../../transforms/project/folders';
import type { CheckResult, Finding } from '../../transforms/types';
import { compareWithBaseline, type BaselineEntry } from './baseline';

/** A check's result with only the findings that its baseline does not cover. */
export interface Review extends CheckResult {
  summary: { errors: number; advice: number; baselined: number; fixed: number };
}

export function reviewAgainst(result: CheckResult, baseline: BaselineEntry[]): Review {
  const { fresh, fixed } = compareWithBaseline(result.findings, baseline);
  const count = (severity: Finding['severity']): number =>
    fresh.filter((finding) => finding.severity === severity).length;
  const baselined = result.findings.length - fresh.length;
  return { ...result, findings: fresh, summary: { errors: count('error'), advice: count('advice'), baselined, fixed } };
}

/** Whether a run on these paths looked at a file. It can say nothing about the baseline's other entries. */
export function checkedBy(paths: string[] | undefined, root: string): (file: string) => boolean {
  const chosen = paths?.map((given) => realpathSync.native(given));
  return (file) => chosen?.some((folder) => isInside(folder, path.join(root, file))) ?? true;
}
