// Tells tests from the program. Runners find them by their paths, so we do too.

const TEST_PATH =
  /(^|\/)(__tests__|__mocks__|tests?|specs?|e2e|cypress)\/|[._-](test|spec|stories)\.[cm]?[jt]sx?$|(^|\/)(test|setupTests|test-setup|(jest|vitest)\.setup)\.[cm]?[jt]sx?$/;

export function testPathsIn(root: string): (file: string) => boolean {
  return (file) => TEST_PATH.test(file.slice(root.replace(/\/$/, '').length + 1));
}
