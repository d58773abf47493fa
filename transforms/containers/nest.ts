// NestJS: `ModuleRef` and the application are its containers, and modules list its providers.
import { ts } from '../compiler';
import { code } from '../syntax/code';
import { baseOf } from '../syntax/declarations';
import { nameOf } from '../syntax/nodes';
import { reachableFrom } from '../util/graphs';
import type { Adapter, Declared, Reader } from './adapter';
import { hasUnreadOptions, optionOf } from './options';
import type { ClassFacts } from './injector';
import { seesInNest } from './nest-modules';
import { frameworkInjector, PROVIDER_SETTINGS, readProvider, TESTS_NAMING_CALLS } from './providers';
import { classDecorator, each, injectDecorator, looksUp, surface } from './surface';

const INJECTABLE_SETTINGS = surface({ read: 'scope', harmless: 'durable path host version' });
const LOOKUP_SETTINGS = surface({ read: 'strict', unknown: 'each' });

const OTHER_EXPORTS = surface({
  read: `Dependencies Global Scope UseFilters UseGuards UseInterceptors UsePipes applyDecorators forwardRef NestFactory Test
    TestingModuleBuilder REQUEST INQUIRER`,
  harmless: `All Bind Body Copy Delete Get Head Header Headers HostParam HttpCode Ip Lock Mkcol Move Next Options Param Patch
    Post Propfind Proppatch Put Query QueryMethod RawBody Redirect Render Req Request RequestMapping Res Response Search
    SerializeOptions Session SetMetadata Sse SseSignal Unlock UploadedFile UploadedFiles Version assignMetadata
    createParamDecorator flatten mixin filterLogLevels

    BadGatewayException BadRequestException ConflictException ForbiddenException GatewayTimeoutException GoneException
    HttpException HttpVersionNotSupportedException ImATeapotException InternalServerErrorException IntrinsicException
    MethodNotAllowedException MisdirectedException NotAcceptableException NotFoundException NotImplementedException
    PayloadTooLargeException PreconditionFailedException RequestTimeoutException ServiceUnavailableException
    UnauthorizedException UnprocessableEntityException UnsupportedMediaTypeException

    ClassSerializerInterceptor DefaultValuePipe FileTypeValidator FileValidator MaxFileSizeValidator ParseArrayPipe
    ParseBoolPipe ParseDatePipe ParseEnumPipe ParseFilePipe ParseFilePipeBuilder ParseFloatPipe ParseIntPipe ParseUUIDPipe
    ValidationPipe BaseExceptionFilter

    APP_FILTER APP_GUARD APP_INTERCEPTOR APP_PIPE AbstractHttpAdapter ApplicationConfig ConfigurableModuleBuilder
    ConsoleLogger ContextIdFactory DiscoveryModule DiscoveryService ExternalContextCreator GraphInspector HttpAdapterHost
    HttpStatus InitializeOnPreviewAllowlist LOG_LEVELS LazyModuleLoader Logger MetadataScanner MiddlewareBuilder
    PartialGraphHost Reflector RequestMethod RouterModule SSE_ABORT_CONTROLLER SerializedGraph ShutdownSignal StreamableFile
    VERSION_NEUTRAL VersioningType createContextId repl`,
  unknown: 'ModulesContainer NestContainer NestApplication NestApplicationContext TestingModule',
});

const OTHER_MEMBERS = surface({
  // What `select` returns is no container that we know, so a lookup on it is not lifted.
  harmless: `close connectMicroservice enableCors enableShutdownHooks enableVersioning flushLogs getHttpAdapter getHttpServer
    getMicroservices getUrl init introspect listen on registerRequestByContextId select setGlobalPrefix
    startAllMicroservices status unwrap use useGlobalFilters useGlobalGuards useGlobalInterceptors useGlobalPipes useLogger
    useWebSocketAdapter`,
});

/** A class with no decorator of its own has its parent's scope. Options that we can't read may set one. */
function isScoped(cls: ts.Node, reader: Reader): boolean {
  const own = reader.decoratorsOf(cls).filter(({ name }) => name === 'Injectable' || name === 'Controller');
  const base = ts.isClassLike(cls) ? baseOf(cls) : undefined;
  if (own.length === 0) return base !== undefined && isScoped(reader.valueOf(base), reader);
  return own.some(({ name, args: [options] }) => {
    if (!options || (name === 'Controller' && !ts.isObjectLiteralExpression(reader.valueOf(options)))) return false;
    const scope = optionOf(options, 'scope', reader);
    return (
      hasUnreadOptions(options, INJECTABLE_SETTINGS, reader) || (scope !== undefined && nameOf(scope) !== 'DEFAULT')
    );
  });
}

function read(element: ts.Expression, reader: Reader): Declared | undefined {
  const declared = readProvider(element, reader);
  const cls = declared?.provides === 'class' && declared.value ? reader.valueOf(declared.value) : undefined;
  return declared && cls && isScoped(cls, reader) ? { ...declared, lifetime: 'scoped' } : declared;
}

/** A subclass's parameter that has only a type takes the token that its parent has in the same place. */
function misledBy(cls: ClassFacts): ts.ParameterDeclaration[] {
  const firstNew = cls.hasConstructor ? cls.parameters.length - 1 : 0;
  const heirs = [...reachableFrom(cls.children(), (it) => it.children())].filter((it) => it.hasConstructor);
  return heirs
    .flatMap(({ parameters }) => parameters.filter(({ isDecorated }, index) => index >= firstNew && !isDecorated))
    .map(({ node }) => node);
}

export function nest(pkg: string): Adapter {
  return {
    name: 'nest',
    package: pkg,
    companions: ['@nestjs/core', '@nestjs/testing', '@nestjs/graphql', '@nestjs/websockets'],
    exports: {
      ...OTHER_EXPORTS,
      ...each(['ModuleRef', 'INestApplication', 'INestApplicationContext'], { role: 'container', isType: true }),
      ...each(['Injectable', 'Controller', 'Module', 'Catch', 'Resolver', 'WebSocketGateway'], classDecorator()),
      Inject: injectDecorator('one'),
      Optional: { role: 'qualifier', isOptional: true },
    },
    members: {
      ...OTHER_MEMBERS,
      get: looksUp(([, options], reader) => {
        const strict = optionOf(options, 'strict', reader);
        const isWritten =
          !strict || strict.kind === ts.SyntaxKind.FalseKeyword || strict.kind === ts.SyntaxKind.TrueKeyword;
        return {
          kind: 'one',
          isOwnModuleOnly: strict?.kind !== ts.SyntaxKind.FalseKeyword,
          hasOptions: !isWritten || hasUnreadOptions(options, LOOKUP_SETTINGS, reader),
        };
      }),
      resolve: looksUp(() => ({ kind: 'one', isAsync: true })),
      create: looksUp(() => ({ kind: 'one', isAsync: true, hasOptions: true })),
    },
    settings: { provider: PROVIDER_SETTINGS, injectable: INJECTABLE_SETTINGS, lookup: LOOKUP_SETTINGS },
    providers: {
      property: 'providers',
      closedProperties: ['controllers'],
      namingProperties: ['exports', 'imports', 'inject', 'module', 'provide', 'useExisting', 'token'],
      moduleDecorator: 'Module',
      moduleProperty: 'module',
      calls: {
        ...each([...TESTS_NAMING_CALLS, 'get', 'resolve', 'select', 'introspect', 'forRoutes', 'Inject'], 'names'),
        ...each(
          ['overrideProvider', 'overrideGuard', 'overrideFilter', 'overrideInterceptor', 'overridePipe'],
          'names',
        ),
        ...each(['createApplicationContext', 'createMicroservice'], 'starts'),
        ...each(['apply', 'create'], 'hosts'),
        ...each(['UseFilters', 'UseGuards', 'UseInterceptors', 'UsePipes', 'applyDecorators'], 'enhances'),
        overrideModule: 'replaces',
      },
      read,
      tests: { container: 'Test', override: 'overrideProvider' },
      sees: seesInNest,
      buildsAllAtOnce: true,
      provide: (key, { write, injector, isFunction }) =>
        injector
          ? code`{ provide: ${key}, useFactory: (moduleRef: ${injector}) => ${write(
              'moduleRef',
            )}, inject: [${injector}] }`
          : code`{ provide: ${key}, ${isFunction ? 'useValue:' : 'useFactory: () =>'} ${write('')} }`,
    },
    defaults: () => ({ lifetime: 'singleton' }),
    // `@Dependencies` stands in for the parameters' types, and would lack the new ones.
    injector: {
      ...frameworkInjector(pkg),
      misledBy,
      acceptsDecorators: (cls) => !cls.decorators.includes('Dependencies'),
    },
    write: {},
  };
}
