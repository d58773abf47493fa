// Renders a seed as the text of a case, in the format of __testfixtures__/cases.
import { DIALECTS } from './dialects.mjs';
import { modelFor } from './program-model.mjs';
import { renderConsumer } from './render-consumers.mjs';
import { renderBootstrap, renderMain, renderRegistrations, renderSites } from './render-main.mjs';
import { renderService } from './render-services.mjs';
import { renderTests } from './render-tests.mjs';
import { lines } from './text.mjs';

// Parameters may be resolved in another order than fields were, so effects are compared a step at a time.
const TRACE = `const effects: string[] = [];

export function note(effect: string): void {
  effects.push(effect);
}

export function endStep(step: string): void {
  console.log(step, effects.splice(0).sort().join());
}

export function attempt(action: () => string): void {
  try {
    endStep(action());
  } catch {
    endStep('failed');
  }
}`;

const HELPERS = `export const settings = { mode: 'first' };

export function shout(words: readonly string[]): string {
  return 'many'.toUpperCase() + typeof words;
}

export function isOn(answer: string): boolean {
  return answer.length === 3;
}

export function fake(name: string): Service {
  return { use: () => name, peek: () => '' };
}`;

const TEST_FILE = 'app.test';

function serviceFiles({ services, layout }, dialect) {
  const files = services.map((service) => [service.name.toLowerCase(), renderService(service, dialect)]);
  if (layout === 'one-file') return { services: files.map(([, text]) => text).join('\n\n') };
  const barrel = layout === 'barrel' ? [['services', lines(files.map(([name]) => `export * from './${name}';`))]] : [];
  return Object.fromEntries([...files, ...barrel]);
}

/** Where each name is imported from. */
function findHomes(files, model, dialect) {
  const homes = new Map(Object.entries(dialect.imports));
  for (const [file, text] of Object.entries(files)) {
    for (const [, name] of text.matchAll(/^export \w+ (\w+)/gm)) {
      homes.set(name, model.layout === 'barrel' && /^Service\d/.test(name) ? './services' : `./${file}`);
    }
  }
  return homes;
}

function renderImports(text, homes) {
  const code = text.replace(/'[^']*'/g, '');
  const needs = (name) =>
    new RegExp(`\\b${name}\\b`).test(code) && !new RegExp(`^export \\w+ ${name}\\b`, 'm').test(code);
  const namesByHome = new Map();
  for (const [name, home] of homes) if (needs(name)) namesByHome.set(home, [...(namesByHome.get(home) ?? []), name]);
  return [...namesByHome].map(
    ([home, names]) => `import ${home === './service' ? 'type ' : ''}{ ${names.join(', ')} } from '${home}';`,
  );
}

/** The imports that a program makes for their effect. Where registrations load last, instances made on load precede them. */
function withStart(file, imports, { start, isRegisteredOnLoad }, dialect) {
  if (file !== 'main' && file !== TEST_FILE) return imports;
  const isMain = file === 'main';
  return [
    dialect.uses && "import 'reflect-metadata';",
    isRegisteredOnLoad && "import './registrations';",
    imports,
    isMain && start === 'loaded-last' && "import './registrations';",
    isMain && start !== 'called-by-main' && "import './bootstrap';",
  ];
}

export function renderProgram(seed) {
  const model = modelFor(seed);
  const dialect = DIALECTS[model.container];
  const sites = renderSites(model, dialect);
  const hasTests = model.tests.length > 0;
  const files = {
    ...dialect.files,
    trace: TRACE,
    helpers: HELPERS,
    service: 'export interface Service {\n  use(): string;\n  peek(): string;\n}',
    ...serviceFiles(model, dialect),
    ...Object.fromEntries(
      model.consumers.map((consumer) => [consumer.name.toLowerCase(), renderConsumer(consumer, dialect)]),
    ),
    ...(sites && { sites }),
    registrations: renderRegistrations(model, dialect),
    bootstrap: renderBootstrap(model, dialect),
    main: renderMain(model, dialect),
    ...(hasTests && { [TEST_FILE]: renderTests(model, dialect) }),
  };
  const homes = findHomes(files, model, dialect);

  const sections = Object.entries(files).map(([file, text]) => {
    const source = `${lines(withStart(file, renderImports(text, homes), model, dialect))}\n\n${text}`.trimStart();
    return `-- src/${file}.ts --\n${model.esModules ? source.replace(/'(\.\/\w+)'/g, "'$1.js'") : source}`;
  });
  const header = [
    `about: The program of seed ${seed}.`,
    dialect.uses && `uses: ${dialect.uses}`,
    model.esModules && 'type: module',
    `options: {"target":"${model.target}"}`,
    hasTests && `run: src/main.ts src/${TEST_FILE}.ts`,
    model.liftsFunctions && 'plan: {"functions":true}',
  ];
  return `${lines([...header, ...sections])}\n`;
}
