import { coloursFor, printable } from '../../terminal';
import type { Review } from '../review';

/** Two lines a finding. The first starts with `file:line:column`, which editors and terminals can follow. */
export function formatText({ findings }: Review): string {
  const { bold, dim, red, yellow } = coloursFor(process.stdout);
  return findings
    .map(({ file, line, column, severity, rule, message, remedy }) => {
      const place = bold(`${printable(file)}:${line}:${column}`);
      const label = severity === 'error' ? red(severity) : yellow(severity);
      return `${place}: ${label}: ${printable(message)} ${dim(`[${rule}]`)}\n  ${dim(`Fix: ${printable(remedy)}`)}\n`;
    })
    .join('');
}
