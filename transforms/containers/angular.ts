// Angular: an `Injector` is its container, and `providedIn`, modules and components provide.
import { ts } from '../compiler';
import { code, describeCode, exported, quoted, sliceOf } from '../syntax/code';
import { stringOf } from '../syntax/nodes';
import type { Adapter, Declared, Reader } from './adapter';
import { hasUnreadOptions, optionOf } from './options';
import { seesInAngular } from './angular-modules';
import { frameworkInjector, PROVIDER_SETTINGS, readProvider, TESTS_NAMING_CALLS } from './providers';
import { classDecorator, each, injectDecorator, looksUp, surface, type ReadDecorator } from './surface';

const INJECTABLE_SETTINGS = surface({ read: 'providedIn', unknown: 'useValue useClass useExisting useFactory deps' });

const OTHER_EXPORTS = surface({
  read: 'InjectionToken forwardRef importProvidersFrom makeEnvironmentProviders',
  // The `provide...` functions, `createComponent` and their like provide only the library's own tokens, or what they are given.
  harmless: `Attribute ContentChild ContentChildren HostBinding HostListener Input Output ViewChild ViewChildren

    ANIMATION_MODULE_TYPE APP_BOOTSTRAP_LISTENER APP_ID APP_INITIALIZER COMPILER_OPTIONS CSP_NONCE CUSTOM_ELEMENTS_SCHEMA
    DEFAULT_CURRENCY_CODE DOCUMENT ENVIRONMENT_INITIALIZER HOST_TAG_NAME INJECTOR LOCALE_ID MAX_ANIMATION_TIMEOUT
    NO_ERRORS_SCHEMA PACKAGE_ROOT_URL PLATFORM_ID PLATFORM_INITIALIZER REQUEST REQUEST_CONTEXT RESPONSE_INIT TRANSLATIONS
    TRANSLATIONS_FORMAT VERSION

    ApplicationInitStatus ApplicationModule ApplicationRef ChangeDetectionStrategy ChangeDetectorRef Compiler CompilerFactory
    ComponentFactory ComponentFactoryResolver ComponentRef DebugElement DebugEventListener DebugNode DefaultIterableDiffer
    DestroyRef ElementRef EmbeddedViewRef ErrorHandler EventEmitter HostAttributeToken IterableDiffers KeyValueDiffers
    MissingTranslationStrategy ModuleWithComponentFactories NgModuleFactory NgModuleRef NgProbeToken NgZone OutputEmitterRef
    PendingTasks PlatformRef Query QueryList Renderer2 RendererFactory2 RendererStyleFlags2 Sanitizer SecurityContext
    SimpleChange TemplateRef Testability TestabilityRegistry TransferState Type Version ViewContainerRef ViewEncapsulation ViewRef

    afterEveryRender afterNextRender afterRenderEffect asNativeElements assertInInjectionContext assertNotInReactiveContext
    assertPlatform booleanAttribute computed contentChild contentChildren createComponent createNgModule createNgModuleRef
    createPlatform createPlatformFactory destroyPlatform effect enableProdMode enableProfiling getDebugNode getModuleFactory
    getNgModuleById getPlatform input inputBinding isDevMode isSignal isStandalone linkedSignal makeStateKey
    mergeApplicationConfig model numberAttribute output outputBinding platformCore provideAppInitializer
    provideBrowserGlobalErrorListeners provideCheckNoChangesConfig provideEnvironmentInitializer provideNgReflectAttributes
    providePlatformInitializer provideZoneChangeDetection provideZonelessChangeDetection reflectComponentType
    resolveForwardRef resource runInInjectionContext setTestabilityGetter signal twoWayBinding untracked viewChild viewChildren`,
  unknown: 'defineInjectable',
});

/** `any` gives each lazy module an instance of its own, and a module's name hides the service from the others. */
const readInjectable: ReadDecorator = ([options], cls, reader) => {
  if (!options) return [];
  const providedIn = optionOf(options, 'providedIn', reader);
  const isUnread = hasUnreadOptions(options, INJECTABLE_SETTINGS, reader);
  if (!isUnread && (!providedIn || providedIn.kind === ts.SyntaxKind.NullKeyword)) return [];
  const scope = stringOf(providedIn && reader.valueOf(providedIn));
  const provides = isUnread ? 'unknown' : 'class';
  return [
    {
      key: cls,
      provides,
      value: cls,
      lifetime: 'singleton',
      isConstrained: scope !== 'root' && scope !== 'platform',
      isShared: scope === 'root',
    },
  ];
};

export function angular(pkg: string): Adapter {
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
      const provider = code`{ provide: ${sliceOf(
        declared.key as ts.Node,
      )}, useFactory: (injector: ${injectorType}) => ${factory}, deps: [${injectorType}] }`;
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
    exports: {
      ...OTHER_EXPORTS,
      ...each(['Injector', 'EnvironmentInjector'], { role: 'container', isType: true }),
      ...each(['create', 'createEnvironmentInjector'], { role: 'container', isMaker: true }),
      inject: { role: 'inject-function' },
      Injectable: classDecorator(readInjectable),
      ...each(['Component', 'Directive', 'Pipe', 'NgModule'], classDecorator()),
      Inject: injectDecorator('one'),
      Optional: { role: 'qualifier', isOptional: true },
      ...each(['Self', 'SkipSelf', 'Host'], { role: 'redirect-decorator' }),
    },
    members: {
      ...surface({ harmless: 'runInContext destroy destroyed onDestroy NULL THROW_IF_NOT_FOUND create' }),
      get: looksUp(([, fallback]) => (fallback ? { kind: 'optional', hasOptions: true, fallback } : { kind: 'one' })),
    },
    settings: { provider: PROVIDER_SETTINGS, injectable: INJECTABLE_SETTINGS },
    providers: {
      property: 'providers',
      closedProperties: ['viewProviders'],
      namingProperties:
        `bootstrap canActivate canActivateChild canDeactivate canLoad canMatch component declarations deps
        entryComponents exports imports ngModule provide providedIn resolve useExisting`.split(/\s+/),
      moduleDecorator: 'NgModule',
      moduleProperty: 'ngModule',
      calls: {
        ...each([...TESTS_NAMING_CALLS, 'get', 'inject', 'Inject', 'overrideProvider', 'createComponent'], 'names'),
        ...each(['makeEnvironmentProviders', 'importProvidersFrom'], 'passes-on'),
        ...each(['bootstrapModule', 'bootstrapApplication', 'createApplication'], 'starts'),
        ...each(['create', 'createEnvironmentInjector'], 'injects'),
        ...each(['overrideComponent', 'overrideDirective', 'overrideModule'], 'edits'),
      },
      rootServices: {
        [pkg]: ['ApplicationRef', 'NgZone'],
        '@angular/forms': ['FormBuilder', 'NonNullableFormBuilder', 'UntypedFormBuilder'],
        '@angular/platform-browser': ['DomSanitizer', 'Meta', 'Title'],
        '@angular/router': ['Router'],
      },
      read,
      tests: { container: 'TestBed', override: 'overrideProvider' },
      sees: seesInAngular,
      ownInjectors: { ...each(['Component', 'Directive'], { takesProviders: true }), Pipe: { takesProviders: false } },
      provide: (key, { write, injector, isFunction }) =>
        injector
          ? code`{ provide: ${key}, useFactory: (injector: ${injector}) => ${write('injector')}, deps: [${injector}] }`
          : isFunction
            ? code`{ provide: ${key}, useValue: ${write('')} }`
            : code`{ provide: ${key}, useFactory: () => ${write('')}, deps: [] }`,
      declareToken: (label, type, value) => {
        const head = code`new ${exported(pkg, 'InjectionToken')}<${type}>(${quoted(label)}`;
        if (!value) return code`${head})`;
        const { write, injector } = value;
        const factory = injector
          ? code`(injector = ${exported(pkg, 'inject')}(${injector})) => ${write('injector')}`
          : code`() => ${write('')}`;
        return code`${head}, { providedIn: ${quoted('root')}, factory: ${factory} })`;
      },
    },
    defaults: () => ({ lifetime: 'singleton', destroyHook: 'ngOnDestroy' }),
    injector: frameworkInjector(pkg),
    write: {},
  };
}
