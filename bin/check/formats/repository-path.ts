import path from 'node:path';
import { foldersUpFrom, isRepositoryTop, withForwardSlashes } from '../../../transforms/project/folders';

/** Code hosts place a finding by its path from the top of the repository, which may be above the project's root. */
export function repositoryPathsFor(root: string): (file: string) => string {
  const top = foldersUpFrom(root).find(isRepositoryTop) ?? root;
  const prefix = withForwardSlashes(path.relative(top, root));
  return (file) => path.posix.join(prefix, file);
}
