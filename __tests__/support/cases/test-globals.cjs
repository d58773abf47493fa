// Just enough of a test framework to run the tests inside a case. As in jest, tests run after the file has loaded.
const assert = require('node:assert');

let hooks = { before: [], after: [] };
const tests = [];

Object.assign(globalThis, {
  describe(_name, body) {
    const outer = hooks;
    hooks = { before: [...outer.before], after: [...outer.after] };
    body();
    hooks = outer;
  },
  beforeEach: (hook) => hooks.before.push(hook),
  afterEach: (hook) => hooks.after.push(hook),
  it: (name, body) => tests.push({ name, body, hooks }),
  expect: (actual) => ({
    toBe: (expected) => assert.strictEqual(actual, expected),
    toThrow: () => assert.throws(actual),
  }),
});

process.once('beforeExit', () => {
  for (const test of tests) {
    for (const step of [...test.hooks.before, test.body, ...test.hooks.after]) step();
    console.log(`passed: ${test.name}`);
  }
});
