import { familyOf } from '../../survey/symbols/classes';
import { because } from '../reasons';
import type { Rule } from './rule';

/** A file that we can't read, and that names both the token and the locator, may register it again. */
export const notInUnreadFile: Rule = ({ survey: { project }, token, label, lookup, runsAtStart }) => {
  const names = [
    token.locator.name,
    token.locator.library?.adapter.package ?? [],
    lookup.receiver?.getText() ?? [],
  ].flat();
  const file = runsAtStart
    ? undefined
    : project.unreadable.find(
        ({ text }) =>
          text.includes(label) &&
          names.some((name) => text.includes(name)) &&
          /regist|bind|\bset\b|provide|\badd/i.test(text),
      );
  return file && because('replaced', `${project.relative(file.path)}:1`, label);
};

/** A test that mocks the class's module never ran its lookups, but would evaluate a plain argument. */
export const notMocked: Rule = ({ survey: { building, mockedModules }, carrier, label, runsAtStart }) => {
  if (!runsAtStart || !carrier.cls) return undefined;
  const builtByHand = familyOf(carrier.cls).filter((cls) => building.of(cls).news.length > 0);
  const mock = mockedModules().find(({ file }) => builtByHand.some((cls) => cls.file === file));
  return mock && because('registered-late', mock.call, label);
};
