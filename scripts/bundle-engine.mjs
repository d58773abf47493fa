// Joins the command's engine into one file, which loads sooner than its modules and whose bytecode can be cached.
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from './run.mjs';

const tasks = join(ROOT, 'dist/bin/engine-tasks.js');
await build({
  absWorkingDir: ROOT,
  entryPoints: [tasks],
  outfile: tasks,
  allowOverwrite: true,
  bundle: true,
  platform: 'node',
  packages: 'external',
  // The engine uses only the compiler that ts-morph passes on from this package.
  alias: { 'ts-morph': '@ts-morph/common' },
});
