import type { Review } from '../review';

/** Leaves out the project's root, so that the same sources give the same bytes in any folder. */
export function formatJson({ version, summary, locators, findings, warnings }: Review): string {
  return `${JSON.stringify({ version, summary, locators, findings, warnings }, null, 2)}\n`;
}
