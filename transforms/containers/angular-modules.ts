// What a class in an Angular module can be given: the providers of every module that is loaded into the same injector, or
// into the application's.
//
//   @NgModule({ providers: [Rates] }) class ReportsModule {}   // loaded by a lazy route, so no root service sees Rates
import type { Module, Modules, Sight } from './providers';

export function seesInAngular({ provider, consumer, asksOwnInjector }: Sight, modules: Modules): boolean {
  const loads = (root: Module): boolean => modules.loadedBy(root).has(provider);
  const applications = modules.roots().filter(modules.isStarted);
  const isElsewhereToo = modules
    .roots()
    .some((root) => !modules.isStarted(root) && !modules.isInTest(root) && modules.mayBeLoadedBy(root).has(provider));
  // A lazy module that imports the provider again has an instance of its own, which a kept injector would not give.
  if (!asksOwnInjector && isElsewhereToo && applications.some(loads)) return false;
  if (consumer && loads(consumer)) return true;

  const loadingConsumer = modules.roots().filter((root) => consumer && modules.mayBeLoadedBy(root).has(consumer));
  const isUnderApplication = (root: Module): boolean =>
    !modules.isStarted(root) && !modules.isInTest(root) && modules.classOf(root) !== undefined;
  const isInEveryApplication = applications.length > 0 && applications.every(loads);
  return loadingConsumer.length > 0
    ? loadingConsumer.every((root) => loads(root) || (isUnderApplication(root) && isInEveryApplication))
    : isInEveryApplication;
}
