// Copies of the measured project in other surroundings. The sources are copied, and the dependencies linked.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';

const require = createRequire(import.meta.url);

export const TYPESCRIPT_7 = dirname(require.resolve('typescript7/package.json'));

function copyFiles(project, files, folder) {
  for (const file of files) cpSync(file, join(folder, relative(project, file)));
}

function link(target, place) {
  mkdirSync(dirname(place), { recursive: true });
  if (existsSync(target)) symlinkSync(target, place, 'junction');
}

/** The project with TypeScript 7 installed in place of its own. */
export function withTypeScript7(project, files, folder) {
  copyFiles(project, files, folder);
  const installed = join(project, 'node_modules');
  const others = existsSync(installed) ? readdirSync(installed).filter((name) => name !== 'typescript') : [];
  for (const name of others) link(join(installed, name), join(folder, 'node_modules', name));
  link(TYPESCRIPT_7, join(folder, 'node_modules/typescript'));
  return folder;
}

/** A workspace of the project, as `packages/0`, and `count` copies of it that nothing connects. */
export function amongUnrelatedPackages(project, files, folder, count) {
  const manifestFile = join(project, 'package.json');
  const manifest = existsSync(manifestFile) ? JSON.parse(readFileSync(manifestFile, 'utf8')) : {};
  for (let index = 0; index <= count; index++) {
    const member = join(folder, 'packages', String(index));
    copyFiles(project, files, member);
    writeFileSync(join(member, 'package.json'), JSON.stringify({ ...manifest, name: `member-${index}` }));
  }
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, workspaces: ['packages/*'] }));
  link(join(project, 'node_modules'), join(folder, 'node_modules'));
  return folder;
}
