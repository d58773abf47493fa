// How a generated program speaks to each container.
const tokenOf = ({ name, byClass }) => (byClass ? name : `'${name}'`);
const typeArgumentOf = ({ byClass }) => (byClass ? '' : '<Service>');

const decorators = {
  decorate: '@injectable()\n',
  inject: (token) => `@inject('${token}') `,
};

const tsyringe = {
  ...decorators,
  uses: 'tsyringe',
  imports: { container: 'tsyringe', inject: 'tsyringe', injectable: 'tsyringe', Lifecycle: 'tsyringe' },
  files: {},
  lookUp: (service) => `container.resolve${typeArgumentOf(service)}(${tokenOf(service)})`,
  register(service) {
    const start = `container.register(${tokenOf(service)}`;
    if (service.lifetime === 'value') return `${start}, { useValue: new ${service.name}() });`;
    return `${start}, { useClass: ${service.name} }${service.lifetime === 'singleton' ? ', { lifecycle: Lifecycle.Singleton }' : ''});`;
  },
  registerValue: (service, value) => `container.register(${tokenOf(service)}, { useValue: ${value} });`,
  reset: () => 'container.reset();',
  // Calls that change what a lookup does, in ways that an adapter may not read.
  oddCalls: [
    (service) => `container.afterResolution(${tokenOf(service)}, () => note('after'), { frequency: 'Always' });`,
    (service) => `container.beforeResolution(${tokenOf(service)}, () => note('before'), { frequency: 'Once' });`,
    (service) => `Reflect.apply(container.registerInstance, container, [${tokenOf(service)}, fake('applied')]);`,
    (service) =>
      `for (const method of ['registerInstance'] as const) container[method](${tokenOf(service)}, fake('computed'));`,
    () => 'container.clearInstances();',
  ],
  registerLabel: "container.register('label', { useValue: 'resolved' });",
  registerConsumer: () => '',
  resolveConsumer: ({ name }) => `container.resolve(${name})`,
};

const inversify = (uses, rebind, unbind, oddCalls) => ({
  ...decorators,
  uses,
  addsRegistrations: true,
  imports: { Container: 'inversify', inject: 'inversify', injectable: 'inversify' },
  files: { kernel: 'export const kernel = new Container();' },
  lookUp: (service) => `kernel.get${typeArgumentOf(service)}(${tokenOf(service)})`,
  register(service, isAgain) {
    const start = `kernel.${isAgain ? rebind : 'bind'}(${tokenOf(service)})`;
    if (service.lifetime === 'value') return `${start}.toConstantValue(new ${service.name}());`;
    return `${start}.to(${service.name})${service.lifetime === 'singleton' ? '.inSingletonScope()' : ''};`;
  },
  registerValue: (service, value, isAgain) =>
    `kernel.${isAgain ? rebind : 'bind'}(${tokenOf(service)}).toConstantValue(${value});`,
  reset: ({ services, consumers }) =>
    unbind === 'unbindAll'
      ? 'kernel.unbindAll();'
      : `for (const key of ['label', ${[...services.map(tokenOf), ...consumers.map(({ name }) => name)].join(', ')}]) kernel.${unbind}(key);`,
  oddCalls: [
    (service) => `kernel.onActivation<Service>(${tokenOf(service)}, (_context, made) => (note('activated'), made));`,
    (service) =>
      `for (const method of ['${rebind}'] as const) kernel[method]<Service>(${tokenOf(service)}).toConstantValue(fake('computed'));`,
    ...oddCalls,
  ],
  registerLabel: "kernel.bind('label').toConstantValue('resolved');",
  registerConsumer: ({ name }) => `kernel.bind(${name}).toSelf();`,
  resolveConsumer: ({ name }) => `kernel.get(${name})`,
});

const OWN_LOCATOR = `class Locator {
  private readonly makers = new Map<string, () => unknown>();

  value(key: string, value: unknown): void {
    this.makers.set(key, () => value);
  }

  transient(key: string, make: () => unknown): void {
    this.makers.set(key, make);
  }

  singleton(key: string, make: () => unknown): void {
    let made: unknown;
    this.makers.set(key, () => (made ??= make()));
  }

  wrap(key: string, change: (made: unknown) => unknown): void {
    const make = this.makers.get(key);
    if (make) this.makers.set(key, () => change(make()));
  }

  clear(): void {
    this.makers.clear();
  }

  get<T>(key: string): T {
    const make = this.makers.get(key);
    if (!make) throw new Error('not registered');
    return make() as T;
  }
}

export const locator = new Locator();`;

const own = {
  decorate: '',
  inject: () => '',
  imports: {},
  files: { locator: OWN_LOCATOR },
  lookUp: ({ name, byClass }) => `locator.get<${byClass ? name : 'Service'}>('${name}')`,
  register({ name, lifetime, needs }) {
    const built = `new ${name}(${needs ? own.lookUp(needs) : ''})`;
    return `locator.${lifetime}('${name}', ${lifetime === 'value' ? built : `() => ${built}`});`;
  },
  registerValue: ({ name }, value) => `locator.value('${name}', ${value});`,
  reset: () => 'locator.clear();',
  oddCalls: [
    ({ name }) => `locator.wrap('${name}', (made) => (note('wrapped'), made));`,
    ({ name }) => `for (const method of ['value'] as const) locator[method]('${name}', fake('computed'));`,
    ({ name }) => `Reflect.apply(locator.value, locator, ['${name}', fake('applied')]);`,
  ],
  registerLabel: '',
  registerConsumer: ({ name, labelled }) =>
    `locator.transient('${name}', () => new ${name}(${labelled ? "'resolved'" : ''}));`,
  resolveConsumer: ({ name }) => `locator.get<${name}>('${name}')`,
};

export const DIALECTS = {
  tsyringe,
  inversify6: inversify('inversify6', 'rebind', 'unbindAll', [
    () => "kernel.applyMiddleware((next) => (request) => (note('middleware'), next(request)));",
  ]),
  inversify7: inversify('inversify7', 'rebindSync', 'unbindSync', []),
  own,
};
