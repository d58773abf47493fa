import type { Project } from '../../project/project';
import { Classes } from './classes';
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
}

export function readSymbols(project: Project): Symbols {
  const index = new NameIndex(project.files);
  const origins = new Origins(project);
  const references = new References(index, origins);
  return {
    project,
    index,
    origins,
    references,
    values: new Values(index, origins, references),
    classes: new Classes(index, origins),
  };
}
