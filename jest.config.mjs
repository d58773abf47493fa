/** `npm test` runs every suite but the browser's, which `npm run test:browser` runs. Both use the built dist/. */
export default {
  roots: ['<rootDir>/__tests__'],
  testMatch: ['**/*.test.ts'],
  testTimeout: 120_000,
  // ts-jest only transpiles, because of `isolatedModules`. Built code needs no second pass.
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/__tests__/tsconfig.json' }] },
};
