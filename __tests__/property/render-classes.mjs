// The classes of a generated program. They never reveal the identity of a stateless object, which may become shared.
const method = (head, ...lines) => [`${head} {`, ...lines.map((line) => `  ${line}`), '}'].join('\n');
const describe = (service) => `${service}.use() + ${service}.peek()`;

function renderClass(head, members) {
  const body = members
    .filter(Boolean)
    .join('\n\n')
    .replace(/^(?=.)/gm, '  ');
  return `${head} {\n${body}\n}`;
}

export const construct = ({ name, labelled }) => `new ${name}(${labelled ? "'by hand'" : ''})`;

export function renderService({ name, stateful, hasEffect, needs, peeksAt }, dialect) {
  const parameter = needs ? `${dialect.inject(needs.name)}private readonly inner: Service` : '';
  const parts = [`'${name}'`, stateful && '++this.uses', needs && 'this.inner.use()'].filter(Boolean);
  return renderClass(`${dialect.decorate}export class ${name} implements Service`, [
    stateful && 'private uses = 0;',
    (needs || hasEffect) && method(`constructor(${parameter})`, ...(hasEffect ? [`note('built ${name}');`] : [])),
    method('use(): string', `return [${parts.join(', ')}].join(':');`),
    method('peek(): string', `return ${peeksAt ? `'>' + ${dialect.lookUp(peeksAt)}.use()` : "''"};`),
  ]);
}

/** For each position: the member that holds the lookup, and how `run` reads it. */
const POSITIONS = {
  method: (name, lookup) => ({
    member: method(`${name}(): string`, `return ${lookup}.use();`),
    read: `this.${name}()`,
  }),
  detached: (name, lookup) => ({ ...POSITIONS.method(name, lookup), read: `[0].map(this.${name}).join()` }),
  local: (name, lookup) => ({
    member: method(`${name}(): string`, `const found = ${lookup};`, `return ${describe('found')};`),
    read: `this.${name}()`,
  }),
  getter: (name, lookup) => ({
    member: method(`get ${name}(): Service`, `return ${lookup};`),
    read: describe(`this.${name}`),
  }),
  closure: (name, lookup) => ({ read: `[0, 1].map(() => ${lookup}.use()).join()` }),
  function: (name, lookup) => ({ read: `[0].map(function () { return ${lookup}.use(); }).join()` }),
  branch: (name, lookup) => ({ read: `round > 1 ? ${lookup}.peek() : 'skipped'` }),
  try: (name, lookup) => ({
    member: method(`${name}(): string`, 'try {', `  return ${lookup}.use();`, '} catch {', "  return 'missing';", '}'),
    read: `this.${name}()`,
  }),
  'arrow-field': (name, lookup) => ({ field: `readonly ${name} = () => ${lookup}.use();`, read: `this.${name}()` }),
  field: (name, lookup) => ({ field: `private readonly ${name} = ${lookup};`, read: describe(`this.${name}`) }),
  constructor: (name, lookup) => ({
    field: `private readonly ${name}: Service;`,
    statement: `this.${name} = ${lookup};`,
    read: describe(`this.${name}`),
  }),
  static: (name, lookup, owner) => ({
    member: method(`static ${name}(): string`, `return ${lookup}.use();`),
    read: `${owner}.${name}()`,
  }),
};

function renderBuild({ name, builds, buildsInField }) {
  if (!buildsInField) return { read: `${construct(builds)}.run(round)` };
  return { field: `private readonly partOf${name} = ${construct(builds)};`, read: `this.partOf${name}.run(round)` };
}

function renderConstructor({ parent, labelled }, statements, dialect) {
  if (!labelled && statements.length === 0) return undefined;
  const parameter = labelled ? `${dialect.inject('label')}${parent?.labelled ? '' : 'readonly '}label: string` : '';
  const superCall = parent ? [`super(${parent.labelled ? 'label' : ''});`] : [];
  return method(`constructor(${parameter})`, ...superCall, ...statements);
}

export function renderConsumer(consumer, dialect) {
  const { name, parent, labelled, builds, lookups } = consumer;
  const parts = lookups.map(({ service, position, member }) =>
    POSITIONS[position](member, dialect.lookUp(service), name),
  );
  if (builds) parts.push(renderBuild(consumer));
  const all = (key) => parts.flatMap((part) => part[key] ?? []);
  const reads = [parent ? 'super.run(round)' : 'round', ...(labelled ? ['this.label'] : []), ...all('read')];
  return renderClass(`${dialect.decorate}export class ${name}${parent ? ` extends ${parent.name}` : ''}`, [
    all('field').join('\n'),
    renderConstructor(consumer, all('statement'), dialect),
    method('run(round: number): string', 'return [', ...reads.map((read) => `  ${read},`), "].join(' ');"),
    ...all('member'),
  ]);
}
