import type { RuleId, Severity } from '../types';

/** What each rule of `check` reports, what to do about it, and its severity unless the config sets another. */
export const RULES: Record<RuleId, { severity: Severity; summary: string; remedy: string }> = {
  'lookup-in-class': {
    severity: 'error',
    summary: 'A class pulls a dependency from a locator.',
    remedy:
      'Take the dependency as a constructor parameter. `unlocate migrate` makes the change, or says why it cannot.',
  },
  'container-passed': {
    severity: 'error',
    summary: 'A container is injected or passed outside the bootstrap.',
    remedy: 'Pass the services that the code needs, or a factory for each, and keep the container in the bootstrap.',
  },
  'lookup-in-function': {
    severity: 'advice',
    summary: 'A function outside the bootstrap pulls a dependency from a locator.',
    remedy: 'Take the dependency as a parameter, and look it up in the bootstrap.',
  },
  'container-in-test': {
    severity: 'advice',
    summary: 'A unit test uses a container.',
    remedy: 'Build the class under test with `new`, and pass it fakes.',
  },
  'too-many-dependencies': {
    severity: 'advice',
    summary: 'A class has more dependencies than the limit.',
    remedy: 'Split the class, or put dependencies that are used together behind one service.',
  },
  'constructor-does-work': {
    severity: 'advice',
    summary: 'The constructor of a resolved class does work.',
    remedy: 'Only store the parameters in the constructor, and move the work to a method that the caller runs.',
  },
  'entity-in-container': {
    severity: 'advice',
    summary: 'The container builds an entity.',
    remedy: 'Build entities with `new`, and pass services to the methods that need them.',
  },
  'unregistered-token': {
    severity: 'advice',
    summary: 'A token is asked for and never registered.',
    remedy: 'Register the token in the bootstrap, or correct its spelling.',
  },
  'captive-dependency': {
    severity: 'advice',
    summary: 'A singleton holds a dependency with a shorter lifetime.',
    remedy: 'Inject a factory for the dependency, or give both the same lifetime.',
  },
  'dependency-cycle': {
    severity: 'advice',
    summary: 'Classes depend on each other in a cycle.',
    remedy: 'Move what they share into a class of its own, or replace one direction with an event or a callback.',
  },
};
