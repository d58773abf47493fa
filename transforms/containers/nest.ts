import { ts } from '../compiler';
import { code } from '../syntax/code';
import { argumentsOfDecorator, calleeOfDecorator, decoratorsOf, nameOf, propertyOf } from '../syntax/nodes';
import { reachableFrom } from '../util/graphs';
import type { Adapter, Declared, Reader } from './adapter';
import { injectUnlessOwnType, listed, readProvider } from './providers';

function isVisible(
  key: ts.Node,
  provider: ts.ObjectLiteralExpression,
  consumer: ts.ObjectLiteralExpression,
  reader: Reader,
): boolean {
  if (provider === consumer) return true;
  const module = ts.findAncestor(provider, ts.isClassLike);
  if (
    !module ||
    !listed(provider, 'exports', reader).some((entry) => reader.isSame(propertyOf(entry, 'provide') ?? entry, key))
  )
    return false;
  if (decoratorsOf(module).some((decorator) => reader.exportName(calleeOfDecorator(decorator)) === 'Global'))
    return ts.findAncestor(consumer, ts.isDecorator) !== undefined;
  const modulesIn = (options: ts.Node | undefined, list: string): ts.Node[] =>
    listed(options, list, reader).map(reader.valueOf).filter(ts.isClassLike);
  const exportedBy = (it: ts.Node): ts.Node[] =>
    decoratorsOf(it).flatMap((decorator) => modulesIn(argumentsOfDecorator(decorator)[0], 'exports'));
  return reachableFrom(modulesIn(consumer, 'imports'), exportedBy).has(module);
}

function read(element: ts.Expression, reader: Reader): Declared | undefined {
  const declared = readProvider(element, reader);
  const cls = declared?.provides === 'class' ? reader.valueOf(declared.value!) : undefined;
  const options =
    cls &&
    decoratorsOf(cls).flatMap(({ expression }) => (ts.isCallExpression(expression) ? [...expression.arguments] : []));
  const scope = options
    ?.map((it) => nameOf(propertyOf(it, 'scope')))
    .find((name) => name !== undefined && name !== 'DEFAULT');
  return declared && scope ? { ...declared, lifetime: 'scoped' } : declared;
}

export function nest(pkg: string): Adapter {
  const builtByNest = (): Declared[] => [];
  return {
    name: 'nest',
    package: pkg,
    companions: ['@nestjs/core', '@nestjs/testing', '@nestjs/graphql', '@nestjs/websockets'],
    types: ['ModuleRef', 'INestApplication', 'INestApplicationContext'],
    lookups: {
      get: ([, options]) => ({
        kind: 'one',
        isOwnModuleOnly: propertyOf(options, 'strict')?.kind !== ts.SyntaxKind.FalseKeyword,
        hasOptions: options !== undefined && !/^\{\s*strict:\s*\w+,?\s*\}$/.test(options.getText()),
      }),
      resolve: () => ({ kind: 'one', isAsync: true }),
      create: () => ({ kind: 'one', isAsync: true, hasOptions: true }),
    },
    classDecorators: {
      Injectable: builtByNest,
      Controller: builtByNest,
      Module: builtByNest,
      Catch: builtByNest,
      Resolver: builtByNest,
      WebSocketGateway: builtByNest,
    },
    injectDecorators: { Inject: 'one' },
    providers: {
      properties: ['providers', 'controllers'],
      read,
      isVisible,
      buildsDecoratorArguments: true,
      provide: (key, write, injector) =>
        injector
          ? code`{ provide: ${key}, useFactory: (moduleRef: ${injector}) => ${write('moduleRef')}, inject: [${injector}] }`
          : code`{ provide: ${key}, useValue: ${write('')} }`,
    },
    defaults: () => ({ lifetime: 'singleton' }),
    decorate: injectUnlessOwnType(pkg),
    classDecorator: 'Injectable',
    inheritsTokens: () => true,
    parentTokensWin: 'over-types',
  };
}
