// Installs the package elsewhere, from a tarball and from a git URL, and uses it there as a user would.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { npm, ROOT, run, TSC } from './run.mjs';

const FIXTURE = join(ROOT, '__testfixtures__/install');
const { devDependencies, version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'unlocate-install-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

npm(['pack', '--pack-destination', scratch, '--loglevel=warn']);
const sources = { tarball: join(scratch, `unlocate-${version}.tgz`), git: `git+${pathToFileURL(commitWorkingTree())}` };
for (const [name, source] of Object.entries(sources)) {
  const consumer = install(source, join(scratch, name));
  checkContents(consumer);
  checkCommand(consumer);
  checkApi(consumer);
  checkTransforms(consumer);
  console.log(`Installed from a ${name === 'git' ? 'git URL' : name}: the command, the API and the transforms work.`);
}

/** A repository of the files as they are now, committed or not. */
function commitWorkingTree() {
  const repository = join(scratch, 'repository');
  const files = output(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((name) => name && existsSync(join(ROOT, name))))
    cpSync(join(ROOT, file), join(repository, file));
  const git = (...args) =>
    output(repository, 'git', '-c', 'user.name=unlocate', '-c', 'user.email=unlocate@example.com', ...args);
  git('init', '--quiet');
  git('add', '.');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Snapshot');
  return repository;
}

function install(source, consumer) {
  mkdirSync(consumer);
  cpSync(FIXTURE, consumer, { recursive: true });
  writeFileSync(join(consumer, 'package.json'), '{ "private": true }\n');
  const companions = ['jscodeshift', 'tsyringe', 'reflect-metadata', '@types/node'].map(
    (name) => `${name}@${devDependencies[name]}`,
  );
  npm(['install', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error', source, ...companions], {
    cwd: consumer,
  });
  return consumer;
}

function checkContents(consumer) {
  const files = readdirSync(join(consumer, 'node_modules/unlocate'), { recursive: true }).filter(
    (file) => !file.startsWith('node_modules'),
  );
  assert.deepEqual(
    files.filter((file) => /__test|\.test\.|(?<!\.d)\.ts$/.test(file)),
    [],
  );
  for (const name of ['config', 'migrate'])
    output(consumer, process.execPath, '-e', `require('unlocate/schema/${name}.schema.json')`);
}

function checkCommand(consumer) {
  const unlocate = join(consumer, 'node_modules/.bin/unlocate');
  assert.equal(output(consumer, unlocate, '--version').trim(), version);
  assert.match(output(consumer, unlocate, 'migrate', 'app', '--dry-run'), /^-.*container\.resolve\(Clock\)/m);
  output(consumer, unlocate, 'report', 'app', '--output', 'report.html');
  assert.match(readFileSync(join(consumer, 'report.html'), 'utf8'), /Greeter/);
}

function checkApi(consumer) {
  cpSync(join(consumer, 'app'), join(consumer, 'api-app'), { recursive: true });
  run(process.execPath, [TSC, '-p', consumer]);
  assert.equal(output(consumer, process.execPath, 'use-api.mjs', 'api-app').trim(), 'before: 1, after: 0');
}

function checkTransforms(consumer) {
  const jscodeshift = (transform, file) => {
    const args = ['-t', `node_modules/unlocate/transforms/${transform}.js`, '--fail-on-error', file];
    output(consumer, join(consumer, 'node_modules/.bin/jscodeshift'), ...args);
    assert.equal(
      output(consumer, process.execPath, '-p', `typeof require('unlocate/transforms/${transform}').default`).trim(),
      'function',
    );
    return readFileSync(join(consumer, file), 'utf8');
  };
  assert.match(jscodeshift('lift-lookups', 'app/src/greeter.ts'), /constructor\(/);
  assert.match(jscodeshift('add-registrations', 'app/src/main.ts'), /register\w*\(.*SystemLog/);
}

function output(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}
