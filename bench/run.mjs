// Times unlocate beside jscodeshift, tsc and bare parsing.
//
//   npm run bench -- [PATH | --files N | --chain N] [--typescript7] [--unrelated N] [--runs N] [--cpu] [--only LIST]
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { contenders, inWorkspace, onTypeScript7 } from './contenders.mjs';
import { countFlag, fail, parseFlags, SIZE_FLAGS } from './flags.mjs';
import { generateProject } from './generate.mjs';
import { canMeasureProcessorTime, measure } from './measure.mjs';
import { resultsTable } from './table.mjs';
import { amongUnrelatedPackages, withTypeScript7 } from './variants.mjs';

const { values, positionals } = parseFlags({
  ...SIZE_FLAGS,
  runs: { type: 'string', default: '3' },
  only: { type: 'string' },
  typescript7: { type: 'boolean' },
  unrelated: { type: 'string' },
  cpu: { type: 'boolean' },
});
const runCount = countFlag('runs', values.runs);
const unrelatedCount = values.unrelated === undefined ? 0 : countFlag('unrelated', values.unrelated);
if (values.cpu && !canMeasureProcessorTime) fail('--cpu needs Linux');
if (!existsSync(new URL('../dist/bin/unlocate.js', import.meta.url))) fail('build first, with npm run build');

const scratch = mkdtempSync(join(tmpdir(), 'unlocate-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const project = realpathSync(chooseProject());
const files = createRequire(import.meta.url)('../dist/transforms/project/files.js').listProjectFiles(project);
const sources = listSources();
// Reading every file here also warms the disk cache for whichever command goes first.
const lineCount = sources.reduce((sum, file) => sum + readFileSync(file, 'utf8').split('\n').length - 1, 0);
const results = chooseContenders([...contenders(project, sources), ...variants()]).map((contender) => ({
  ...contender,
  runs: [],
}));

// Taking turns spreads any drift in the machine's speed over all the commands.
for (let run = 1; run <= runCount; run++) {
  for (const result of results) {
    console.error(`run ${run} of ${runCount}: ${result.title}`);
    const { wallSeconds, processorSeconds, ...rest } = measure(
      result,
      result.cwd ?? project,
      join(scratch, 'memory.log'),
    );
    result.runs.push({ ...rest, seconds: values.cpu ? processorSeconds : wallSeconds });
  }
}

console.log(
  `${positionals[0] ?? 'Generated project'}: ${sources.length} files, ${lineCount} lines. Runs of each command: ${runCount}.${values.cpu ? ' Processor time.' : ''}`,
);
console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}.\n`);
console.log(resultsTable(results));
for (const { title, runs } of results) {
  if (runs[0].complaint) console.log(`\n${title} may have stopped early. It ended with ${runs[0].complaint}`);
}

function chooseProject() {
  if (positionals.length === 0) {
    generateProject(join(scratch, 'app'), values);
    return join(scratch, 'app');
  }
  if (positionals.length > 1 || values.files || values.chain) fail('give one of PATH, --files and --chain');
  // npm runs scripts in the package's folder, and records where it was called from.
  const folder = resolve(process.env.INIT_CWD ?? '.', positionals[0]);
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? folder
    : fail(`${positionals[0]} is not a folder`);
}

/** The files that unlocate reads, so that the other commands get the same ones. */
function listSources() {
  const found = files.filter((file) => /\.([cm]?[jt]s|[jt]sx)$/.test(file));
  return found.length > 0 ? found.map((file) => resolve(project, file)) : fail(`${project} has no source files`);
}

function variants() {
  const extra = values.typescript7 ? onTypeScript7(withTypeScript7(project, files, join(scratch, 'native'))) : [];
  if (unrelatedCount === 0) return extra;
  const workspace = amongUnrelatedPackages(project, files, join(scratch, 'workspace'), unrelatedCount);
  return [...extra, inWorkspace(workspace, unrelatedCount)];
}

function chooseContenders(all) {
  const known = all.map(({ id }) => id);
  const chosen = values.only?.split(',') ?? known;
  if (!chosen.every((id) => known.includes(id))) fail(`--only takes a list from ${known.join(',')}`);
  return all.filter(({ id }) => chosen.includes(id));
}
