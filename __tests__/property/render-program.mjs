// Renders a seed as the text of a case, in the format of __testfixtures__/cases.
import { DIALECTS } from './dialects.mjs';
import { modelFor } from './program-model.mjs';
import { construct, renderConsumer, renderService } from './render-classes.mjs';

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

const lines = (items) => items.filter(Boolean).join('\n');

function serviceFiles({ services, layout }, dialect) {
  const files = services.map((service) => [service.name.toLowerCase(), renderService(service, dialect)]);
  if (layout === 'one-file') return { services: files.map(([, text]) => text).join('\n\n') };
  const barrel = layout === 'barrel' ? [['services', lines(files.map(([name]) => `export * from './${name}';`))]] : [];
  return Object.fromEntries([...files, ...barrel]);
}

function siteFiles({ consumers }) {
  const sites = consumers.map((consumer) => {
    if (consumer.site === 'on-load') return `export const loaded${consumer.name} = ${construct(consumer)};`;
    return (
      consumer.site === 'function' && `export function make${consumer.name}() {\n  return ${construct(consumer)};\n}`
    );
  });
  return sites.some(Boolean) ? { sites: lines(sites) } : {};
}

function obtain(consumer, dialect) {
  return {
    new: construct(consumer),
    container: dialect.resolveConsumer(consumer),
    function: `make${consumer.name}()`,
    'on-load': `loaded${consumer.name}`,
    table: `[${consumer.name}].map((Type) => ${construct({ ...consumer, name: 'Type' })})[0]`,
  }[consumer.site];
}

function renderBootstrap({ services, consumers }, dialect) {
  return lines([
    dialect.registerLabel,
    ...services.filter(({ registered }) => registered !== 'late').map((service) => dialect.register(service)),
    ...consumers.filter(({ site }) => site === 'container').map(dialect.registerConsumer),
    'export {};',
  ]);
}

/** Builds every consumer, then uses each before and after the late and the repeated registrations. */
function renderMain({ services, consumers }, dialect) {
  const register = (when) =>
    services.filter(({ registered }) => registered === when).map((s) => dialect.register(s, when === 'twice'));
  const round = (n) => [`endStep('round ${n}');`, ...consumers.map((_, i) => `attempt(() => item${i}.run(${n}));`)];
  return lines([
    "endStep('loaded');",
    ...consumers.flatMap((consumer, i) => [`const item${i} = ${obtain(consumer, dialect)};`, `endStep('built ${i}');`]),
    ...round(1),
    ...register('late'),
    ...round(2),
    ...register('twice'),
    ...round(3),
  ]);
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

export function renderProgram(seed) {
  const model = modelFor(seed);
  const dialect = DIALECTS[model.container];
  const files = {
    ...dialect.files,
    trace: TRACE,
    service: 'export interface Service {\n  use(): string;\n  peek(): string;\n}',
    ...serviceFiles(model, dialect),
    ...Object.fromEntries(
      model.consumers.map((consumer) => [consumer.name.toLowerCase(), renderConsumer(consumer, dialect)]),
    ),
    ...siteFiles(model),
    bootstrap: renderBootstrap(model, dialect),
    main: renderMain(model, dialect),
  };
  const homes = findHomes(files, model, dialect);

  const sections = Object.entries(files).map(([file, text]) => {
    const imports = renderImports(text, homes);
    // The bootstrap loads last, so instances made on load come before every registration.
    if (file === 'main') imports.push("import './bootstrap';");
    if (file === 'main' && dialect.uses) imports.unshift("import 'reflect-metadata';");
    const source = `${lines(imports)}\n\n${text}`.trimStart();
    return `-- src/${file}.ts --\n${model.esModules ? source.replace(/'(\.\/\w+)'/g, "'$1.js'") : source}`;
  });
  const header = [
    `about: The program of seed ${seed}.`,
    dialect.uses && `uses: ${dialect.uses}`,
    model.esModules && 'type: module',
    `options: {"target":"${model.target}"}`,
  ];
  return `${lines([...header, ...sections])}\n`;
}
