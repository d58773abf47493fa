import type { Project } from '../../project/project';
import { lazy } from '../../util/collections';
import { Classes } from './classes';
import { DoubtfulImports } from './doubtful-imports';
import { findMockedModules, type MockedModule } from './module-mocks';
import { NameIndex } from './name-index';
import { Origins } from './origins';
import { References } from './references';
import { Rivals } from './rivals';
import { Values } from './values';

/** What the project's names mean. It knows nothing of containers. */
export interface Symbols {
  project: Project;
  index: NameIndex;
  origins: Origins;
  rivals: Rivals;
  references: References;
  values: Values;
  classes: Classes;
  mockedModules: () => readonly MockedModule[];
}

export function readSymbols(project: Project): Symbols {
  const index = new NameIndex(project.files);
  const origins = new Origins(project);
  const rivals = new Rivals(project, index, origins);
  const references = new References(index, origins, rivals, new DoubtfulImports(project, index, origins));
  return {
    project,
    index,
    origins,
    rivals,
    references,
    values: new Values(index, origins, rivals, references),
    classes: new Classes(index, origins),
    mockedModules: lazy(() => findMockedModules(project, index)),
  };
}
