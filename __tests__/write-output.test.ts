import { chmodSync, linkSync, lstatSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { writeOutput } from '../bin/write-output';
import { scratchFolder } from './support/scratch-folder';

test('makes the folder', () => {
  const file = join(scratchFolder(), 'new/folder/page.html');
  writeOutput(file, 'new');
  expect(readFileSync(file, 'utf8')).toBe('new');
});

test('replaces the file in one step, through a symlink, and keeps its mode', () => {
  const folder = scratchFolder({ real: 'old' });
  const [real, link, oldInode] = ['real', 'link', 'old-inode'].map((name) => join(folder, name));
  chmodSync(real, 0o640);
  symlinkSync(real, link);
  linkSync(real, oldInode);
  writeOutput(link, 'new');
  expect([real, oldInode].map((file) => readFileSync(file, 'utf8'))).toEqual(['new', 'old']);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(statSync(real).mode & 0o777).toBe(0o640);
});

test.each(['folder', 'folder/file/page.html'])('says in one line why it cannot write %s', (name) => {
  const file = join(scratchFolder({ 'folder/file': '' }), name);
  expect(() => writeOutput(file, '')).toThrow(/^cannot write .+: [a-z ]+$/);
});
