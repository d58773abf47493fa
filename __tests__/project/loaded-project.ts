import { listProjectFiles } from '../../transforms/project/files';
import { Project } from '../../transforms/project/project';
import { scratchFolder } from '../support/scratch-folder';

/** Writes the files, objects as JSON, and loads them as a project. */
export function loadedProject(files: Record<string, string | object>, chosen: string[] = []): Project {
  const texts = Object.entries(files).map(([name, it]) => [name, typeof it === 'string' ? it : JSON.stringify(it)]);
  const root = scratchFolder({ 'package.json': '{}', ...Object.fromEntries(texts) });
  const selection = chosen.map((name) => `${root}/${name}`);
  return new Project({ root, listing: listProjectFiles(root), selection, ignorePatterns: [] });
}
