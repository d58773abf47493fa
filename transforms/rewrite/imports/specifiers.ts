import fs from 'node:fs';
import { posix as path } from 'node:path';
import type { ts } from '../../compiler';
import { stemOf } from '../../project/resolver';
import { importedBy, isCommonJs, isRelative, specifierOf } from '../../syntax/modules';
import type { Survey } from '../../survey';
import { firstOf, lazy, memo, unique } from '../../util/collections';

type Ending = 'none' | 'emitted' | 'source';

function specifiersIn(file: ts.SourceFile): string[] {
  return file.statements.flatMap((statement) => importedBy(statement) ?? specifierOf(statement) ?? []);
}

function endingOf(specifier: string): Ending {
  if (/\.[cm]?tsx?$/.test(specifier)) return 'source';
  return /\.[cm]?jsx?$/.test(specifier) ? 'emitted' : 'none';
}

/** Writes module specifiers in the way that the importing file and its project do. */
export class Specifiers {
  private readonly ownSpecifiers = memo(specifiersIn);
  private readonly usedAnywhere = lazy(() =>
    [...new Set(this.survey.project.files.flatMap(this.ownSpecifiers))].filter((it) => !isRelative(it)),
  );

  private readonly endingInPackage = memo((folder: string): Ending | undefined =>
    firstOf(this.survey.project.files, (file) =>
      this.survey.project.packageOf(file).folder === folder ? this.endingIn(file) : undefined,
    ),
  );

  /** Only imports of sources show a habit, and an extension does only if most of them have one. */
  private readonly endingIn = memo((file: ts.SourceFile): Ending | undefined => {
    const ofSources = this.ownSpecifiers(file).filter((it) => isRelative(it) && this.survey.project.resolve(it, file));
    const endings = ofSources.map(endingOf);
    const written = endings.filter((ending) => ending !== 'none');
    if (endings.length === 0) return undefined;
    if (written.length * 2 < endings.length) return 'none';
    return written.includes('source') ? 'source' : 'emitted';
  });

  constructor(private readonly survey: Survey) {}

  /** Nothing comes back for a file that another package can't import. `hint` is how some other file imports it. */
  to(target: string, from: ts.SourceFile, hint?: string): string | undefined {
    const { project } = this.survey;
    const leadsThere = (specifier: string | undefined): specifier is string =>
      specifier !== undefined && project.resolver.resolve(specifier, from.fileName) === target;
    const own = this.ownSpecifiers(from);
    const existing = own.find(leadsThere);
    if (existing !== undefined) return existing;

    const home = project.packageOf(from);
    // A test runner may know an alias that the build does not, and a loader learns one only at some point.
    const isSafeHere = (specifier: string): boolean =>
      !project.doubts.about(specifier, from.fileName) &&
      (project.resolver.isKnownToAll(specifier, from.fileName) ||
        own.some((it) => it.split('/')[0] === specifier.split('/')[0]));
    const aliases = [hint && !isRelative(hint) ? hint : undefined, ...this.aliasesOf(target, from)]
      .filter(leadsThere)
      .filter(isSafeHere);
    const inOtherPackage = (specifier: string): boolean =>
      project.packages.of(project.resolver.resolve(specifier, from.fileName) ?? from.fileName) !== home;
    if (project.packages.of(target) !== home) {
      const reachesOut =
        own.some((it) => isRelative(it) && inOtherPackage(it)) ||
        project.packages.of(target).manifest.name === undefined;
      return (
        [...aliases, project.packages.of(target).manifest.name, ...this.usedAnywhere()]
          .filter(leadsThere)
          .find(isSafeHere) ??
        this.deepImportsOf(target, from).find(leadsThere) ??
        (reachesOut ? this.relative(target, from) : undefined)
      );
    }
    const relative = this.relative(target, from);
    const usesAliases = own.some((it) => !isRelative(it) && project.resolve(it, from) && !inOtherPackage(it));
    const prefersAlias = usesAliases
      ? !relative.startsWith('./') || !own.some(isRelative)
      : aliases[0] === hint && !own.some(isRelative);
    return (prefersAlias ? aliases[0] : undefined) ?? relative;
  }

  relative(target: string, from: ts.SourceFile): string {
    const written = path.relative(path.dirname(from.fileName), this.withEnding(target, from));
    return written === '' ? '.' : isRelative(written) ? written : `./${written}`;
  }

  /** Paths into another package, modelled on those that the project already imports it by. */
  private deepImportsOf(target: string, from: ts.SourceFile): string[] {
    const { folder, manifest } = this.survey.project.packages.of(target);
    const inside = path.relative(folder, this.withEnding(target, from));
    const models = manifest.exports ? [] : this.usedAnywhere().filter((it) => it.startsWith(`${manifest.name}/`));
    const tops = unique(models.map((model) => model.slice(`${manifest.name}/`.length).split('/')[0]));
    return tops.map((top) => `${manifest.name}/${inside.replace(/^[^/]+(?=\/)/, () => top)}`);
  }

  private withEnding(target: string, from: ts.SourceFile): string {
    const { project } = this.survey;
    // We can't tell what else a file that we don't read may be called.
    if (!project.file(target) && fs.existsSync(target)) return target;
    const pkg = project.packageOf(from);
    const needsEnding = /\.m[jt]s$/.test(from.fileName) || (pkg.manifest.type === 'module' && !isCommonJs(from));
    const ending = this.endingIn(from) ?? this.endingInPackage(pkg.folder) ?? (needsEnding ? 'emitted' : 'none');
    if (ending === 'source') return target;
    return ending === 'none' && !/\.[cm][jt]s$/.test(target)
      ? stemOf(target)
      : target.replace(/(\.d)?\.([cm]?)tsx?$/, '.$2js');
  }

  private aliasesOf(target: string, from: ts.SourceFile): string[] {
    const { paths = {}, baseUrl, pathsBasePath } = this.survey.project.configs.of(from.fileName)?.options ?? {};
    const base = baseUrl ?? (pathsBasePath as string | undefined);
    const file = this.withEnding(target, from);
    const mapped = Object.entries(paths).flatMap(([alias, [folder = '']]) => {
      const prefix = path.join(base ?? '', folder.replace(/\*.*/, ''));
      return alias.endsWith('*') && file.startsWith(prefix) ? [alias.slice(0, -1) + file.slice(prefix.length)] : [];
    });
    const usesBaseUrl =
      baseUrl !== undefined &&
      this.ownSpecifiers(from).some(
        (it) => this.survey.project.resolve(it, from)?.fileName.startsWith(path.join(baseUrl, it)) && !isRelative(it),
      );
    return [...mapped.sort((a, b) => a.length - b.length), ...(usesBaseUrl ? [path.relative(baseUrl, file)] : [])];
  }
}
