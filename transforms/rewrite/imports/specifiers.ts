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

function endingIn(file: ts.SourceFile): Ending | undefined {
  const code = specifiersIn(file).filter((it) => isRelative(it) && !/\.(json|s?css|less|svg|png|vue|html)$/.test(it));
  if (code.length === 0) return undefined;
  return code.some((it) => /\.[cm]?tsx?$/.test(it))
    ? 'source'
    : code.some((it) => /\.[cm]?jsx?$/.test(it))
      ? 'emitted'
      : 'none';
}

/** Writes module specifiers in the way that the importing file and its project do. */
export class Specifiers {
  private readonly ownSpecifiers = memo(specifiersIn);
  private readonly usedAnywhere = lazy(() =>
    [...new Set(this.survey.project.files.flatMap(this.ownSpecifiers))].filter((it) => !isRelative(it)),
  );

  private readonly endingInPackage = memo((folder: string): Ending | undefined =>
    firstOf(this.survey.project.files, (file) =>
      this.survey.project.packageOf(file).folder === folder ? endingIn(file) : undefined,
    ),
  );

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
    const aliases = [hint && !isRelative(hint) ? hint : undefined, ...this.aliasesOf(target, from)].filter(leadsThere);
    const inOtherPackage = (specifier: string): boolean =>
      project.packages.of(project.resolver.resolve(specifier, from.fileName) ?? from.fileName) !== home;
    if (project.packages.of(target) !== home) {
      const reachesOut =
        own.some((it) => isRelative(it) && inOtherPackage(it)) ||
        project.packages.of(target).manifest.name === undefined;
      return (
        [...aliases, project.packages.of(target).manifest.name, ...this.usedAnywhere()].find(leadsThere) ??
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
    const pkg = this.survey.project.packageOf(from);
    const needsEnding = /\.m[jt]s$/.test(from.fileName) || (pkg.manifest.type === 'module' && !isCommonJs(from));
    const ending = endingIn(from) ?? this.endingInPackage(pkg.folder) ?? (needsEnding ? 'emitted' : 'none');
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
