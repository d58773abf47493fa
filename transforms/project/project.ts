import fs from 'node:fs';
import nativePath, { posix as path } from 'node:path';
import { ts } from '../compiler';
import { UsageError } from '../errors';
import { isJavaScript, positionOf } from '../syntax/nodes';
import type { Progress } from '../types';
import { memo } from '../util/collections';
import { encode } from './encoding';
import { matchPatterns } from './files';
import { Packages, type Package } from './packages';
import { createCheckers, type Checkers } from './program';
import { Resolver } from './resolver';
import { isMarkedGenerated, readSources, type Source, type UnreadableFile } from './sources';
import { JAVASCRIPT_TOOLCHAIN, settingsOf, toolchainFor, type Toolchain } from './toolchain';
import { TsConfigs } from './tsconfigs';

const TEST_PATH =
  /(^|\/)(__tests__|__mocks__|tests?|specs?|e2e|cypress)\/|[._-](test|spec|stories)\.[cm]?[jt]sx?$|(^|\/)(test|setupTests|test-setup|(jest|vitest)\.setup)\.[cm]?[jt]sx?$/;

export interface ProjectInput {
  root: string;
  /** Every file of the project, of any kind. */
  listing: string[];
  /** Absolute paths that choose which classes to work on; empty for all. */
  selection: string[];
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

/** The parsed sources of a project, and what its manifests and configs say about them. */
export class Project {
  readonly root: string;
  readonly listing: readonly string[];
  readonly files: readonly ts.SourceFile[];
  readonly unreadable: readonly UnreadableFile[];
  readonly packages: Packages;
  readonly configs: TsConfigs;
  readonly resolver: Resolver;
  readonly checkers: Checkers;
  private readonly sources: ReadonlyMap<string, Source>;
  private readonly isIgnored: (relativePath: string) => boolean;
  private readonly toolchains = new Map<string, Toolchain>();

  readonly settingsOf = memo((pkg: Package) => settingsOf(pkg, this.listing));
  readonly isTest = memo((file: ts.SourceFile) => TEST_PATH.test(this.relative(file.fileName)));
  readonly isEditable = memo(
    (file: ts.SourceFile) =>
      !file.isDeclarationFile && !this.isIgnored(this.relative(file.fileName)) && !isMarkedGenerated(file),
  );

  constructor(private readonly input: ProjectInput) {
    const files = new Set(input.listing);
    this.root = input.root;
    this.listing = input.listing;
    this.isIgnored = matchPatterns(input.ignorePatterns);
    this.packages = new Packages(this.root, files);
    this.configs = new TsConfigs(this.root, input.listing, input.tsconfig);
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
    this.resolver = new Resolver(new Set(sources.keys()), this.configs, this.packages);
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
    const chosen =
      selection.length === 0 ||
      selection.some((given) => file.fileName === given || file.fileName.startsWith(`${given}/`));
    return chosen && this.isEditable(file);
  }

  packageOf(node: ts.Node): Package {
    return this.packages.of(node.getSourceFile().fileName);
  }

  toolchainOf(node: ts.Node): Toolchain {
    if (isJavaScript(node)) return JAVASCRIPT_TOOLCHAIN;
    const { fileName } = node.getSourceFile();
    const pkg = this.packages.of(fileName);
    const including = this.configs
      .allOf(fileName)
      .filter((config, index, all) => index === 0 || isSiblingOf(config.path, all[0].path));
    const configs = including.length > 0 ? including : [this.configs.of(fileName) ?? []].flat();
    const key = [pkg.folder, ...configs.map((config) => config.path)].join('\0');
    if (!this.toolchains.has(key)) {
      this.toolchains.set(
        key,
        toolchainFor(
          pkg,
          configs,
          this.settingsOf(pkg)
            .map(({ text }) => text)
            .join('\n'),
        ),
      );
    }
    return this.toolchains.get(key)!;
  }
}

/** A config beside the main one compiles the same code for another purpose, unless it is only there to be extended. */
function isSiblingOf(config: string, main: string): boolean {
  return path.dirname(config) === path.dirname(main) && !/base|common|shared|lint/.test(path.basename(config));
}
