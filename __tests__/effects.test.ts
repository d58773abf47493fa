// Each row is the body of a singleton, and one plan says of them all whether they may be built sooner.
import { plan } from '../dist/transforms';
import { scratchFolder } from './support/scratch-folder';

const SHARED = `import { EventEmitter } from 'events';
import * as fs from 'fs';
import os from 'os';
import * as path from 'path';
import { env } from 'process';
import { singleton } from 'tsyringe';
import translator from 'some-translator';

enum Color { Red }
const DEFAULTS = { max: 3 };
const NAMES = ['a', 'b'];
const ROWS = [{ id: 'a' }, { id: 'b' }];
const EVERY_A = /a/g;
const clock = { get now() { return Date.now(); } };
const noisy = { toString() { console.log('text'); return ''; } };
const counting = { *[Symbol.iterator]() { console.log('next'); yield 1; } };
export const queue: string[] = [];
export const scores = [{ points: 1 }];
export const counter = { last: 0 };
export let mode = 'a';

export function setMode(next: string) { mode = next; }
export function merge(target: any, source: any) { for (const key in source) target[key] = source[key]; }
function say() { console.log('said'); }
function run(action: () => void) { action(); }
function queueOf() { return queue; }
function emptyState() { return { list: [] as number[] }; }
const clamp = (value: number) => Math.min(9, Math.max(0, value));

class Point { constructor(public x: number) {} static origin() { return new Point(0); } }
class OnlyOne { static made: OnlyOne; hits = 0; constructor() { if (OnlyOne.made) return OnlyOne.made; } }

@singleton()
export class Store {
  readonly origin = new Point(0);
  private readonly items: string[] = [];
  hits = 0;
  view() { return { items: this.items }; }
}`;

const HARMLESS: Record<string, string> = {
  'copies constants': 'a = { ...DEFAULTS }; b = [...NAMES]; c = structuredClone(DEFAULTS);',
  'reads constants': 'url = `/api/${DEFAULTS.max}`; size = clamp(DEFAULTS.max); first = ROWS[0].id;',
  'indexes a table': 'byId = new Map(ROWS.map((row) => [row.id, row])); all = Object.values(Color);',
  'fills its own table':
    'seen: Record<string, number> = {}; constructor() { for (const it of NAMES) this.seen[it] = 0; }',
  'fills a grid': 'grid = Array.from({ length: 3 }, () => new Array(3).fill(0));',
  'fills what a function made for it': 'state = emptyState(); constructor() { this.state.list.push(1); }',
  'resets itself':
    "list: string[] = []; constructor() { this.reset(); } reset() { this.list = []; this.list.push('a'); }",
  'takes its defaults': 'constructor() { Object.assign(this, DEFAULTS); }',
  'listens to its own emitter': "events = new EventEmitter(); constructor() { this.events.on('x', say); }",
  'makes values': 'a = new Point(1); b = Point.origin(); c = this.a.x + 1;',
  'joins paths': "file = path.join(__dirname, 'x') + os.EOL; isWindows = process.platform === 'win32';",
  'reads what a service never changes': 'at: Point; constructor(store: Store) { this.at = store.origin; }',
  'keeps a promise open': 'finish!: () => void; done = new Promise<void>((resolve) => { this.finish = resolve; });',
  'binds a method': 'constructor() { this.go = this.go.bind(this); } go() { say(); }',
  'names itself': "label = this.constructor.name; pattern = new RegExp('a+', 'i');",
};

const NOT_HARMLESS: Record<string, string> = {
  'reads the environment': 'host = process.env.HOST;',
  'destructures the environment': 'host: unknown; constructor() { const { HOST } = process.env; this.host = HOST; }',
  'reads the imported environment': 'host = env.HOST;',
  "reads a library's state": 'language = translator.language;',
  'reads a global': 'flag = (globalThis as any).flag;',
  'reads a variable': 'current = mode;',
  'reads a length': 'count = queue.length;',
  'reads an element': 'first = queue[0];',
  'reads a getter': 'now = clock.now;',
  'reads rows that change': 'points = scores.map((it) => it.points);',
  "reads a service's state": 'hits: number; constructor(store: Store) { this.hits = store.hits; }',
  'reads the clock': 'made = new Date();',
  'writes through a variable': "constructor() { const list = queue; list.push('a'); }",
  'writes through a field': "list = queue; constructor() { this.list.push('a'); }",
  'writes through a literal': "state = { queue }; constructor() { this.state.queue.push('a'); }",
  'writes through an element': "constructor() { [queue].forEach((list) => list.push('a')); }",
  'writes through a result': "constructor() { queueOf().push('a'); }",
  'writes through a view': "constructor(store: Store) { const view = store.view(); view.items.push('a'); }",
  'writes through a map': "constructor() { new Map([['a', queue]]).get('a')!.push('a'); }",
  'writes through a copy': 'constructor() { scores.slice().forEach((it) => { it.points = 5; }); }',
  'writes to a service': 'constructor(store: Store) { store.hits++; }',
  'writes to an older instance': 'one = new OnlyOne(); constructor() { this.one.hits++; }',
  counts: 'id = ++counter.last;',
  'sorts a shared list': 'sorted = queue.sort();',
  'freezes a shared object': 'frozen = Object.freeze(counter);',
  'moves a pattern on': "matches = EVERY_A.test('a');",
  'runs a callback': 'constructor() { run(say); }',
  'runs a listener': "events = new EventEmitter(); constructor() { this.events.on('x', say); this.events.emit('x'); }",
  'runs a setter': 'constructor() { this.level = 1; } set level(value: number) { say(); }',
  'runs toString': 'text = `${noisy}`;',
  'runs an iterator': 'all = [...counting];',
  'spreads a getter': 'copy = { ...{ get value() { say(); return 1; } } };',
  'starts a timer': 'constructor() { setTimeout(say, 1); }',
  'runs code later': 'constructor() { void Promise.resolve().then(say); }',
  'loads a module': "loaded = import('fs');",
  'reads a file': "text = fs.readFileSync('a');",
};

const rows = Object.entries({ ...HARMLESS, ...NOT_HARMLESS });
const names = rows.map((_, index) => `Service${index}`);
const reasons = new Map<string, string | undefined>();

beforeAll(async () => {
  const cwd = scratchFolder({
    'package.json': '{ "private": true, "dependencies": { "tsyringe": "4.10.0" } }',
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    'services.ts': [
      SHARED,
      ...rows.map(([, body], index) => `@singleton() export class ${names[index]} { ${body} }`),
    ].join('\n'),
    'user.ts': `import { container } from 'tsyringe';
import { ${names.join(', ')} } from './services';
export class User { ${names.map((name) => `use${name}() { return container.resolve(${name}); }`).join('\n')} }`,
    'main.ts': `import 'reflect-metadata';
import { merge, queue } from './services';
import { User } from './user';
const user = new User();
queue.push('late');
[{}].forEach(merge);
console.log(user);`,
  });
  const { lookups } = await plan({ cwd, verify: false });
  lookups.forEach(({ outcome, reason }, index) => reasons.set(rows[index][0], reason?.code ?? outcome));
});

test.each(Object.keys(HARMLESS))('a singleton that only %s is a plain parameter', (what) => {
  expect(reasons.get(what)).toBe('injected');
});

test.each(Object.keys(NOT_HARMLESS))('a singleton that %s is not built sooner', (what) => {
  expect(reasons.get(what)).toBe('constructor-effect');
});
