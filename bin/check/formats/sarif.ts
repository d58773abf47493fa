import { createHash } from 'node:crypto';
import type { Log, Message, ReportingDescriptor, Result } from 'sarif';
import { RULES } from '../../../transforms/check/rules';
import type { Finding, Severity } from '../../../transforms/types';
import { identityOf } from '../baseline';
import type { Review } from '../review';
import { repositoryPathsFor } from './repository-path';

const LEVELS: Record<Severity, Result.level> = { error: 'error', advice: 'warning' };

/** SARIF 2.1.0, for code scanning services and editors. */
export function formatSarif({ root, findings, warnings }: Review): string {
  const repositoryPath = repositoryPathsFor(root);
  const fingerprintOf = fingerprinter();
  const notifications = warnings.map((warning) => ({ level: 'warning' as const, message: plainMessage(warning) }));
  const log: Log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'unlocate', rules: ruleDescriptors() } },
        invocations: [{ executionSuccessful: true, toolExecutionNotifications: notifications }],
        columnKind: 'utf16CodeUnits',
        results: findings.map((finding) => toResult(finding, repositoryPath(finding.file), fingerprintOf(finding))),
      },
    ],
  };
  return `${JSON.stringify(log, null, 2)}\n`;
}

function ruleDescriptors(): ReportingDescriptor[] {
  return Object.entries(RULES).map(([id, { severity, summary, remedy }]) => ({
    id,
    shortDescription: { text: summary },
    fullDescription: { text: summary },
    help: { text: remedy },
    defaultConfiguration: { level: LEVELS[severity] },
  }));
}

function toResult(
  { rule, severity, message, remedy, line, column }: Finding,
  file: string,
  fingerprint: string,
): Result {
  const artifactLocation = { uri: file.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' };
  return {
    ruleId: rule,
    ruleIndex: Object.keys(RULES).indexOf(rule),
    level: LEVELS[severity],
    message: plainMessage(`${message}\n${remedy}`),
    locations: [{ physicalLocation: { artifactLocation, region: { startLine: line, startColumn: column } } }],
    partialFingerprints: { 'unlocate/v1': fingerprint },
  };
}

/** SARIF reads `{0}` as a placeholder and `[text](target)` as a link. */
function plainMessage(text: string): Message {
  const withoutLinks = text.includes('](') ? text.replace(/[[\]\\]/g, '\\$&') : text;
  return { text: withoutLinks.replace(/[{}]/g, '$&$&') };
}

/** Follows a finding when lines move, and tells its repeats apart. */
function fingerprinter(): (finding: Finding) => string {
  const seen = new Map<string, number>();
  return (finding) => {
    const identity = identityOf(finding);
    const occurrence = (seen.get(identity) ?? 0) + 1;
    seen.set(identity, occurrence);
    return `${createHash('sha256').update(identity).digest('hex').slice(0, 32)}:${occurrence}`;
  };
}
