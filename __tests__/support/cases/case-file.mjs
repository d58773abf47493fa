// Reads a `.case` file. The format is described in __testfixtures__/cases/README.md.
import fs from 'node:fs';
import path from 'node:path';

export const REPOSITORY = path.resolve(import.meta.dirname, '../../..');
const FIXTURES = path.join(REPOSITORY, '__testfixtures__');
export const CASES = path.join(FIXTURES, 'cases');

const words = (value) => value.split(/\s+/);
const placeAndText = (value) => /^(\S+) (.*)$/.exec(value).slice(1);

const READERS = {
  about: (spec, value) => (spec.about = value),
  uses: (spec, value) => spec.uses.push(...words(value)),
  with: (spec, value) => (spec.files[`src/${value}`] = fs.readFileSync(path.join(FIXTURES, 'locators', value), 'utf8')),
  app: (spec, value) => Object.assign(spec.files, readSources(path.join(FIXTURES, value))),
  type: (spec, value) => (spec.manifest.type = value),
  package: (spec, value) => Object.assign(spec.manifest, JSON.parse(value)),
  options: (spec, value) => Object.assign(spec.options, JSON.parse(value)),
  toolchain: (spec, value) => (spec.toolchains = words(value)),
  build: (spec, value) => (spec.builds = words(value)),
  run: (spec, value) => (spec.entries = words(value)),
  saved: (spec, value) => (spec.saved = value),
  plan: (spec, value) => spec.steps.push(newStep(JSON.parse(value))),
  expect: (spec, value) => (lastStep(spec).outcomes = value === 'none' ? [] : words(value)),
  untouched: (spec, value) => lastStep(spec).untouched.push(...words(value)),
  has: (spec, value) => lastStep(spec).has.push(placeAndText(value)),
  lacks: (spec, value) => lastStep(spec).lacks.push(placeAndText(value)),
};

function listFiles(folder, ending) {
  const files = fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(ending));
  return files.map((file) => file.replaceAll(path.sep, '/')).sort();
}

function readSources(app) {
  const names = listFiles(path.join(app, 'src'), '.ts').map((file) => `src/${file}`);
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(app, name), 'utf8')]));
}

function newStep(options) {
  return { options, outcomes: undefined, untouched: [], has: [], lacks: [] };
}

function lastStep(spec) {
  if (spec.steps.length === 0) spec.steps.push(newStep({}));
  return spec.steps.at(-1);
}

export function parseCase(text) {
  const [header, ...parts] = text.split(/^-- (.+) --\n/m);
  const spec = { uses: [], manifest: {}, options: {}, toolchains: ['tsc'], steps: [], files: {} };
  for (const line of header.split('\n').filter(Boolean)) {
    const [, key, value] = /^(\w+): (.+)$/.exec(line) ?? [];
    if (!Object.hasOwn(READERS, key)) throw new Error(`Unknown header line: ${line}`);
    READERS[key](spec, value);
  }
  for (let i = 0; i < parts.length; i += 2) spec.files[parts[i]] = parts[i + 1];
  spec.entries ??= Object.keys(spec.files).filter((name) => name.startsWith('src/main.'));
  lastStep(spec);
  return spec;
}

/** Names such as `lifetimes/fresh-per-call`, sorted. */
export function listCases() {
  return listFiles(CASES, '.case').map((file) => file.slice(0, -'.case'.length));
}
