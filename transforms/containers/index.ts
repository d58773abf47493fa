// Picks the adapters for the packages that a project imports or describes.
import { parseVersion, type Version } from '../project/packages';
import type { ContainerDescription } from '../types';
import type { Adapter } from './adapter';
import { angular } from './angular';
import { aurelia } from './aurelia';
import { awilix } from './awilix';
import { bottle } from './bottle';
import { described } from './described';
import { inversify } from './inversify';
import { nest } from './nest';
import { tsyringe } from './tsyringe';
import { typedi } from './typedi';
import { typescriptIoc } from './typescript-ioc';

type Name = NonNullable<ContainerDescription['like']>;

const BUILT_IN: Record<Name, { package: string; create(pkg: string, version: Version | undefined): Adapter }> = {
  tsyringe: { package: 'tsyringe', create: tsyringe },
  inversify: { package: 'inversify', create: (pkg, version) => inversify(pkg, version?.major ?? 6) },
  typedi: { package: 'typedi', create: (pkg, version) => typedi(pkg, version?.minor ?? 10) },
  awilix: { package: 'awilix', create: (pkg, version) => awilix(pkg, version?.major ?? 10) },
  'typescript-ioc': { package: 'typescript-ioc', create: typescriptIoc },
  bottlejs: { package: 'bottlejs', create: bottle },
  aurelia: { package: 'aurelia-dependency-injection', create: aurelia },
  nest: { package: '@nestjs/common', create: nest },
  angular: { package: '@angular/core', create: angular },
};

const AURELIA_FRAMEWORK = 'aurelia-framework';

/** A package that a container imports for its own use, and that must be loaded before it. */
export const POLYFILLS: readonly string[] = ['reflect-metadata', '@abraham/reflection', 'core-js'];

/** The adapters for the packages that a project imports. */
export function adaptersFor(
  imported: ReadonlySet<string>,
  descriptions: readonly ContainerDescription[],
  versionOf: (pkg: string) => Version | undefined,
): Adapter[] {
  const fromConfig = descriptions.map((description) => {
    const like =
      description.like && BUILT_IN[description.like].create(description.package, parseVersion(description.version));
    return described(description, like);
  });
  // A fork that keeps its origin's name, such as `@scope/tsyringe` or `tsyringe-neo`, needs no description.
  const builtIn = Object.entries(BUILT_IN).flatMap(([name, known]) =>
    [...imported]
      .filter(
        (pkg) =>
          pkg === known.package ||
          (name === known.package && new RegExp(`^(@[^/]+/${name}|${name}-(neo|ng|next|esm|fork))$`).test(pkg)),
      )
      .map((pkg) => known.create(pkg, pkg === known.package ? versionOf(pkg) : undefined)),
  );
  // Aurelia's framework exports its container again, and an application may import it from there alone.
  if (imported.has(AURELIA_FRAMEWORK) && !imported.has(BUILT_IN.aurelia.package))
    builtIn.push(aurelia(AURELIA_FRAMEWORK));
  return [
    ...fromConfig,
    ...builtIn.filter((adapter) => !descriptions.some((description) => description.package === adapter.package)),
  ];
}
