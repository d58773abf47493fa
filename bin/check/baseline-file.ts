import { existsSync } from 'node:fs';
import { UsageError } from '../../transforms/errors';
import { readJsonFile } from '../../transforms/project/json-file';
import { writeOutput } from '../write-output';
import { identityOf, NO_BASELINE, type Baseline, type BaselineEntry } from './baseline';

const VERSION = 1;

export function readBaseline(file: string): Baseline {
  if (!existsSync(file)) throw new UsageError(`${file}: no such baseline; create it with --update-baseline`);
  return baselineIn(readJsonFile(file), file);
}

/** A missing or empty file starts a new baseline. Any other must be one, so that a mistyped name overwrites nothing. */
export function readBaselineToUpdate(file: string): Baseline {
  const content = existsSync(file) ? readJsonFile(file) : undefined;
  return content === undefined ? NO_BASELINE : baselineIn(content, file);
}

/** One entry a line, in an order that no locale changes, so that the file diffs and merges well. */
export function writeBaseline(file: string, { edition, entries }: Baseline): void {
  const lines = entries
    .toSorted((a, b) => (identityOf(a) < identityOf(b) ? -1 : 1))
    .map(({ file, rule, subject, count }) => `    ${JSON.stringify({ file, rule, subject, count })}`);
  const list = lines.length > 0 ? `[\n${lines.join(',\n')}\n  ]` : '[]';
  writeOutput(file, `{\n  "version": ${VERSION},\n  "edition": ${edition},\n  "accepted": ${list}\n}\n`);
}

function baselineIn(content: unknown, file: string): Baseline {
  const { version, edition = 1, accepted } = fieldsOf(content);
  if (typeof version === 'number' && version > VERSION) {
    throw new UsageError(
      `${file}: baseline version ${version} is newer than this unlocate reads (${VERSION}); upgrade unlocate`,
    );
  }
  if (version !== VERSION || !Array.isArray(accepted)) {
    throw new UsageError(`${file}: not a baseline; it needs "version": ${VERSION} and an "accepted" list`);
  }
  if (typeof edition !== 'number' || !Number.isInteger(edition) || edition < 1)
    throw new UsageError(`${file}: the baseline's "edition" must be a whole number above 0`);
  const entries = accepted.map((entry: unknown, index) => {
    if (isEntry(entry)) return entry;
    throw new UsageError(
      `${file}: entry ${index + 1} of the baseline needs a file, a rule, a subject and a count above 0`,
    );
  });
  return { edition, entries };
}

function isEntry(value: unknown): value is BaselineEntry {
  const { file, rule, subject, count } = fieldsOf(value);
  return (
    [file, rule, subject].every((field) => typeof field === 'string') && Number.isInteger(count) && Number(count) > 0
  );
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' ? { ...value } : {};
}
