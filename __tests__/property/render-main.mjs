// The start of a generated program: its registrations, the places that build its classes, and the rounds that use them.
import { argumentsFor, construct } from './render-consumers.mjs';
import { block, lines } from './text.mjs';

/** For each site: what it declares in a file of its own, and how main gets the instance. */
const SITES = {
  new: (consumer) => ({ obtain: construct(consumer) }),
  container: (consumer, dialect) => ({ obtain: dialect.resolveConsumer(consumer) }),
  function: (consumer) => ({
    declares: block(`export function make${consumer.name}()`, `return ${construct(consumer)};`),
    obtain: `make${consumer.name}()`,
  }),
  'two-functions': (consumer) => ({
    declares: lines([
      `const inner${consumer.name} = () => ${construct(consumer)};`,
      block(`export function make${consumer.name}()`, "note('making');", `return inner${consumer.name}();`),
    ]),
    obtain: `make${consumer.name}()`,
  }),
  callback: (consumer) => ({ ...SITES.function(consumer), obtain: `[0].map(make${consumer.name})[0]` }),
  'on-load': (consumer) => ({
    declares: `export const loaded${consumer.name} = ${construct(consumer)};`,
    obtain: `loaded${consumer.name}`,
  }),
  table: (consumer) => ({ obtain: `[${consumer.name}].map((Type) => ${construct({ ...consumer, name: 'Type' })})[0]` }),
};

/** The ways in which a new field, or a new parameter, could show. */
const ESCAPES = {
  json: (item) => `JSON.stringify(${item})`,
  keys: (item) => `Object.keys(${item}).join()`,
  spread: (item) => `JSON.stringify({ ...${item} })`,
  thrown: (item) => `{ try { throw ${item}; } catch (thrown) { return JSON.stringify(thrown); } }`,
  'in-map': (item) => `JSON.stringify([...new Map([['saved', ${item}]])])`,
  computed: (item) =>
    `['service0', 'service1', 'getService0', 'label'].map((word) => typeof ${item}[word as keyof typeof ${item}]).join()`,
  cloned: (item) => `(Object.assign(Object.create(Object.getPrototypeOf(${item})), ${item}) as typeof ${item}).run(9)`,
  rebuilt: (item, consumer) =>
    `new (${item}.constructor as new (...given: unknown[]) => typeof ${item})(${argumentsFor(consumer)}).run(9)`,
};

const SETTINGS_CHANGES = {
  'by-name': "settings.mode = 'named';",
  merged: "Object.assign(settings, { mode: 'merged' });",
  'by-key': "for (const key of ['mode'] as const) settings[key] = 'keyed';",
};

const BUILT_AT_START = {
  always: (lookup) => `${lookup};`,
  'on-the-path-taken': (lookup) => `if (isOn('yes')) ${lookup};`,
  'on-another-path': (lookup) => `if (isOn('no')) ${lookup};`,
};

const siteOf = (consumer, dialect) => SITES[consumer.site](consumer, dialect);

export const renderSites = ({ consumers }, dialect) => lines(consumers.map((it) => siteOf(it, dialect).declares));

function asStart({ start, canRegisterAgain }, name, statements) {
  if (!canRegisterAgain) return lines([statements, 'export {};']);
  return lines([block(`export function ${name}(): void`, statements), start === 'called-on-load' && `${name}();`]);
}

/** A second `bind` would add to the first, and not replace it. */
const isRepeated = ({ registered }, dialect) => registered === 'same-line-again' && !dialect.addsRegistrations;

/** It names no consumer, so that it can load before a class that looks up while it loads. */
export function renderRegistrations(model, dialect) {
  const early = model.services.filter(({ registered }) => registered !== 'late');
  const built = early.filter(({ isReady, builtAtStart }) => isReady && builtAtStart);
  const repeated = early.filter((service) => isRepeated(service, dialect));
  const start = asStart(model, 'registerServices', [
    dialect.registerLabel,
    early.map((service) => (repeated.includes(service) ? `register${service.name}();` : dialect.register(service))),
    built.map((service) => BUILT_AT_START[service.builtAtStart](dialect.lookUp(service))),
  ]);
  return lines([
    repeated.map((it) => block(`export function register${it.name}(): void`, dialect.register(it))),
    start,
  ]);
}

export function renderBootstrap(model, dialect) {
  const built = model.consumers.filter(({ site }) => site === 'container');
  return asStart(model, 'registerConsumers', built.map(dialect.registerConsumer));
}

/** Builds every consumer, then uses each before and after each change that the program makes. */
export function renderMain(model, dialect) {
  const { services, consumers, oddCall } = model;
  const register = (when) =>
    services.filter(({ registered }) => registered === when).map((it) => dialect.register(it, when === 'twice'));
  const build = (name) =>
    consumers.map((it, i) => [`const ${name}${i} = ${siteOf(it, dialect).obtain};`, `endStep('built ${i}');`]);
  const round = (n, name = 'item') => [
    `endStep('round ${n}');`,
    consumers.map((_, i) => `attempt(() => ${name}${i}.run(${n}));`),
  ];
  const start = ['registerServices();', 'registerConsumers();'];
  return lines([
    model.start === 'called-by-main' && start,
    "endStep('loaded');",
    build('item'),
    SETTINGS_CHANGES[model.settingsChange],
    round(1),
    register('late'),
    round(2),
    consumers.map((it, i) => it.escape && `attempt(() => ${ESCAPES[it.escape](`item${i}`, it)});`),
    register('twice'),
    services.filter((it) => isRepeated(it, dialect)).map(({ name }) => `register${name}();`),
    round(3),
    model.resets && [dialect.reset(model), start, "endStep('reset');", build('again'), round(4), round(5, 'again')],
    oddCall && [dialect.oddCalls[oddCall.call % dialect.oddCalls.length](oddCall.service), round(6)],
  ]);
}
