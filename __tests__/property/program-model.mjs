// The choices that make up a generated program. Every model renders to a program that compiles and runs.
import fc from 'fast-check';

const index = fc.nat(11);
const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);
/** Each hazard stops many lifts, so a program with all of them would test little. */
const oneIn = (count, ...choices) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: count - 1 }, fc.constantFrom(...choices));

const service = fc.record({
  lifetime: fc.constantFrom('singleton', 'singleton', 'singleton', 'transient', 'transient', 'value'),
  registered: fc.constantFrom('early', 'early', 'early', 'early', 'early', 'late', 'twice', 'same-line-again'),
  stateful: fc.boolean(),
  hasEffect: oneIn(4, true),
  makes: oneIn(3, 'collection', 'bound-method', 'helper'),
  readsSettings: oneIn(6, 'property', 'pattern', 'spread', 'text'),
  builtAtStart: oneIn(3, 'always', 'always', 'on-the-path-taken', 'on-another-path'),
  byClass: fc.boolean(),
  needs: sometimes(index),
  peeksAt: sometimes(index),
});

const FALLBACKS = ['fallback-nullish', 'fallback-or', 'fallback-if', 'fallback-default'];
const AT_CONSTRUCTION = ['field', 'constructor', ...FALLBACKS];
const AT_LOAD = ['static-field', 'module-constant'];
const LATER = [
  ...['method', 'method', 'method', 'local', 'getter', 'closure', 'arrow-field', 'function', 'branch'],
  ...['try', 'try-then-use', 'detached', 'static', 'free-function'],
];
const position = fc.constantFrom('field', 'constructor', ...AT_CONSTRUCTION, ...AT_LOAD, ...LATER);

const consumer = fc.record({
  /** It looks one service up as it is built, and again later. */
  asksAgain: oneIn(4, true),
  lookups: fc.array(fc.record({ service: index, position }), { maxLength: 3 }),
  parent: sometimes(index),
  builds: sometimes(index),
  buildsIn: fc.constantFrom('method', 'field', 'function'),
  labelled: oneIn(4, true),
  isGivenService: fc.boolean(),
  site: fc.constantFrom(
    ...['new', 'new', 'new', 'container', 'container', 'container', 'container'],
    ...['function', 'two-functions', 'callback', 'on-load', 'table'],
  ),
  escape: oneIn(5, 'json', 'keys', 'spread', 'thrown', 'in-map', 'computed', 'cloned', 'rebuilt'),
});

const test = fc.record({
  consumer: index,
  service: index,
  flow: fc.constantFrom('fakes-first', 'fakes-first', 'builds-first', 'swaps', 'lacks-one', 'real'),
});

const program = fc.record({
  container: fc.constantFrom('tsyringe', 'tsyringe', 'inversify6', 'inversify7', 'own', 'own'),
  esModules: fc.boolean(),
  target: fc.constantFrom('es2020', 'es2022'),
  layout: fc.constantFrom('files', 'barrel', 'one-file'),
  /** When the registrations run: as their module loads, before or after the classes load, or when main calls them. */
  start: fc.constantFrom('loaded-last', 'loaded-first', 'called-on-load', 'called-by-main'),
  resets: oneIn(3, true),
  settingsChange: fc.constantFrom('never', 'by-name', 'merged', 'by-key'),
  oddCall: fc.oneof({ arbitrary: fc.constant(undefined), weight: 6 }, fc.record({ call: index, service: index })),
  liftsFunctions: oneIn(4, true),
  services: fc.array(service, { minLength: 1, maxLength: 4 }),
  consumers: fc.array(consumer, { minLength: 1, maxLength: 4 }),
  tests: fc.oneof(fc.constant([]), fc.array(test, { maxLength: 3 })),
});

const pick = (items, at) => (at === undefined ? undefined : items[at % items.length]);

/** Turns indexes into references. Declared dependencies point backwards; lazy ones point anywhere, and so make cycles. */
function linkServices(choices) {
  const services = choices.map((choice, i) => ({ ...choice, name: `Service${i}` }));
  services.forEach((service, i) => {
    service.needs = service.lifetime === 'value' ? undefined : pick(services.slice(0, i), service.needs);
    service.peeksAt = pick(services, service.peeksAt);
    service.isReady = service.registered !== 'late' && (service.needs?.isReady ?? true);
    // A class token in a decorator would already fail in an import cycle.
    if (service.needs) service.needs.byClass = false;
  });
  return services;
}

/** Keeps construction and loading from failing, since the design does not fix what happens before they throw. */
function safePosition(position, service, consumer, { isRegisteredOnLoad }) {
  if (AT_LOAD.includes(position)) return service.isReady && isRegisteredOnLoad ? position : 'method';
  if (!AT_CONSTRUCTION.includes(position)) return position;
  if (!service.isReady) return 'method';
  // A container would have to fill the optional parameter, also for a subclass.
  return FALLBACKS.includes(position) && (consumer.site === 'container' || consumer.isParent)
    ? 'constructor'
    : position;
}

function linkConsumers(choices, services, timing) {
  const consumers = choices.map((choice, i) => ({ ...choice, name: `Consumer${i}` }));
  consumers.forEach((consumer, i) => {
    consumer.parent = pick(consumers.slice(0, i), consumer.parent);
    consumer.builds = pick(consumers.slice(0, i), consumer.builds);
    consumer.labelled ||= consumer.parent?.labelled ?? false;
    if (consumer.parent) consumer.parent.isParent = true;
  });
  consumers.forEach((consumer, i) => {
    const chosen = i === 0 ? [{ service: 0, position: 'method' }, ...consumer.lookups.slice(1)] : consumer.lookups;
    const again = consumer.asksAgain && chosen.length > 0 ? [{ ...chosen[0], position: 'field' }] : [];
    const lookups = [...chosen, ...again];
    consumer.lookups = lookups.map(({ service: at, position }, j) => {
      const service = pick(services, at);
      return { service, position: safePosition(position, service, consumer, timing), member: `use${i}${'abcd'[j]}` };
    });
    consumer.fallback = consumer.lookups.find(({ position }) => FALLBACKS.includes(position));
    consumer.needsRegistrations =
      consumer.lookups.some(({ position }) => AT_CONSTRUCTION.includes(position)) ||
      consumer.parent?.needsRegistrations ||
      (consumer.buildsIn === 'field' && consumer.builds?.needsRegistrations);
    if (consumer.site === 'on-load' && consumer.needsRegistrations && !timing.isRegisteredOnLoad) consumer.site = 'new';
  });
  return consumers;
}

function linkTest(choice, services, consumers, { canRegisterAgain }) {
  const consumer = pick(consumers, choice.consumer);
  const buildsUnprepared = choice.flow === 'builds-first' || choice.flow === 'lacks-one';
  const isPossible = choice.flow === 'real' ? canRegisterAgain : !(buildsUnprepared && consumer.needsRegistrations);
  return { consumer, service: pick(services, choice.service), flow: isPossible ? choice.flow : 'fakes-first' };
}

export function modelFor(seed) {
  const [choices] = fc.sample(program, { seed, numRuns: 1, unbiased: true });
  const timing = {
    isRegisteredOnLoad: choices.start === 'loaded-first' || choices.start === 'called-on-load',
    canRegisterAgain: choices.start.startsWith('called'),
  };
  const services = linkServices(choices.services);
  const consumers = linkConsumers(choices.consumers, services, timing);
  const ready = services.filter(({ isReady }) => isReady);
  const { oddCall } = choices;
  return {
    ...choices,
    ...timing,
    services,
    consumers,
    resets: choices.resets && timing.canRegisterAgain,
    oddCall: oddCall && ready.length > 0 ? { ...oddCall, service: pick(ready, oddCall.service) } : undefined,
    tests: choices.tests.map((choice) => linkTest(choice, services, consumers, timing)),
  };
}
