// The choices that make up a generated program. Every model renders to a program that compiles and runs.
import fc from 'fast-check';

const index = fc.nat(11);
const sometimes = (arbitrary) => fc.oneof(fc.constant(undefined), arbitrary);
const rarely = fc.constantFrom(false, false, false, true);

const service = fc.record({
  lifetime: fc.constantFrom('singleton', 'singleton', 'transient', 'transient', 'value'),
  registered: fc.constantFrom('early', 'early', 'early', 'late', 'twice'),
  stateful: fc.boolean(),
  hasEffect: rarely,
  byClass: fc.boolean(),
  needs: sometimes(index),
  peeksAt: sometimes(index),
});

const AT_CONSTRUCTION = ['field', 'constructor'];
const LATER = [
  'method',
  'local',
  'getter',
  'closure',
  'arrow-field',
  'function',
  'branch',
  'try',
  'detached',
  'static',
];

const consumer = fc.record({
  lookups: fc.array(fc.record({ service: index, position: fc.constantFrom('method', ...AT_CONSTRUCTION, ...LATER) }), {
    maxLength: 3,
  }),
  parent: sometimes(index),
  builds: sometimes(index),
  buildsInField: fc.boolean(),
  labelled: rarely,
  site: fc.constantFrom('new', 'new', 'container', 'container', 'container', 'function', 'on-load', 'table'),
});

const program = fc.record({
  container: fc.constantFrom('tsyringe', 'tsyringe', 'inversify6', 'inversify7', 'own', 'own'),
  esModules: fc.boolean(),
  target: fc.constantFrom('es2020', 'es2022'),
  layout: fc.constantFrom('files', 'barrel', 'one-file'),
  services: fc.array(service, { minLength: 1, maxLength: 4 }),
  consumers: fc.array(consumer, { minLength: 1, maxLength: 4 }),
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

/** Keeps construction from failing, since the design does not fix what happens before a constructor throws. */
function linkConsumers(choices, services) {
  const consumers = choices.map((choice, i) => ({ ...choice, name: `Consumer${i}` }));
  consumers.forEach((consumer, i) => {
    consumer.parent = pick(consumers.slice(0, i), consumer.parent);
    consumer.builds = pick(consumers.slice(0, i), consumer.builds);
    consumer.labelled ||= consumer.parent?.labelled ?? false;
    const lookups = i === 0 && consumer.lookups.length === 0 ? [{ service: 0, position: 'method' }] : consumer.lookups;
    consumer.lookups = lookups.map(({ service: at, position }, j) => {
      const service = pick(services, at);
      const isTooSoon = AT_CONSTRUCTION.includes(position) && !service.isReady;
      return { service, position: isTooSoon ? 'method' : position, member: `use${i}${'abc'[j]}` };
    });
    consumer.needsRegistrations =
      consumer.lookups.some(({ position }) => AT_CONSTRUCTION.includes(position)) ||
      consumer.parent?.needsRegistrations ||
      (consumer.buildsInField && consumer.builds?.needsRegistrations);
    if (consumer.site === 'on-load' && consumer.needsRegistrations) consumer.site = 'new';
  });
  return consumers;
}

export function modelFor(seed) {
  const [choices] = fc.sample(program, { seed, numRuns: 1, unbiased: true });
  const services = linkServices(choices.services);
  return { ...choices, services, consumers: linkConsumers(choices.consumers, services) };
}
