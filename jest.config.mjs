// The browser suites need Chromium, so they run only when they are named.
const BROWSER_SUITES = '__tests__/browser';
const browserSuitesNamed = process.argv.some((arg) => arg.includes(BROWSER_SUITES));

export default {
  roots: ['<rootDir>/__tests__'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: browserSuitesNamed ? [] : [BROWSER_SUITES],
  testTimeout: 120_000,
  // ts-jest only transpiles, because of `isolatedModules`. Built code needs no second pass.
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/__tests__/tsconfig.json' }] },
};
