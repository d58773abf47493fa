// Holds the table of harmless calls against the platform, and against those of its libraries that are installed here.
import { HARMLESS_CALLS, spellingOf } from '../transforms/survey/behaviour/effects/harmless-calls';

const INSTALLED = ['', 'events', 'async_hooks', 'path', 'util', 'url', 'os', 'rxjs'];
/** Newer than the oldest Node.js that runs these tests. */
const TOO_NEW = ['Promise.withResolvers'];

const rows = HARMLESS_CALLS.filter((row) => INSTALLED.includes(row.package))
  .flatMap((row) => row.names.split(' ').map((name) => ({ ...row, name })))
  .filter(({ name }) => !TOO_NEW.includes(name));

function exportOf(module: string, name: string): unknown {
  const whole: unknown = module === '' ? globalThis : jest.requireActual(module);
  const path = name === 'default' ? [] : name.split('.');
  return path.reduce((holder, key) => (holder as Record<string, unknown> | undefined)?.[key], whole);
}

test('every name is a function of its library', () => {
  const missing = rows.filter((row) => typeof exportOf(row.package, row.name) !== 'function');
  expect(missing.map(({ name }) => name)).toEqual([]);
});

test('a call that only keeps its arguments runs none of them, and starts no timer', () => {
  jest.useFakeTimers();
  const running = rows
    .filter(({ uses }) => uses === 'keeps')
    .filter((row) => {
      const [callee, argument] = [exportOf(row.package, row.name) as () => unknown, jest.fn()];
      for (const invoke of [
        () => Reflect.apply(callee, undefined, [argument]),
        () => Reflect.construct(callee, [argument]),
      ]) {
        try {
          invoke();
        } catch {
          // It is only a class, or only a function, or it takes no function.
        }
      }
      return argument.mock.calls.length > 0 || jest.getTimerCount() > 0;
    });
  jest.useRealTimers();
  expect(running.map(({ name }) => name)).toEqual([]);
});

test.each([
  ['lodash', ['debounce'], 'lodash debounce'],
  ['lodash/debounce', ['default'], 'lodash debounce'],
  ['lodash.debounce', [], 'lodash debounce'],
  ['lodash-es', ['debounce'], 'lodash debounce'],
  ['lodash/fp', ['debounce'], 'lodash fp'],
  ['rxjs/operators', ['map'], 'rxjs map'],
  ['node:path', ['posix', 'join'], 'path join'],
  ['node:process', ['env', 'HOME'], ' process.env.HOME'],
])('%s %j is spelled "%s"', (module, path, spelling) => {
  expect(spellingOf({ kind: 'external', module, path })).toBe(spelling);
});
