// `npm start` shows the dry run for the demo app. `npm start -- PATH FLAGS` runs the command from where it was typed.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './run.mjs';

const args = process.argv.slice(2);
const namesAProject = args.some((arg) => !arg.startsWith('-') || /^--(stdin|project)\b/.test(arg));

// Typed without `--`, npm keeps --dry-run and -d for itself. They must not turn into a real run.
const npmTookDryRun = process.env.npm_config_dry_run === 'true' || process.env.npm_config_loglevel === 'info';
const migrates = !['check', 'report'].includes(args[0]);
const dryRun = migrates && (!namesAProject || npmTookDryRun);

const { status } = spawnSync(
  process.execPath,
  [join(ROOT, 'dist/bin/unlocate.js'), ...args, ...(dryRun ? ['--dry-run'] : [])],
  {
    cwd: namesAProject ? (process.env.INIT_CWD ?? process.cwd()) : join(ROOT, '__testfixtures__/demo'),
    stdio: 'inherit',
  },
);
process.exitCode = status ?? 2;
