import { piecesOf } from '../../syntax/code';
import type { Decision, Restrictions } from '../model';
import { callsOfBuilders } from './model';

/**
 * Gives up the next nicety in the files that a compiler error in `path` may be due to: first their fakes and local
 * builders, then their stand-ins. Returns false when there was none to give up.
 */
export function retreatInTests(restrictions: Restrictions, { sites, tests = [] }: Decision, path: string): boolean {
  const built = callsOfBuilders(tests);
  const uses = [
    ...sites.map(({ call, sources }) => ({
      file: call.getSourceFile(),
      hasFakes: built.has(call) || sources.some(({ kind }) => kind === 'fake'),
      code: sources.flatMap((it) => (it.kind === 'fake' ? it.code : it.kind === 'written' ? (it.standIn ?? []) : [])),
    })),
    ...tests.flatMap((edit) => {
      if (edit.kind === 'statement') return { file: edit.beside.getSourceFile(), hasFakes: false, code: edit.code };
      return edit.kind === 'move' ? { file: edit.before.getSourceFile(), hasFakes: true, code: [] } : [];
    }),
  ];
  const withFakes = uses.find(({ file, hasFakes }) => hasFakes && file.fileName === path);
  if (withFakes && !restrictions.withoutFakes.has(withFakes.file)) {
    restrictions.withoutFakes.add(withFakes.file);
    return true;
  }
  const helpers = tests.flatMap((edit) => (edit.kind === 'helper' ? edit.path : []));
  const withStandIns = uses.filter(({ file, code }) =>
    piecesOf(code, 'export').some(({ module }) => helpers.includes(module) && [module, file.fileName].includes(path)),
  );
  for (const { file } of withStandIns) restrictions.withoutStandIns.add(file);
  return withStandIns.length > 0;
}
