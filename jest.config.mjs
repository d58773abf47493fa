// The browser suites need Chromium, so they run only when they are named.
const BROWSER_SUITES = '__tests__/browser';
const browserSuitesNamed = process.argv.some((arg) => arg.includes(BROWSER_SUITES));

// No test uses the network, and reading extra certificates doubles the start-up time of each process that one starts.
delete process.env.NODE_EXTRA_CA_CERTS;

export default {
  roots: ['<rootDir>/__tests__'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: browserSuitesNamed ? [] : [BROWSER_SUITES],
  testTimeout: 120_000,
  testEnvironment: '<rootDir>/__tests__/support/across-suites/environment.cjs',
  moduleNameMapper: { '^@ts-morph/common$': '<rootDir>/__tests__/support/across-suites/compiler.cjs' },
  // ts-jest only transpiles, because of `isolatedModules`. Built code needs no second pass.
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/__tests__/tsconfig.json' }] },
};
