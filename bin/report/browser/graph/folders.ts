import type { PageNode } from '../../page-data';

export interface Folder {
  name: string;
  children: Folder[];
  /** Present on leaves only. */
  node?: PageNode;
}

const NO_FOLDER = 'tokens';

/** The nodes as the leaves of their folders, starting from the deepest folder that holds them all. */
export function folderTree(nodes: PageNode[]): Folder {
  let root: Folder = { name: '', children: [] };
  const tokens: Folder = { name: NO_FOLDER, children: [] };
  for (const node of nodes) {
    const folder = node.file ? node.file.split('/').slice(0, -1).reduce(subfolder, root) : tokens;
    folder.children.push({ name: node.label, children: [], node });
  }
  while (root.children.length === 1 && !root.children[0].node) root = root.children[0];
  if (tokens.children.length > 0) root.children.push(tokens);
  return root;
}

function subfolder(parent: Folder, name: string): Folder {
  const existing = parent.children.find((child) => !child.node && child.name === name);
  if (existing) return existing;
  const created: Folder = { name, children: [] };
  parent.children.push(created);
  return created;
}
