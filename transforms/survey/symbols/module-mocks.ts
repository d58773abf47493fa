// The calls by which tests replace a whole module, such as `jest.mock('./mailer')`.
import type { ts } from '../../compiler';
import type { Project } from '../../project/project';
import { callOf, stringOf } from '../../syntax/nodes';
import type { NameIndex } from './name-index';

/** Test runners are global or come from one of many packages, so their functions are known by name. */
export const MOCKS_MODULE = ['mock', 'doMock', 'unstable_mockModule'];

export interface MockedModule {
  call: ts.CallExpression;
  specifier: string;
  /** Absent for a package. */
  file?: ts.SourceFile;
}

export function findMockedModules(project: Project, index: NameIndex): MockedModule[] {
  const calls = MOCKS_MODULE.flatMap((name) => index.usesOf(name)).flatMap((use) => callOf(use) ?? []);
  return calls.flatMap((call) => {
    const specifier = stringOf(call.arguments[0]);
    return specifier === undefined ? [] : { call, specifier, file: project.resolve(specifier, call) };
  });
}
