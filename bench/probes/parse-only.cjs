// Parses the files listed on standard input with the compiler that unlocate uses, and does nothing else.
const { readFileSync } = require('node:fs');
const { ts } = require('@ts-morph/common');

for (const file of readFileSync(0, 'utf8').split('\n')) {
  ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest);
}
