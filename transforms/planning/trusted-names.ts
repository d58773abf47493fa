// Refuses a name given to `--trust` that stands for nothing, since it would do nothing without a word.
import { trustedBy } from '../decide/rules/trust';
import { UsageError } from '../errors';
import { CONFIG_FILE } from '../project/config';
import type { Opened } from '../open';

export function requireTrustedToExist({ survey, config, trust }: Opened): void {
  const unknown = trust.find((name) => trustedBy(survey, name).length === 0);
  if (unknown === undefined) return;
  const given = config.trust?.includes(unknown) ? `${CONFIG_FILE}: "trust" has ${unknown}` : `--trust ${unknown}`;
  const wanted = unknown.slice(unknown.indexOf('#') + 1).toLowerCase();
  // A service is often named by its token or interface, such as `IMailer`, and not by its class.
  const near = survey.classes.all.find(({ name }) => [wanted, wanted.slice(1)].includes(name.toLowerCase()));
  const hint = near
    ? `did you mean ${near.name}, in ${survey.project.relative(near.file.fileName)}?`
    : 'write Name, Class.method or path/to/file#Name';
  throw new UsageError(`${given}: no class or function has that name; ${hint}`);
}
