// In a monorepo, finds the packages that can share a program with the chosen ones. The others need not be parsed.
//
//   app → orders → core ← admin      choosing `orders` reads `app`, all that `app` imports, and `core`, but not `admin`
import { posix as path } from 'node:path';
import { isRelative } from '../syntax/modules';
import { lazy, memo, pushTo } from '../util/collections';
import { reachableFrom } from '../util/graphs';
import { Aliases } from './aliases';
import { ImportDoubts } from './import-doubts';
import { mentionsIn, namesDeclaredIn, namesTakenFrom, type Mentions } from './mentions';
import { readText, type Package, type Packages } from './packages';
import { Resolver } from './resolver';
import type { SettingsFile } from './settings';
import { isCode } from './sources';
import { testPathsIn } from './test-paths';
import { TsConfigs } from './tsconfigs';

export interface WorkspaceInput {
  root: string;
  listing: readonly string[];
  packages: Packages;
  settingsOf(pkg: Package): SettingsFile[];
  overlay?: ReadonlyMap<string, string>;
}

/** An import that we can't place. It may name anything that has one of the names that it takes. */
interface UnplacedImport {
  file: string;
  specifier: string;
}

/** Which package may load which. */
export class PackageGraph {
  private readonly imports = new Map<Package, Set<Package>>();
  private readonly importers = new Map<Package, Package[]>();
  private readonly unplaced: UnplacedImport[] = [];
  private readonly files: string[];
  private readonly resolver: Resolver;
  private readonly doubts: ImportDoubts;

  private readonly parents = lazy(() => new Set(this.input.packages.all.map(({ parent }) => parent)));

  private readonly namesTakenBy = memo(({ file, specifier }: UnplacedImport) =>
    namesTakenFrom(specifier, file, this.textOf(file)),
  );

  private readonly namesDeclaredBy = memo((pkg: Package): ReadonlySet<string> => {
    const own = this.files.filter(
      (file) => this.input.packages.of(file) === pkg && !testPathsIn(this.input.root)(file),
    );
    return new Set(own.flatMap((file) => namesDeclaredIn(this.textOf(file))));
  });

  constructor(private readonly input: WorkspaceInput) {
    const { root, listing, packages, settingsOf } = input;
    this.files = listing.filter(isCode);
    const loaders: { fileName: string; text: string }[] = [];
    const mentions = this.files.map((file) => {
      const text = this.textOf(file);
      if (Aliases.mayBeGivenBy(text)) loaders.push({ fileName: file, text });
      // A part of a string keeps the whole text in memory, and a copy does not.
      return [file, structuredClone(mentionsIn(text))] as const;
    });
    this.resolver = new Resolver({
      sources: new Set(this.files),
      configs: TsConfigs.withOptionsOnly(root, listing),
      packages,
      aliases: new Aliases(packages, settingsOf, loaders),
      isTest: testPathsIn(root),
    });
    this.doubts = new ImportDoubts(this.files, this.resolver, packages, settingsOf);
    for (const pkg of packages.all) this.addDeclared(pkg);
    for (const [file, mentioned] of mentions) this.addMentioned(file, mentioned);
  }

  /** The packages that may import these, however indirectly, with these themselves. */
  reaching(targets: readonly Package[]): Set<Package> {
    const { packages } = this.input;
    const mayName = (it: UnplacedImport): boolean =>
      targets.some((pkg) => this.namesTakenBy(it).some((name) => this.namesDeclaredBy(pkg).has(name)));
    const suspects = this.unplaced.filter((it) => !targets.includes(packages.of(it.file)) && mayName(it));
    const starts = [...targets, ...suspects.map(({ file }) => packages.of(file))];
    return reachableFrom(starts, (pkg) => this.importers.get(pkg) ?? []);
  }

  /** Whatever is in a program with these. A package above another holds its settings and may set up its tests. */
  relatedTo(packages: readonly Package[]): Set<Package> {
    return reachableFrom(this.reaching(packages), (pkg) => [...(this.imports.get(pkg) ?? []), pkg.parent ?? pkg]);
  }

  private textOf(file: string): string {
    try {
      return this.input.overlay?.get(file) ?? readText(file);
    } catch {
      // It could not be analysed either.
      return '';
    }
  }

  private add(from: Package, to: Package | undefined): void {
    const known = this.imports.get(from) ?? new Set();
    if (!to || to === from || known.has(to)) return;
    this.imports.set(from, known.add(to));
    pushTo(this.importers, to, from);
  }

  /** A package may load a dependency by a computed name. The workspace's root lists packages only to install them. */
  private addDeclared(pkg: Package): void {
    const { dependencies, devDependencies, peerDependencies } = pkg.manifest;
    const names = Object.keys({ ...dependencies, ...devDependencies, ...peerDependencies });
    if (pkg.folder !== this.input.root) for (const name of names) this.add(pkg, this.input.packages.named(name));
  }

  private addMentioned(file: string, { specifiers, starts, paths }: Mentions): void {
    const { packages } = this.input;
    const [from, folder] = [packages.of(file), path.dirname(file)];
    const toOutside = '../'.repeat(folder.slice(from.folder.length).split('/').length);
    const holdsPackages = this.parents().has(from);
    const mayLeave = (written: string): boolean => holdsPackages || written.startsWith(toOutside);

    for (const written of [...specifiers, ...starts, ...paths].filter((it) => mayLeave(it) && isRelative(it)))
      this.add(from, packages.of(`${path.join(folder, written)}/package.json`));
    for (const start of starts.filter(isRelative).map((written) => path.join(folder, written)))
      for (const pkg of packages.all) if (pkg.folder.startsWith(start)) this.add(from, pkg);
    for (const specifier of specifiers) if (!isRelative(specifier)) this.addName(from, specifier, file);
    for (const start of starts) if (!isRelative(start)) this.addNamesStarting(from, start);
  }

  /** `require('@acme/plugin-' + name)` or `import(`@acme/orders/${part}`)`. */
  private addNamesStarting(from: Package, start: string): void {
    for (const pkg of this.input.packages.all) {
      const { name } = pkg.manifest;
      if (typeof name === 'string' && (name.startsWith(start) || start.startsWith(`${name}/`))) this.add(from, pkg);
    }
  }

  private addName(from: Package, specifier: string, file: string): void {
    const { packages } = this.input;
    const doubt = this.doubts.about(specifier, file);
    const resolved = this.resolver.resolve(specifier, file);
    if (resolved !== undefined) this.add(from, packages.of(resolved));
    for (const candidate of doubt?.candidates ?? []) this.add(from, packages.of(candidate));
    if (doubt?.elsewhere) this.unplaced.push({ file, specifier });
  }
}
