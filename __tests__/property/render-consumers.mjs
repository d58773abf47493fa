// The classes of a generated program that make lookups, in every position that a lookup can have.
import { block, classWith, lines } from './text.mjs';

const describe = (service) => `${service}.use() + ${service}.peek()`;

export function argumentsFor({ labelled, fallback, isGivenService }) {
  const given = fallback && isGivenService && `fake('given')`;
  return [labelled && "'by hand'", given].filter(Boolean).join(', ');
}

export const construct = (consumer) => `new ${consumer.name}(${argumentsFor(consumer)})`;

const inMethod = (name, ...body) => ({ member: block(`${name}(): string`, body), read: `this.${name}()` });

const stored = (name, statement, parameter) => ({
  field: `private readonly ${name}: Service;`,
  statement,
  parameter,
  read: describe(`this.${name}`),
});

/** For each position: the code that holds the lookup, and how `run` reads it. */
const POSITIONS = {
  method: (name, lookup) => inMethod(name, `return ${lookup}.use();`),
  detached: (name, lookup) => ({ ...POSITIONS.method(name, lookup), read: `[0].map(this.${name}).join()` }),
  local: (name, lookup) => inMethod(name, `const found = ${lookup};`, `return ${describe('found')};`),
  getter: (name, lookup) => ({
    member: block(`get ${name}(): Service`, `return ${lookup};`),
    read: describe(`this.${name}`),
  }),
  closure: (name, lookup) => ({ read: `[0, 1].map(() => ${lookup}.use()).join()` }),
  function: (name, lookup) => ({ read: `[0].map(function () { return ${lookup}.use(); }).join()` }),
  branch: (name, lookup) => ({ read: `round > 1 ? ${lookup}.peek() : 'skipped'` }),
  try: (name, lookup) =>
    inMethod(name, `${block('try', `return ${lookup}.use();`)} ${block('catch', "return 'missing';")}`),
  'try-then-use': (name, lookup) =>
    inMethod(
      name,
      'let found: Service;',
      `${block('try', `found = ${lookup};`)} ${block('catch', "return 'missing';")}`,
      'return found.use();',
    ),
  'arrow-field': (name, lookup) => ({ field: `readonly ${name} = () => ${lookup}.use();`, read: `this.${name}()` }),
  field: (name, lookup) => ({ field: `private readonly ${name} = ${lookup};`, read: describe(`this.${name}`) }),
  constructor: (name, lookup) => stored(name, `this.${name} = ${lookup};`),
  'fallback-nullish': (name, lookup) => stored(name, `this.${name} = ${name} ?? ${lookup};`, `${name}?: Service`),
  'fallback-or': (name, lookup) => stored(name, `this.${name} = ${name} || ${lookup};`, `${name}?: Service`),
  'fallback-if': (name, lookup) =>
    stored(name, `if (!${name}) ${name} = ${lookup};\nthis.${name} = ${name};`, `${name}?: Service`),
  'fallback-default': (name, lookup) => stored(name, `this.${name} = ${name};`, `${name}: Service = ${lookup}`),
  static: (name, lookup, owner) => ({
    member: block(`static ${name}(): string`, `return ${lookup}.use();`),
    read: `${owner}.${name}()`,
  }),
  'static-field': (name, lookup, owner) => ({
    field: `static readonly ${name} = ${lookup}.use();`,
    read: `${owner}.${name}`,
  }),
  'module-constant': (name, lookup) => ({ above: `const ${name} = ${lookup};`, read: `${name}.use()` }),
  'free-function': (name, lookup) => ({
    above: block(`function ${name}(): string`, `return ${lookup}.use();`),
    read: `${name}()`,
  }),
};

/** The ways in which one consumer builds another. */
const BUILDS = {
  method: (_name, built) => ({ read: `${construct(built)}.run(round)` }),
  field: (name, built) => ({
    field: `private readonly partOf${name} = ${construct(built)};`,
    read: `this.partOf${name}.run(round)`,
  }),
  function: (name, built) => ({
    above: block(`function partOf${name}(): ${built.name}`, `return ${construct(built)};`),
    read: `partOf${name}().run(round)`,
  }),
};

function renderConstructor({ parent, labelled }, optional, statements, dialect) {
  if (!labelled && statements.length === 0) return undefined;
  const label = labelled ? [`${dialect.inject('label')}${parent?.labelled ? '' : 'readonly '}label: string`] : [];
  const superCall = parent && `super(${parent.labelled ? 'label' : ''});`;
  return block(`constructor(${[...label, ...optional].join(', ')})`, superCall, statements).replace('{\n\n}', '{}');
}

export function renderConsumer(consumer, dialect) {
  const { name, parent, labelled, builds, buildsIn, lookups } = consumer;
  const parts = lookups.map(({ service, position, member }) =>
    POSITIONS[position](member, dialect.lookUp(service), name),
  );
  if (builds) parts.push(BUILDS[buildsIn](name, builds));
  const all = (key) => parts.flatMap((part) => part[key] ?? []);
  const reads = [parent ? 'super.run(round)' : 'round', ...(labelled ? ['this.label'] : []), ...all('read')];
  const declaration = classWith(`${dialect.decorate}export class ${name}${parent ? ` extends ${parent.name}` : ''}`, [
    lines(all('field')),
    renderConstructor(consumer, all('parameter'), all('statement'), dialect),
    block(
      'run(round: number): string',
      'return [',
      reads.map((read) => `  ${read},`),
      "].join(' ');",
    ),
    ...all('member'),
  ]);
  return [...all('above'), declaration].join('\n\n');
}
