// What each file in this folder is given, and what it answers.
import type { ts } from '../../compiler';
import type { Package } from '../packages';
import type { SettingsFile } from '../settings';

/** All that tells which compilers see a file. */
export interface BuildSetup {
  pkg: Package;
  /** Those of each tsconfig that includes the file; one empty set where there is none. */
  options: readonly ts.CompilerOptions[];
  hasTsConfig: boolean;
  settings: readonly SettingsFile[];
  /** Whether the package, or one above it, declares this dependency or imports it. */
  uses(packageName: string): boolean;
  /** The package's TypeScript sources. */
  sources(): readonly ts.SourceFile[];
}

/** Where a compiler departs from `tsc`. Each fact can only move the safe way, so limits add up in any order. */
export interface Limits {
  parameterDecorators?: false;
  legacyDecorators?: false;
  metadata?: false;
  someMetadata?: true;
  parameterProperties?: false;
  privateNames?: false;
  fieldsRunFirst?: true;
  namesDecoratedClass?: false;
  elidesImports?: false;
  needsTypeImports?: true;
}
