// Reads the aliases that loaders, bundlers and test runners are given. Only the tool knows them, and not the compiler:
//
//   require('module-alias').addAliases({ '@services': __dirname + '/services' });
//   resolve: { alias: { '@': path.resolve(__dirname, 'src') } }
import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import { findAll, nameOf } from '../../syntax/nodes';
import { propertiesNamed, type SettingsFile } from '../settings';
import { patternAlias, prefixAlias, type Alias, type AliasTable } from './alias';
import { PathReader } from './paths';

/** The tools' own names for these options. */
const OPTIONS = {
  aliases: ['alias', '_moduleAliases'],
  aliasCalls: ['addAlias', 'addAliases', 'addWebpackAlias'],
  jestAliases: 'moduleNameMapper',
  /** Folders in which a bare specifier is looked up. `root` is one only for Babel's module resolver. */
  roots: ['modules', 'modulePaths', 'moduleDirectories', '_moduleDirectories', 'root'],
};
const MAY_HOLD_ALIASES = /alias|moduleNameMapper|module(s|Paths|Directories)\b|module-resolver|NODE_PATH/i;

export function aliasTablesIn(file: SettingsFile): AliasTable[] {
  return MAY_HOLD_ALIASES.test(file.text) ? new AliasReader(file).tables() : [];
}

class AliasReader {
  private readonly paths: PathReader;
  private readonly tree: ts.SourceFile;

  constructor(private readonly file: SettingsFile) {
    this.paths = new PathReader(file);
    this.tree = file.tree();
  }

  tables(): AliasTable[] {
    const folder = this.file.packageFolder;
    const inOptions = OPTIONS.aliases.flatMap((name) => this.valuesOf(name)).map((value) => this.aliasesIn(value));
    const forJest = this.valuesOf(OPTIONS.jestAliases).map((value) => ({ aliases: this.jestAliasesIn(value) }));
    const inRoots = this.roots().map((root): Alias[] => [(specifier) => [`${root}/${specifier}`]]);
    const others = [...inOptions, this.aliasesInCalls()].map((aliases) => ({ aliases, folder, isConditional: true }));
    return [...others, ...forJest, ...inRoots.map((aliases) => ({ aliases, isSearch: true }))];
  }

  /** The values of `name: value`, `{ name }` and `config.name = value`. */
  private valuesOf(name: string): ts.Node[] {
    const written = findAll(this.tree, (node): node is ts.Node => nameOf(node) === name).flatMap((node) => {
      if (ts.isPropertyAssignment(node)) return [node.initializer];
      if (ts.isShorthandPropertyAssignment(node)) return [node.name];
      const { parent } = node;
      return ts.isPropertyAccessExpression(node) && ts.isBinaryExpression(parent) && parent.left === node
        ? [parent.right]
        : [];
    });
    return written.map((value) => this.paths.valueOf(value));
  }

  private targetsOf(value: ts.Expression | undefined): string[] {
    const node = value && this.paths.valueOf(value);
    const choices = node && ts.isArrayLiteralExpression(node) ? node.elements : [value];
    return choices.flatMap((choice) =>
      choice && ts.isConditionalExpression(choice)
        ? [...this.targetsOf(choice.whenTrue), ...this.targetsOf(choice.whenFalse)]
        : (this.paths.read(choice) ?? []),
    );
  }

  private entriesOf(table: ts.Node): [key: string, targets: string[]][] {
    if (!ts.isObjectLiteralExpression(table)) return [];
    return table.properties.flatMap((property) => {
      const key = nameOf(property);
      const value = ts.isPropertyAssignment(property) ? property.initializer : undefined;
      const shorthand = ts.isShorthandPropertyAssignment(property) ? property.name : undefined;
      return key === undefined ? [] : [[key, this.targetsOf(value ?? shorthand)]];
    });
  }

  private aliasesIn(table: ts.Node): Alias[] {
    if (ts.isArrayLiteralExpression(table)) return table.elements.flatMap((entry) => this.findAndReplace(entry));
    return this.entriesOf(table).map(([key, targets]) =>
      key.startsWith('^') ? patternAlias(key, targets, 'match') : prefixAlias(key, targets),
    );
  }

  /** Vite's `{ find, replacement }`. */
  private findAndReplace(entry: ts.Node): Alias[] {
    const [find, replacement] = ['find', 'replacement'].map((name) => propertiesNamed(entry, name).at(0)?.initializer);
    const targets = this.targetsOf(replacement);
    if (find && ts.isRegularExpressionLiteral(find))
      return [patternAlias(find.text.slice(1, find.text.lastIndexOf('/')), targets, 'match')];
    const key = this.paths.read(find);
    return key === undefined ? [] : [prefixAlias(key, targets)];
  }

  private aliasesInCalls(): Alias[] {
    const calls = findAll(this.tree, ts.isCallExpression);
    const adding = calls.filter((call) => OPTIONS.aliasCalls.includes(nameOf(call.expression) ?? ''));
    return adding.flatMap(({ arguments: [first, second] }) => {
      if (!second) return first ? this.aliasesIn(this.paths.valueOf(first)) : [];
      const key = this.paths.read(first);
      return key === undefined ? [] : [prefixAlias(key, this.targetsOf(second))];
    });
  }

  private jestAliasesIn(table: ts.Node): Alias[] {
    return this.entriesOf(table).map(([key, targets]) =>
      patternAlias(
        key,
        targets.map((target) => this.withRootDir(target)),
        'whole',
      ),
    );
  }

  private withRootDir(target: string): string {
    const rootDir = this.paths.read(propertiesNamed(this.tree, 'rootDir').at(0)?.initializer) ?? '.';
    return target.replace('<rootDir>', () => path.resolve(path.dirname(this.file.path), rootDir));
  }

  private roots(): string[] {
    const { text, packageFolder } = this.file;
    const names = OPTIONS.roots.filter((name) => name !== 'root' || text.includes('module-resolver'));
    const lists = names.flatMap((name) => this.valuesOf(name)).filter(ts.isArrayLiteralExpression);
    const inScripts = Array.from(text.matchAll(/\bNODE_PATH=([\w./:-]+)/g), ([, value]) => value.split(':'));
    return [...lists.flatMap((list) => this.targetsOf(list)), ...inScripts.flat()]
      .filter((root) => !root.includes('node_modules'))
      .map((root) => path.resolve(packageFolder, this.withRootDir(root)));
  }
}
