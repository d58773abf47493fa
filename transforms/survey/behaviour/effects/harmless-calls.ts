// The functions and classes of the platform and of libraries that do nothing another part of a program could see.
// A row is added only after reading the library's source. Whatever has no row counts as an effect.
import { GLOBAL, type External } from '../../symbols/origins';

/** What a call does with its arguments. */
export type ArgumentUse =
  /** It only stores them, or takes nothing but primitives. A function among them is not run. */
  | 'keeps'
  /** It goes through what they hold, and runs those that are functions. */
  | 'reads'
  /** It goes through what they hold, to any depth. */
  | 'reads-deeply'
  /** It changes the first, goes through the others and returns the first. */
  | 'changes-first'
  /** It throws unless the first is well-formed text. */
  | 'parses';

export interface HarmlessCall {
  package: string;
  /** Separated by spaces. `default` is the package's default export, or what `require` gives. */
  names: string;
  uses: ArgumentUse;
  /** Its result is a new object, which the caller may fill. */
  isFresh?: boolean;
  /** With fewer arguments it reads the clock. */
  minimumArguments?: number;
  /** For `parses`: throws as the real one would. */
  parse?: (text: string) => unknown;
  /** The environment variables that its result depends on. */
  environment?: readonly string[];
}

const ERRORS = 'Error TypeError RangeError SyntaxError ReferenceError EvalError URIError';
const TYPED_ARRAYS =
  'Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array BigInt64Array BigUint64Array';
const MATH =
  'abs acos asin atan atan2 cbrt ceil cos exp floor hypot log log2 log10 max min pow round sign sin sqrt tan trunc';
const RX_OPERATORS =
  'map filter tap take takeUntil takeWhile skip first scan pairwise startWith debounceTime throttleTime auditTime delay ' +
  'distinctUntilChanged switchMap mergeMap concatMap exhaustMap catchError finalize share shareReplay withLatestFrom';

const membersOf = (owner: string, names: string): string => names.replace(/\w+/g, `${owner}.$&`);

const PLATFORM: readonly HarmlessCall[] = [
  { package: GLOBAL, names: `${ERRORS} Array Array.of Object ArrayBuffer Object.create`, uses: 'keeps', isFresh: true },
  {
    package: GLOBAL,
    names: 'TextEncoder TextDecoder AbortController EventTarget WeakRef',
    uses: 'keeps',
    isFresh: true,
  },
  { package: GLOBAL, names: 'Promise.resolve Promise.withResolvers Buffer.alloc', uses: 'keeps', isFresh: true },
  {
    package: GLOBAL,
    names: membersOf('Intl', 'NumberFormat DateTimeFormat Collator PluralRules ListFormat RelativeTimeFormat'),
    uses: 'keeps',
    isFresh: true,
  },
  { package: GLOBAL, names: 'Date', uses: 'keeps', isFresh: true, minimumArguments: 1 },
  { package: GLOBAL, names: `${membersOf('Math', MATH)} Date.UTC Date.parse`, uses: 'keeps' },
  {
    package: GLOBAL,
    names: `Number ${membersOf('Number', 'isNaN isFinite isInteger isSafeInteger parseInt parseFloat')} parseInt parseFloat isNaN isFinite`,
    uses: 'keeps',
  },
  {
    package: GLOBAL,
    names: 'Boolean Symbol Symbol.for String.fromCharCode encodeURI encodeURIComponent',
    uses: 'keeps',
  },
  { package: GLOBAL, names: 'Array.isArray Object.is Object.getPrototypeOf', uses: 'keeps' },
  { package: GLOBAL, names: `Map Set WeakMap WeakSet Array.from ${TYPED_ARRAYS}`, uses: 'reads', isFresh: true },
  { package: GLOBAL, names: 'Promise URLSearchParams Buffer.from', uses: 'reads', isFresh: true },
  {
    package: GLOBAL,
    names: membersOf('Object', 'keys values entries fromEntries getOwnPropertyNames hasOwn'),
    uses: 'reads',
    isFresh: true,
  },
  { package: GLOBAL, names: 'String JSON.stringify structuredClone', uses: 'reads-deeply', isFresh: true },
  {
    package: GLOBAL,
    names: `${membersOf('Object', 'assign freeze seal defineProperty setPrototypeOf')} Error.captureStackTrace`,
    uses: 'changes-first',
  },
  { package: GLOBAL, names: 'JSON.parse', uses: 'parses', isFresh: true, parse: JSON.parse },
  { package: GLOBAL, names: 'RegExp', uses: 'parses', isFresh: true, parse: RegExp },
  { package: GLOBAL, names: 'URL', uses: 'parses', isFresh: true, parse: (text) => new URL(text) },
  { package: GLOBAL, names: 'BigInt', uses: 'parses', parse: BigInt },
  { package: GLOBAL, names: 'decodeURI decodeURIComponent', uses: 'parses', parse: decodeURIComponent },
];

const NODE: readonly HarmlessCall[] = [
  { package: 'events', names: 'default EventEmitter', uses: 'keeps', isFresh: true },
  { package: 'async_hooks', names: 'AsyncLocalStorage', uses: 'keeps', isFresh: true },
  { package: 'path', names: 'join dirname basename extname normalize isAbsolute parse', uses: 'keeps' },
  { package: 'util', names: 'promisify callbackify deprecate', uses: 'keeps' },
  { package: 'util', names: 'format', uses: 'reads-deeply' },
  { package: 'url', names: 'fileURLToPath', uses: 'keeps' },
  { package: 'os', names: 'platform arch type release endianness', uses: 'keeps' },
  { package: 'os', names: 'homedir', uses: 'keeps', environment: ['HOME', 'USERPROFILE'] },
  { package: 'os', names: 'tmpdir', uses: 'keeps', environment: ['TMPDIR', 'TMP', 'TEMP'] },
];

const LIBRARIES: readonly HarmlessCall[] = [
  { package: 'lodash', names: 'debounce throttle memoize once bind partial curry noop', uses: 'keeps' },
  { package: 'lodash', names: 'cloneDeep', uses: 'reads-deeply', isFresh: true },
  {
    package: 'rxjs',
    names: 'Subject BehaviorSubject ReplaySubject AsyncSubject Subscription',
    uses: 'keeps',
    isFresh: true,
  },
  // These do nothing until something subscribes, which is an effect.
  { package: 'rxjs', names: `Observable of defer merge combineLatest interval timer ${RX_OPERATORS}`, uses: 'keeps' },
  { package: 'eventemitter3', names: 'default EventEmitter', uses: 'keeps', isFresh: true },
  { package: 'emittery', names: 'default', uses: 'keeps', isFresh: true },
  { package: 'mitt', names: 'default', uses: 'keeps', isFresh: true },
  { package: 'async-mutex', names: 'Mutex Semaphore', uses: 'keeps' },
  { package: 'p-limit', names: 'default', uses: 'keeps' },
  { package: 'p-queue', names: 'default', uses: 'keeps' },
  { package: 'lru-cache', names: 'default LRUCache', uses: 'keeps' },
  { package: 'debug', names: 'default', uses: 'keeps' },
  { package: 'vscode', names: 'EventEmitter CancellationTokenSource', uses: 'keeps', isFresh: true },
  {
    package: 'react',
    names: 'Component PureComponent createRef createContext createElement memo forwardRef',
    uses: 'keeps',
  },
];

export const HARMLESS_CALLS: readonly HarmlessCall[] = [...PLATFORM, ...NODE, ...LIBRARIES];

/** What never changes while a program runs, below objects that otherwise hold state. */
const FIXED_VALUES: ReadonlySet<string> = new Set([
  ...membersOf('process', 'platform arch pid version versions execPath env stdout stderr')
    .split(' ')
    .map((name) => `${GLOBAL} ${name}`),
  'vscode workspace.fs',
]);

const BY_NAME: ReadonlyMap<string, HarmlessCall> = new Map(
  HARMLESS_CALLS.flatMap((row) => row.names.split(' ').map((name) => [`${row.package} ${name}`, row] as const)),
);

/** One spelling, `package name`, for the many ways to import a thing: `lodash/debounce`, `lodash-es`, `node:path`. */
export function spellingOf({ module, path }: External): string {
  const name = path.join('.') || 'default';
  const [, lodash, lodashPart] = /^(lodash)(?:-es)?(?:[./](\w+)(?:\.js)?)?$/.exec(module) ?? [];
  if (lodash) return `lodash ${lodashPart ?? name}`;
  const bare = module.replace(/^node:/, '');
  if (bare === 'process') return `${GLOBAL} ${['process', ...path.filter((it) => it !== 'default')].join('.')}`;
  if (/^path(\/|$)/.test(bare)) return `path ${name.replace(/^(posix|win32)\./, '')}`;
  if (bare === 'url' && name.startsWith('URL')) return `${GLOBAL} ${name}`;
  return `${bare.replace(/^rxjs\/.*/, 'rxjs')} ${name}`;
}

export function harmlessCallOf(callee: External): HarmlessCall | undefined {
  return BY_NAME.get(spellingOf(callee));
}

export function isFixedValue(value: External): boolean {
  return FIXED_VALUES.has(spellingOf(value));
}
