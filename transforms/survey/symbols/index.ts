import type { Project } from '../../project/project';
import { lazy } from '../../util/collections';
import { Classes } from './classes';
import { DoubtfulImports } from './doubtful-imports';
import { findMockedModules, type MockedModule } from './module-mocks';
import { NameIndex } from './name-index';
import { Origins } from './origins';
import { References } from './references';
import { Values } from './values';

/** What the project's names mean. It knows nothing of containers. */
export interface Symbols {
  project: Project;
  index: NameIndex;
  origins: Origins;
  references: References;
  values: Values;
  classes: Classes;
  mockedModules: () => readonly MockedModule[];
}

export function readSymbols(project: Project): Symbols {
  const index = new NameIndex(project.files);
  const origins = new Origins(project);
  const references = new References(index, origins, new DoubtfulImports(project, index, origins));
  return {
    project,
    index,
    origins,
    references,
    values: new Values(index, origins, references),
    classes: new Classes(index, origins),
    mockedModules: lazy(() => findMockedModules(project, index)),
  };
}
