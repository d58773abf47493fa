import fs from 'node:fs';
import nativePath, { posix as path } from 'node:path';
import { ts } from '../compiler';
import { UsageError } from '../errors';
import { isRelative } from '../syntax/modules';
import { positionOf } from '../syntax/nodes';
import type { Progress } from '../types';
import { groupBy, lazy, memo, unique } from '../util/collections';
import { reachableFrom } from '../util/graphs';
import { Aliases } from './aliases';
import { encode } from './encoding';
import { matchPatterns } from './files';
import { ImportDoubts } from './import-doubts';
import { Packages, type Package } from './packages';
import { createCheckers, type Checkers } from './program';
import { PackageGraph } from './related-packages';
import { Resolver } from './resolver';
import { settingsFinder, type SettingsFile } from './settings';
import { isMarkedGenerated, readSources, type Source, type UnreadableFile } from './sources';
import { testPathsIn } from './test-paths';
import { Toolchains, type Toolchain } from './toolchain';
import { TsConfigs } from './tsconfigs';

export interface ProjectInput {
  root: string;
  /** Every file of the project, of any kind. */
  listing: string[];
  /** Absolute paths that choose which classes to work on; empty for all. */
  selection: string[];
  /** Also read the packages that share no program with the chosen classes. */
  readsAll?: boolean;
  ignorePatterns: string[];
  tsconfig?: string;
  overlay?: ReadonlyMap<string, string>;
  onProgress?: (progress: Progress) => void;
}

/** An absolute, real path with forward slashes. */
export function existingPath(from: string, given: string): string {
  const file = nativePath.resolve(from, given);
  if (!fs.existsSync(file)) throw new UsageError(`${given}: no such file or folder`);
  return fs.realpathSync(file).replaceAll(nativePath.sep, '/');
}

function isWithin(selection: readonly string[], file: string): boolean {
  return selection.some((given) => file === given || file.startsWith(`${given}/`));
}

/** The packages that hold the user's choice. Nothing comes back where that leaves none out. */
function chosenPackages(
  { listing, selection, readsAll, tsconfig }: ProjectInput,
  packages: Packages,
): Package[] | undefined {
  if (readsAll || selection.length === 0) return undefined;
  const files = [...listing.filter((file) => isWithin(selection, file)), ...(tsconfig ? [tsconfig] : [])];
  const chosen = new Set(files.map((file) => packages.of(file)));
  const withParents = reachableFrom(chosen, (pkg) => (pkg.parent ? [pkg.parent] : []));
  return packages.all.every((pkg) => withParents.has(pkg)) ? undefined : [...chosen];
}

/** The parsed sources of a project, and what its manifests and configs say about them. */
export class Project {
  readonly root: string;
  /** The files of the packages that are read. */
  readonly listing: readonly string[];
  /** The files of the packages that share no program with the chosen ones. */
  readonly unread: readonly string[];
  readonly files: readonly ts.SourceFile[];
  readonly unreadable: readonly UnreadableFile[];
  readonly packages: Packages;
  readonly configs: TsConfigs;
  readonly resolver: Resolver;
  readonly doubts: ImportDoubts;
  readonly checkers: Checkers;
  readonly settingsOf: (pkg: Package) => SettingsFile[];
  private readonly packageGraph?: PackageGraph;
  private readonly sources: ReadonlyMap<string, Source>;
  private readonly isIgnored: (relativePath: string) => boolean;
  private readonly toolchains = new Toolchains(this);

  private readonly unreadPackages = lazy(() => unique(this.unread.map((file) => this.packages.of(file))));
  private readonly isImportedUnread = memo((pkg: Package) => {
    const importers = this.packageGraph?.reaching([pkg]);
    return this.unreadPackages().some((it) => importers?.has(it));
  });

  readonly isTest = memo((file: ts.SourceFile) => testPathsIn(this.root)(file.fileName));
  readonly isEditable = memo(
    (file: ts.SourceFile) =>
      !file.isDeclarationFile && !this.isIgnored(this.relative(file.fileName)) && !isMarkedGenerated(file),
  );

  constructor(private readonly input: ProjectInput) {
    this.root = input.root;
    this.isIgnored = matchPatterns(input.ignorePatterns);
    this.packages = new Packages(this.root, new Set(input.listing));
    this.settingsOf = settingsFinder(input.listing);

    const chosen = chosenPackages(input, this.packages);
    this.packageGraph = chosen && new PackageGraph({ ...input, packages: this.packages, settingsOf: this.settingsOf });
    const related = chosen && this.packageGraph?.relatedTo(chosen);
    const parts = groupBy(input.listing, (file) => related?.has(this.packages.of(file)) ?? true);
    this.listing = parts.get(true) ?? [];
    this.unread = parts.get(false) ?? [];

    const files = new Set(this.listing);
    this.configs = new TsConfigs(this.root, this.listing, input.tsconfig);
    const onFile = (done: number, total: number): void => input.onProgress?.({ stage: 'load', done, total });
    const { sources, unreadable } = readSources({
      files,
      configs: this.configs,
      packages: this.packages,
      overlay: input.overlay,
      onFile,
    });
    this.sources = sources;
    this.unreadable = unreadable;
    this.files = [...sources.values()].map(({ file }) => file);
    this.resolver = new Resolver({
      sources: new Set(sources.keys()),
      configs: this.configs,
      packages: this.packages,
      aliases: new Aliases(this.packages, this.settingsOf, this.files),
      isTest: testPathsIn(this.root),
    });
    this.doubts = new ImportDoubts([...sources.keys()], this.resolver, this.packages, this.settingsOf);
    this.checkers = createCheckers(sources, this.resolver);
  }

  get checker(): ts.TypeChecker {
    return this.checkers.checker;
  }

  get warnings(): string[] {
    const faulty = this.unreadable.filter(({ fault }) => fault !== undefined);
    return [
      ...this.configs.warnings,
      ...faulty.map((file) => `${this.relative(file.path)}: not analysed: ${file.fault}`),
    ];
  }

  file(name: string | undefined): ts.SourceFile | undefined {
    return name === undefined ? undefined : this.sources.get(name)?.file;
  }

  bytesOf(name: string): Buffer | undefined {
    const source = this.sources.get(name);
    return source && encode(source.file.text, source.form);
  }

  /** Whether a node is in the project's sources, and not in a library's types. */
  owns(node: ts.Node): boolean {
    return this.sources.has(node.getSourceFile().fileName);
  }

  resolve(specifier: string, from: ts.Node): ts.SourceFile | undefined {
    return this.file(this.resolver.resolve(specifier, from.getSourceFile().fileName));
  }

  /** A name for an imported module that holds in every file: a path, even where we don't read it, or a package's specifier. */
  moduleNameOf(specifier: string, from: ts.Node): string {
    const { fileName } = from.getSourceFile();
    const unread = isRelative(specifier) ? path.join(path.dirname(fileName), specifier) : specifier;
    return this.resolver.resolve(specifier, fileName) ?? unread;
  }

  relative(file: string): string {
    return path.relative(this.root, file);
  }

  /** `file:line`. */
  placeOf(node: ts.Node): string {
    return `${this.relative(node.getSourceFile().fileName)}:${positionOf(node).line}`;
  }

  inTest(node: ts.Node): boolean {
    return this.isTest(node.getSourceFile());
  }

  /** Whether the user asked us to work on this file. */
  isSelected(file: ts.SourceFile): boolean {
    const { selection } = this.input;
    return (selection.length === 0 || isWithin(selection, file.fileName)) && this.isEditable(file);
  }

  /** Whether a package that we have not read may import this file, so that an edit to it could do unseen harm. */
  hasUnreadImporters(name: string): boolean {
    return this.unread.length > 0 && this.isImportedUnread(this.packages.of(name));
  }

  packageOf(node: ts.Node): Package {
    return this.packages.of(node.getSourceFile().fileName);
  }

  toolchainOf(node: ts.Node): Toolchain {
    return this.toolchains.of(node.getSourceFile());
  }

  /** The specifiers of a file's imports and re-exports, and in JavaScript of its `require` calls. */
  importsOf(file: ts.SourceFile): readonly ts.StringLiteralLike[] {
    return this.checkers.imports.get(file.fileName) ?? [];
  }
}
