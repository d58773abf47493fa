// What a class in a Nest module can be given: its module's providers, and what its imports and the global modules export.
//
//   @Global() @Module({ providers: [Audit], exports: [Audit] }) class AuditModule {}
//   Test.createTestingModule({ imports: [BillingModule] })   // here Billing can't be given Audit
import type { ts } from '../compiler';
import { isTrue } from '../syntax/nodes';
import { reachableFrom } from '../util/graphs';
import type { Reader } from './adapter';
import { optionOf } from './options';
import type { Module, Modules, Sight } from './providers';

export function seesInNest({ key, provider, consumer }: Sight, modules: Modules, reader: Reader): boolean {
  if (!consumer) return false;
  if (modules.partsOf(consumer).includes(provider)) return true;

  const exportsOf = (module: Module): ts.Node[] =>
    modules.partsOf(module).flatMap((it) => modules.entriesOf(it, 'exports'));
  const passedOnBy = (module: Module): Module[] =>
    modules
      .importsOf(module)
      .filter((it) => exportsOf(module).some((entry) => reader.valueOf(entry) === modules.classOf(it)));
  const exportsKey = (module: Module): boolean =>
    modules.partsOf(module).includes(provider) &&
    exportsOf(module).some((entry) => reader.isSame(optionOf(entry, 'provide', reader) ?? entry, key));
  const offerKey = (sources: readonly Module[]): boolean => [...reachableFrom(sources, passedOnBy)].some(exportsKey);
  if (offerKey(modules.importsOf(consumer))) return true;

  const isGlobal = (module: Module): boolean => {
    const cls = modules.classOf(module);
    const isMarked =
      cls !== undefined && reader.decoratorsOf(cls).some(({ name, isSure }) => name === 'Global' && isSure);
    return isMarked || isTrue(optionOf(module, 'global', reader));
  };
  const roots = modules.roots().filter((root) => modules.mayBeLoadedBy(root).has(consumer));
  return roots.length > 0 && roots.every((root) => offerKey([...modules.loadedBy(root)].filter(isGlobal)));
}
