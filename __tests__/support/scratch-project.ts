import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { scratchFolder } from './scratch-folder';

export type Files = Record<string, string | Buffer>;

export function committedProject(files: Files, ...initFlags: string[]): string {
  const root = scratchFolder(files);
  git(root, ['init', '--quiet', ...initFlags]);
  git(root, ['add', '.']);
  git(root, ['commit', '--quiet', '--message', 'Start']);
  return root;
}

export function writeFiles(root: string, files: Files): void {
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), contents);
  }
}

export function git(cwd: string, args: string[], input?: Buffer): string {
  const settings = ['user.name=Test', 'user.email=test@example.com', 'core.autocrlf=false', 'commit.gpgsign=false'];
  return execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], {
    cwd,
    input,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

/** Every folder, and every file with one character for each byte. */
export function treeOf(root: string, prefix = ''): Record<string, string> {
  const tree: Record<string, string> = {};
  for (const entry of readdirSync(path.join(root, prefix), { withFileTypes: true })) {
    const name = prefix + entry.name;
    if (entry.isFile()) tree[name] = readFileSync(path.join(root, name), 'latin1');
    if (entry.isDirectory() && entry.name !== '.git')
      Object.assign(tree, { [`${name}/`]: '' }, treeOf(root, `${name}/`));
  }
  return tree;
}
