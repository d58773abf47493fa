import { ts } from '../compiler';
import { code, describeCode, exported, quoted, sliceOf } from '../syntax/code';
import { propertyOf } from '../syntax/nodes';
import type { Adapter, Declared, Reader } from './adapter';
import { injectUnlessOwnType, readProvider } from './providers';

/** A component's or directive's providers exist only below it; a module's are seen by all. */
function isEverywhere(provider: ts.ObjectLiteralExpression): boolean {
  return (
    !propertyOf(provider, 'selector') &&
    !propertyOf(provider, 'template') &&
    !propertyOf(provider, 'templateUrl') &&
    !propertyOf(provider, 'path')
  );
}

export function angular(pkg: string): Adapter {
  const builtByAngular = (): Declared[] => [];
  const injectorType = exported(pkg, 'Injector');
  const read = (element: ts.Expression, reader: Reader): Declared | undefined => {
    const declared = readProvider(element, reader);
    if (
      declared?.provides !== 'class' ||
      !declared.listedArguments ||
      declared.isMulti ||
      !ts.isObjectLiteralExpression(element)
    )
      return declared;
    const asFactory: Declared['asFactory'] = (build) => {
      const factory = build(({ token }) =>
        describeCode(token) === 'Injector' ? ['injector'] : code`injector.get(${token})`,
      );
      const provider = code`{ provide: ${sliceOf(declared.key as ts.Node)}, useFactory: (injector: ${injectorType}) => ${factory}, deps: [${injectorType}] }`;
      return {
        start: element.getStart(),
        end: element.end,
        code: factory.some((piece) => typeof piece === 'string' && piece.startsWith('injector'))
          ? provider
          : code`{ provide: ${sliceOf(declared.key as ts.Node)}, useFactory: () => ${factory}, deps: [] }`,
      };
    };
    return { ...declared, asFactory };
  };
  return {
    name: 'angular',
    package: pkg,
    types: ['Injector', 'EnvironmentInjector'],
    makers: ['create', 'createEnvironmentInjector'],
    injectFunctions: ['inject'],
    redirectingDecorators: ['Self', 'SkipSelf', 'Host'],
    destroyHook: 'ngOnDestroy',
    lookups: { get: ([, fallback]) => (fallback ? { kind: 'optional', hasOptions: true, fallback } : { kind: 'one' }) },
    classDecorators: {
      Injectable: ([options], cls) => {
        if (!propertyOf(options, 'providedIn')) return [];
        const isPlain = ts.isObjectLiteralExpression(options) && options.properties.length === 1;
        return [{ key: cls, provides: isPlain ? 'class' : 'unknown', value: cls, lifetime: 'singleton' }];
      },
      Component: builtByAngular,
      Directive: builtByAngular,
      Pipe: builtByAngular,
      NgModule: builtByAngular,
    },
    injectDecorators: { Inject: 'one' },
    providers: {
      properties: ['providers', 'viewProviders'],
      read,
      isVisible: (_, provider, consumer) =>
        provider === consumer || (isEverywhere(provider) && ts.findAncestor(provider, ts.isDecorator) !== undefined),
      ownInjectors: ['Component', 'Directive'],
      provide: (key, write, injector) =>
        injector
          ? code`{ provide: ${key}, useFactory: (injector: ${injector}) => ${write('injector')}, deps: [${injector}] }`
          : code`{ provide: ${key}, useValue: ${write('')} }`,
      selfProviding: (label, type, write, injector) => {
        const factory = injector
          ? code`(injector = ${exported(pkg, 'inject')}(${injector})) => ${write('injector')}`
          : code`() => ${write('')}`;
        return code`new ${exported(pkg, 'InjectionToken')}<${type}>(${quoted(label)}, { providedIn: ${quoted('root')}, factory: ${factory} })`;
      },
    },
    defaults: () => ({ lifetime: 'singleton' }),
    decorate: injectUnlessOwnType(pkg),
    classDecorator: 'Injectable',
    inheritsTokens: () => true,
  };
}
