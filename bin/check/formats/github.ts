import { printable } from '../../terminal';
import type { Review } from '../review';
import { repositoryPathsFor } from './repository-path';

/** Workflow commands, which GitHub Actions shows as annotations on a pull request. */
export function formatGithub({ root, findings }: Review): string {
  const repositoryPath = repositoryPathsFor(root);
  return findings
    .map(({ file, line, column, severity, rule, message, remedy }) => {
      const command = severity === 'error' ? 'error' : 'warning';
      const properties = `file=${escapeProperty(repositoryPath(file))},line=${line},col=${column},title=unlocate ${rule}`;
      return `::${command} ${properties}::${escapeData(`${message}\n${remedy}`)}\n`;
    })
    .join('');
}

function escapeData(text: string): string {
  return printable(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}
