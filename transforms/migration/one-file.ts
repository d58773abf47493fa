// Keeps a run that may change only one file, as under jscodeshift, inside that file.
import type { Owner, Restrictions } from '../decide/model';
import { because } from '../decide/reasons';
import { restrict } from '../decide/restrictions';
import type { EditedFile } from '../rewrite';
import type { Survey } from '../survey';
import { unique } from '../util/collections';

/** If the edits stray, their classes first keep their signatures, and then are left. */
export function staysInFile(
  { classes }: Survey,
  onlyPath: string,
  files: readonly EditedFile[],
  restrictions: Restrictions,
): boolean {
  const straying = unique(files.filter(({ path }) => path !== onlyPath).flatMap((file) => [...file.classes]));
  if (straying.length === 0) return true;
  const own: Owner[] = classes.all.filter(({ file }) => file.fileName === onlyPath);
  const causes = straying.filter((owner) => own.includes(owner));
  // A subclass or a builder in another file changes because of some class in this one.
  for (const owner of causes.length > 0 ? causes : own) {
    if (restrictions.keepSignature.has(owner))
      restrict(restrictions, owner, because('needs-other-files', owner.node, owner.name));
    restrictions.keepSignature.add(owner);
  }
  return false;
}
