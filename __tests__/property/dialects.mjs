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
  registerLabel: "container.register('label', { useValue: 'resolved' });",
  registerConsumer: () => '',
  resolveConsumer: ({ name }) => `container.resolve(${name})`,
};

const inversify = (uses, rebind) => ({
  ...decorators,
  uses,
  imports: { Container: 'inversify', inject: 'inversify', injectable: 'inversify' },
  files: { kernel: 'export const kernel = new Container();' },
  lookUp: (service) => `kernel.get${typeArgumentOf(service)}(${tokenOf(service)})`,
  register(service, isAgain) {
    const start = `kernel.${isAgain ? rebind : 'bind'}(${tokenOf(service)})`;
    if (service.lifetime === 'value') return `${start}.toConstantValue(new ${service.name}());`;
    return `${start}.to(${service.name})${service.lifetime === 'singleton' ? '.inSingletonScope()' : ''};`;
  },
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
  registerLabel: '',
  registerConsumer: ({ name, labelled }) =>
    `locator.transient('${name}', () => new ${name}(${labelled ? "'resolved'" : ''}));`,
  resolveConsumer: ({ name }) => `locator.get<${name}>('${name}')`,
};

export const DIALECTS = {
  tsyringe,
  inversify6: inversify('inversify6', 'rebind'),
  inversify7: inversify('inversify7', 'rebindSync'),
  own,
};
