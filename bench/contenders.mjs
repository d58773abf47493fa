import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);

const migrate = [require.resolve('../dist/bin/unlocate.js'), 'migrate', '--dry-run'];

/** The commands to compare, as arguments to Node in the project's folder. */
export function contenders(project, sources) {
  const jscodeshift = (transform) => [
    require.resolve('jscodeshift/bin/jscodeshift.js'),
    ...['--transform', require.resolve(transform)],
    ...['--dry', '--silent', '--extensions=ts,tsx,mts,cts,js,jsx,mjs,cjs', '--stdin'],
  ];
  const input = sources.join('\n');
  return [
    { id: 'unverified', title: 'unlocate migrate --dry-run --no-verify', args: [...migrate, '--no-verify'] },
    { id: 'verified', title: 'unlocate migrate --dry-run', args: migrate },
    { id: 'jscodeshift', title: 'jscodeshift, parsing only', args: jscodeshift('./probes/no-change.cjs'), input },
    {
      id: 'printing',
      title: 'jscodeshift, parsing and printing',
      args: jscodeshift('./probes/print-unchanged.cjs'),
      input,
    },
    typeCheck(project),
    { id: 'parse', title: 'parsing alone', args: [require.resolve('./probes/parse-only.cjs')], input },
  ];
}

/** `cwd` is a copy of the project that has TypeScript 7 installed. */
export function onTypeScript7(cwd) {
  return [
    { id: 'verified7', title: 'unlocate migrate --dry-run, with TypeScript 7', args: migrate, cwd },
    { ...typeCheck(cwd), id: 'tsc7', cwd },
  ];
}

export function inWorkspace(cwd, count) {
  const title = `the unverified plan, beside ${count} unrelated packages`;
  return { id: 'workspace', title, args: [...migrate, '--no-verify', 'packages/0'], cwd };
}

function typeCheck(project) {
  const manifest = require.resolve('typescript/package.json', {
    paths: [project, ...require.resolve.paths('typescript')],
  });
  const tsc = join(manifest, '../bin/tsc');
  // An incremental build would write into the project, and make every run after the first a no-op.
  const { stdout: config } = spawnSync(process.execPath, [tsc, '--showConfig'], {
    cwd: project,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const fromScratch = ['composite', 'incremental']
    .filter((option) => config.includes(`"${option}": true`))
    .flatMap((option) => [`--${option}`, 'false']);
  return {
    id: 'tsc',
    title: `tsc --noEmit (${require(manifest).version})`,
    args: [tsc, '--noEmit', ...fromScratch],
    mayFail: true,
  };
}
