// Builds the report page's script and styles into dist/, with the graph libraries and their licences inside.
import { appendFileSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('../..', import.meta.url));
const outdir = join(root, 'dist/bin/report/browser');

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: ['bin/report/browser/main.ts', 'bin/report/browser/styles/main.css'],
  entryNames: '[name]',
  outdir,
  bundle: true,
  minify: true,
  legalComments: 'none',
  metafile: true,
});

const libraries = new Set(
  Object.keys(metafile.inputs).flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
);
const notices = [...libraries].sort().map((library) => {
  const folder = join(root, library);
  const licence = readdirSync(folder).find((name) => /^licen[sc]e/i.test(name));
  return `${library.split('node_modules/').at(-1)}\n\n${readFileSync(join(folder, licence), 'utf8')}`;
});
// Browsers turn CRLF into LF before they hash a script for the page's security policy.
appendFileSync(join(outdir, 'main.js'), `/*!\n${notices.join('\n').replaceAll('\r', '')}*/\n`);
