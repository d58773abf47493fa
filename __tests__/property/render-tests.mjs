// The test file of a generated program. Its tests print what they see, so that a swap that they rely on shows.
import { construct } from './render-consumers.mjs';
import { block, lines } from './text.mjs';

function flowOf({ flow, consumer, service }, { services }, dialect) {
  const fakeOf = (it, label = 'fake') => `fake('${label} ${it.name}')${it.byClass ? ` as ${it.name}` : ''}`;
  const fakes = (all) => all.map((it) => dialect.registerValue(it, fakeOf(it)));
  const build = `const item = ${construct(consumer)};`;
  const use = (round) => `attempt(() => item.run(${round}));`;
  return {
    'fakes-first': [fakes(services), build, use(2)],
    'builds-first': [build, fakes(services), use(2)],
    swaps: [fakes(services), build, use(2), dialect.registerValue(service, fakeOf(service, 'other'), true), use(3)],
    'lacks-one': [fakes(services.filter((it) => it !== service)), build, use(2)],
    real: ['registerServices();', build, use(2)],
  }[flow];
}

export function renderTests(model, dialect) {
  return lines([
    `${block('beforeEach(() =>', dialect.reset(model))});`,
    model.tests.map((test, i) => `\n${block(`it('${test.flow} ${i}', () =>`, flowOf(test, model, dialect))});`),
  ]);
}
