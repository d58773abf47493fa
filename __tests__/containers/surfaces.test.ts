// Each adapter must list all that its library declares, so that an upgrade shows what is new.
import type { Adapter } from '../../dist/transforms/containers/adapter';
import { aurelia } from '../../dist/transforms/containers/aurelia';
import { awilix } from '../../dist/transforms/containers/awilix';
import { bottle } from '../../dist/transforms/containers/bottle';
import { entryAs } from '../../dist/transforms/containers/surface';
import { inversify } from '../../dist/transforms/containers/inversify';
import { tsyringe } from '../../dist/transforms/containers/tsyringe';
import { typedi } from '../../dist/transforms/containers/typedi';
import { typescriptIoc } from '../../dist/transforms/containers/typescript-ioc';
import { surfaceOf, unlisted, type LibrarySurface } from '../support/library-surface';

/** The names that the library declares for each of the adapter's tables. Any key but the first two is one of its settings. */
type Declared = Record<'exports' | 'members' | (string & {}), string[]>;

function expectListed(adapter: Adapter, installedAs: string, read: (library: LibrarySurface) => Partial<Declared>) {
  const library = surfaceOf(installedAs);
  const tables = { exports: adapter.exports, members: adapter.members, ...adapter.settings };
  const declared = Object.entries({ exports: library.exports(), ...read(library) });
  const missing = declared.flatMap(([table, names]) => unlisted(names, tables[table]).map((it) => `${table}: ${it}`));
  expect(missing).toEqual([]);
}

test('tsyringe', () => {
  expectListed(tsyringe('tsyringe'), 'tsyringe', ({ membersOf }) => ({
    members: membersOf('DependencyContainer'),
    registration: membersOf('RegistrationOptions'),
    provider: membersOf('Provider'),
  }));
});

test.each([5, 6])('InversifyJS %i', (major) => {
  expectListed(inversify('inversify', major), `inversify${major}`, ({ membersOf, staticsOf, exports }) => ({
    exports: [...exports(), ...staticsOf('Container')],
    members: membersOf('Container'),
    container: membersOf('interfaces.ContainerOptions'),
    binding: membersOf('interfaces.BindingToSyntax', 'interfaces.BindingInWhenOnSyntax'),
  }));
});

test.each([7, 8])('InversifyJS %i', (major) => {
  expectListed(inversify('inversify', major), `inversify${major}`, ({ membersOf }) => ({
    members: membersOf('Container', 'ResolutionContext', 'ContainerModuleLoadOptions'),
    container: membersOf('ContainerOptions'),
    lookup: membersOf('GetOptions', 'GetAllOptions'),
    binding: membersOf('BindToFluentSyntax', 'BindInWhenOnFluentSyntax'),
  }));
});

test('inversify-binding-decorators', () => {
  expectListed(inversify('inversify', 6), 'inversify-binding-decorators', () => ({}));
});

test.each([
  ['typedi08', 8],
  ['typedi', 10],
])('TypeDI, installed as %s', (installedAs, minor) => {
  expectListed(typedi('typedi', minor), installedAs, ({ membersOf, staticsOf }) => ({
    members: [...staticsOf('Container'), ...membersOf('ContainerInstance')],
    service: membersOf('ServiceOptions', 'ServiceMetadata'),
  }));
});

test.each([
  ['awilix8', 8],
  ['awilix', 14],
])('Awilix, installed as %s', (installedAs, major) => {
  expectListed(awilix('awilix', major), installedAs, ({ membersOf }) => {
    const options = membersOf('BuildResolverOptions');
    return {
      members: membersOf('AwilixContainer'),
      container: membersOf('ContainerOptions'),
      lookup: membersOf('ResolveOptions'),
      resolver: options,
      chain: membersOf('BuildResolver', 'DisposableResolver').filter((name) => !options.includes(name)),
    };
  });
  const loadOptions = surfaceOf(`../../node_modules/${installedAs}/lib/load-modules`).membersOf('LoadModulesOptions');
  expect(unlisted(loadOptions, awilix('awilix', major).settings?.loadModules)).toEqual([]);
});

test('typescript-ioc', () => {
  expectListed(typescriptIoc('typescript-ioc'), 'typescript-ioc', ({ membersOf, staticsOf }) => ({
    members: [...staticsOf('Container'), ...membersOf('BuildContext', 'Snapshot')],
    binding: membersOf('Config'),
    configuration: membersOf('ContainerConfiguration', 'ConstantConfiguration'),
  }));
});

test('a name that an adapter lacks is reported', () => {
  const { resolve: _, ...others } = tsyringe('tsyringe').members;
  expect(unlisted(surfaceOf('tsyringe').membersOf('DependencyContainer'), others)).toEqual(['resolve']);
});

test('BottleJS', () => {
  const adapter = bottle('bottlejs');
  const Bottle = require('bottlejs');
  const instance = new Bottle();
  expect(unlisted(Object.keys(Bottle), adapter.exports)).toEqual([]);
  expect(unlisted([...Object.keys(Bottle.prototype), 'container'], adapter.members)).toEqual([]);
  const services = entryAs(adapter.members, 'container', 'services');
  expect(unlisted(Object.keys(instance.container), services?.members)).toEqual([]);
});

test('Aurelia', () => {
  expectListed(aurelia('aurelia-dependency-injection'), 'aurelia-dependency-injection', (library) => ({
    exports: [...library.exports(), ...library.staticsOf('Container')],
    members: library.membersOf('Container'),
  }));
});

test('inversify-inject-decorators', () => {
  const { lazyProperties, members } = inversify('inversify', 6);
  const decorators = require('inversify-inject-decorators').default({});
  expect(unlisted(Object.keys(decorators), lazyProperties?.decorators)).toEqual([]);
  expect(unlisted(Object.values(lazyProperties?.decorators ?? {}), members)).toEqual([]);
});
