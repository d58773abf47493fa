// Each framework's adapter must list all that its packages declare, so that an upgrade shows what is new.
import { angular } from '../../dist/transforms/containers/angular';
import { nest } from '../../dist/transforms/containers/nest';
import { surfaceOf, unlisted } from '../support/library-surface';

const PROVIDER_TYPES = ['ClassProvider', 'ValueProvider', 'FactoryProvider', 'ExistingProvider'];

test('NestJS', () => {
  const { exports, members, settings } = nest('@nestjs/common');
  const [common, core, testing] = ['common', 'core', 'testing'].map((name) => surfaceOf(`@nestjs/${name}`));
  const containers = [
    ...common.membersOf('INestApplication', 'INestApplicationContext'),
    ...core.membersOf('ModuleRef'),
  ];
  expect(unlisted([...common.exports(), ...core.exports(), ...testing.exports()], exports)).toEqual([]);
  expect(unlisted(containers, members)).toEqual([]);
  expect(unlisted(common.membersOf(...PROVIDER_TYPES), settings?.provider)).toEqual([]);
  expect(unlisted(common.membersOf('InjectableOptions', 'ControllerOptions'), settings?.injectable)).toEqual([]);
});

test('Angular', () => {
  const { exports, members, settings } = angular('@angular/core');
  const core = surfaceOf('@angular/core');
  const containers = [...core.membersOf('Injector', 'EnvironmentInjector'), ...core.staticsOf('Injector')];
  expect(unlisted(core.exports(), exports)).toEqual([]);
  expect(unlisted(containers, members)).toEqual([]);
  expect(unlisted(core.membersOf(...PROVIDER_TYPES, 'StaticClassProvider'), settings?.provider)).toEqual([]);
});
