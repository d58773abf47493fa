import { posix as path } from 'node:path';
import { ts } from '../../compiler';
import { POLYFILLS } from '../../containers';
import { isPublished, readText } from '../../project/packages';
import type { UnreadableFile } from '../../project/sources';
import { isRelative, isRequire, isScript, loadedSpecifier } from '../../syntax/modules';
import {
  accessOn,
  callOf,
  contains,
  decoratorsOf,
  findAll,
  hasModifier,
  isAccess,
  isInvocation,
  nameOf,
  receiverOfArgument,
  stringOf,
  wrapped,
} from '../../syntax/nodes';
import { lazy, memo, pushTo } from '../../util/collections';
import { reachableFrom } from '../../util/graphs';
import { sourceMatcher } from '../locators/expansion';
import type { Symbols } from '../symbols';
import { foreignBaseOf, type ClassInfo } from '../symbols/classes';
import { nodeOf, type Origin } from '../symbols/origins';
import { initializerOf, objectOf, thawed } from '../../syntax/declarations';

/** A pattern for a whole source tree, in any package, is a build tool's and loads no class. */
const SOURCE_ROOT = /^(.*\/)?(src|dist|build|lib|out)\/|^(\.*\/)+/;

const SCRIPT = /^(?!(.*\/)?src\/)(.*\/)?(scripts?|tools|\.github)\/[^/]+$/;

/** A class or a function, with the node that its exports stand for. */
export interface Declared {
  node: ts.Node;
  name: string;
  file: ts.SourceFile;
}

/** A computed import or a file pattern, with the files that it may load if its folder is written out. */
export interface Loader {
  node: ts.Node;
  files?: () => ts.SourceFile[];
}

/** The ways in which code that we can't read or follow may get hold of a class. */
export class OutsideBuilders {
  private readonly exportsOf = memo((file: ts.SourceFile) => this.symbols.origins.exportsOf(file));

  private readonly wordsOf = memo((file: UnreadableFile) => new Set(file.text.match(/[\w$]+/g)));

  /** The uses of a whole module that pick no export by name, for each class that the module exports. */
  private readonly wholeModuleUses = lazy(() => {
    const { index, origins, references, project } = this.symbols;
    const uses = new Map<Origin, { node: ts.Node; name: string }[]>();
    const note = (module: Origin | undefined, node: ts.Node): void => {
      const file = nodeOf(module)?.getSourceFile();
      const isWhole =
        file &&
        (module === file ||
          (ts.isBinaryExpression(module as ts.Node) &&
            ts.isObjectLiteralExpression(thawed(initializerOf(module as ts.Node)!))));
      if (isWhole && !picksByName(node))
        for (const [name, origin] of this.exportsOf(file)) pushTo(uses, origin, { node, name });
    };
    for (const module of new Set(index.renamings.map((it) => origins.ofDeclaration(it)))) {
      if (nodeOf(module) && (ts.isSourceFile(module as ts.Node) || ts.isBinaryExpression(module as ts.Node)))
        references.to(module!).forEach((use) => note(module, use));
    }
    for (const call of index.loads) {
      const specifier = stringOf(call.arguments[0]);
      const loaded = isRequire(call) || !ts.isAwaitExpression(wrapped(call).parent) ? call : wrapped(call).parent;
      if (specifier !== undefined)
        note(loadedSpecifier(loaded) ? origins.byName(loaded) : project.resolve(specifier, call), loaded);
    }
    return uses;
  });

  private readonly published = lazy(() => {
    const { project } = this.symbols;
    const entries = project.packages.all
      .filter(isPublished)
      .flatMap((pkg) => project.resolver.entriesOf(pkg).flatMap((entry) => project.file(entry) ?? []));
    const from = new Map<Origin, ts.SourceFile>();
    for (const entry of entries)
      for (const origin of reachableFrom<Origin>([entry], (it) => this.partsOf(it)))
        if (!from.has(origin)) from.set(origin, entry);
    return from;
  });

  /** Imports whose path is computed, with the test for the files that each may load. */
  private readonly computedLoads = lazy(() => {
    const { index, project } = this.symbols;
    const contexts = ['context', 'glob', 'globEager']
      .flatMap((name) => index.usesOf(name))
      .filter((use) => /^(require|import\.meta)$/.test(objectOf(use)?.getText() ?? ''));
    const isData = (path: ts.Node): boolean =>
      /\.json['"`]\)?$/.test(nodeOf(this.symbols.values.constant(path))?.getText() ?? '');
    const calls = [
      ...index.loads.filter((call) => stringOf(call.arguments[0]) === undefined),
      ...contexts.flatMap((use) => callOf(use) ?? []),
    ];
    return calls
      .filter((call) => call.arguments.length > 0 && !project.inTest(call) && !isData(call.arguments[0]))
      .map((node) => ({ node, folder: writtenFolder(node) }));
  });

  /** File patterns in the sources and in settings files, such as an ORM's list of entities. */
  private readonly patterns = lazy(() => {
    const { index, project } = this.symbols;
    // A maintenance script that loads nothing itself hands its patterns to some tool.
    const isToolArgument = (glob: ts.Node): boolean =>
      SCRIPT.test(project.relative(glob.getSourceFile().fileName)) &&
      !this.computedLoads().some(({ node }) => node.getSourceFile() === glob.getSourceFile());
    const inCode = index.globs.filter(
      (it) =>
        !project.inTest(it) &&
        !isToolArgument(it) &&
        !/(config|rc|gulpfile|gruntfile)\.[cm]?[jt]s$/i.test(it.getSourceFile().fileName.replace(/ormconfig/, '')),
    );
    const settings = project.listing
      .filter((file) => /\/ormconfig[^/]*\.(json|ya?ml)$/.test(file))
      .flatMap((file) => readText(file).match(/[\w./*{},-]*\*[\w./*{},-]*/g) ?? []);
    const isSpecific = (glob: string): boolean =>
      /[a-z]{3}/i.test(glob.replace(SOURCE_ROOT, '').replace(/\.?(\w+|\{.*\})$/, ''));
    return [
      ...inCode.map((node) => ({ node, glob: node.text })),
      ...settings.map((glob) => ({ node: undefined, glob })),
    ]
      .filter(({ glob }) => isSpecific(glob) && !/\s/.test(glob))
      .map(({ node, glob }) => ({ node, matches: sourceMatcher(glob) }));
  });

  constructor(
    private readonly symbols: Symbols,
    private readonly isContainer: (packageName: string) => boolean,
  ) {}

  /** Where a module that exports the class is used as a whole, and the name that it has there. */
  namespaceUses(cls: Declared): readonly { node: ts.Node; name: string }[] {
    return this.wholeModuleUses().get(cls.node) ?? [];
  }

  /** The entry point of a published package that exports the class. */
  publishedBy(cls: Declared): ts.SourceFile | undefined {
    return this.published().get(cls.node);
  }

  unreadableUser(cls: Declared): UnreadableFile | undefined {
    const isDefault = hasModifier(cls.node, ts.SyntaxKind.DefaultKeyword) || this.exportNameOf(cls) === 'default';
    const quotedPath = `['"][^'"\\n]*/${path.parse(cls.file.fileName).name.replace(/\W/g, '\\$&')}(\\.\\w+)?['"]`;
    const [quoted, imported] = [new RegExp(quotedPath), new RegExp(`\\b(from|import|require)[\\s(]*${quotedPath}`)];
    // A manual quotes paths that it does not load.
    const importsFile = (file: UnreadableFile): boolean =>
      (file.path.endsWith('.mdx') ? imported : quoted).test(file.text);
    // Pages and other languages are full of words that are also class names.
    const names = (file: UnreadableFile): boolean =>
      this.wordsOf(file).has(cls.name) &&
      (!/\.(coffee|mdx|html?)$/.test(file.path) ||
        importsFile(file) ||
        new RegExp(`(new|extends) ${cls.name.replaceAll('$', '\\$')}\\b`).test(file.text));
    return this.symbols.project.unreadable.find((file) => names(file) || (isDefault && importsFile(file)));
  }

  /** A class that nothing builds is dead, or found by a framework through its file. Only where there is no framework is it surely dead. */
  foundByConvention(cls: ClassInfo): ts.Node | undefined {
    const { project, references, index } = this.symbols;
    const name = this.exportNameOf(cls);
    const pkg = project.packageOf(cls.node);
    const dependencies = [pkg, pkg.parent].flatMap((it) => Object.keys(it?.manifest.dependencies ?? {}));
    const hasFramework =
      dependencies.some(
        (it) => !POLYFILLS.includes(it) && it !== 'tslib' && !this.isContainer(it) && !project.packages.named(it),
      ) || index.globs.length > 0;
    const isShaped =
      foreignBaseOf(cls) !== undefined || cls.node.members.some((member) => decoratorsOf(member).length > 0);
    const isUnmentioned =
      references.to(cls.node).length === 0 &&
      (name === 'default' || (isScript(cls.file) && ts.isSourceFile(cls.node.parent)));
    return isUnmentioned ||
      (name !== undefined && (isShaped || (hasFramework && !cls.parent && !this.publishedBy(cls))))
      ? (cls.node.name ?? cls.node)
      : undefined;
  }

  /** Hand-written types beside a JavaScript class, which would no longer be true. */
  declaredApart({ file, name }: ClassInfo): ts.Node | undefined {
    const types = this.symbols.project.file(file.fileName.replace(/\.([cm]?)js$/, '.d.$1ts'));
    return types === file
      ? undefined
      : types?.statements.find((it) => ts.isClassDeclaration(it) && (nameOf(it) ?? name) === name);
  }

  exportNameOf(cls: Declared): string | undefined {
    return [...this.exportsOf(cls.file)].find(([, origin]) => origin === cls.node)?.[0];
  }

  /** A computed import or a file pattern that may load the class. One with no written folder counts only for a class that nothing else builds. */
  loadersOf(cls: Declared, isBuiltOtherwise: boolean): Loader[] {
    if (this.computedLoads().length + this.patterns().length === 0 || this.exportNameOf(cls) === undefined) return [];
    const { project } = this.symbols;
    const { fileName } = cls.file;
    const loads = this.computedLoads()
      .filter(({ node }) => passesFilter(node, fileName))
      .filter(({ folder, node }) =>
        folder === undefined
          ? !isBuiltOtherwise && project.packageOf(node) === project.packageOf(cls.node)
          : fileName.includes(folder) && (!isBuiltOtherwise || folder.length > 1),
      );
    const patterns = this.patterns().filter(
      ({ node, matches }) => matches(fileName) && !loads.some((load) => node && contains(load.node, node)),
    );
    const filesOf = (node: ts.CallExpression, folder: string): ts.SourceFile[] =>
      project.files.filter((it) => it.fileName.includes(folder) && passesFilter(node, it.fileName));
    return [
      ...loads.map(({ node, folder }) => ({
        node,
        files: folder === undefined ? undefined : () => filesOf(node, folder),
      })),
      ...patterns.map(({ node }) => ({ node: node ?? cls.node })),
    ];
  }

  loaderOf(cls: Declared, isBuiltOtherwise: boolean): ts.Node | undefined {
    return this.loadersOf(cls, isBuiltOtherwise).at(0)?.node;
  }

  /** A property of the class's name on an object that we know nothing about, as in `jest.requireActual('./x').Name`. */
  unresolvedUse(cls: ClassInfo): ts.Node | undefined {
    const unresolved = this.symbols.references.membersNamed(cls.name).get(undefined) ?? [];
    const suspect = unresolved.find(
      (use) =>
        (ts.isBindingElement(use) && /^[A-Z]/.test(cls.name)) ||
        (isAccess(use) && ts.isNewExpression(wrapped(use).parent) && !receiverOfArgument(use)),
    );
    return suspect && this.exportNameOf(cls) !== undefined ? suspect : undefined;
  }

  private partsOf(origin: Origin): Origin[] {
    const { origins } = this.symbols;
    const node = nodeOf(origin);
    if (node && ts.isSourceFile(node)) return [...this.exportsOf(node).values()];
    const value = node && initializerOf(node) && thawed(initializerOf(node)!);
    if (value && ts.isObjectLiteralExpression(value)) return [...value.properties];
    return [(value && origins.byName(value)) ?? []].flat();
  }
}

function picksByName(node: ts.Node): boolean {
  const { parent } = wrapped(node);
  const access = accessOn(node);
  if (access && nameOf(access) === 'then') {
    const [callback] = callOf(access)?.arguments ?? [];
    const parameter = callback && ts.isFunctionLike(callback) ? callback.parameters[0] : undefined;
    const uses =
      parameter &&
      findAll(callback, ts.isIdentifier).filter((it) => it.text === nameOf(parameter) && it !== parameter.name);
    return (
      callback !== undefined &&
      ts.isFunctionLike(callback) &&
      (uses ?? []).every((use) => nameOf(accessOn(use)) !== undefined)
    );
  }
  if (access) return nameOf(access) !== undefined;
  return ts.isVariableDeclaration(parent)
    ? loadedSpecifier(node) !== undefined || !ts.isIdentifier(parent.name)
    : ts.isExpressionStatement(parent) || ts.isVoidExpression(parent);
}

/** A bundler's `require.context` takes a pattern that files must match. */
function passesFilter({ arguments: [, , filter] }: ts.CallExpression, file: string): boolean {
  const [, source, flags] =
    (filter && ts.isRegularExpressionLiteral(filter) && filter.text.match(/^\/(.*)\/(\w*)$/)) || [];
  return source === undefined || source.startsWith('^') || new RegExp(source, flags).test(file);
}

/** The folder that a computed path names, such as `/plugins/` in `./plugins/${name}`. */
function writtenFolder(call: ts.CallExpression): string | undefined {
  const literals = findAll(
    call.arguments[0],
    (it): it is ts.LiteralLikeNode => ts.isStringLiteralLike(it) || ts.isTemplateLiteralToken(it),
  );
  const text =
    literals.map((it) => it.text).find((it) => /^[\w./-]*\w[\w./-]*/.test(it) && !/^\.\w+$/.test(it)) ??
    literals.find((it) => isRelative(it.text))?.text;
  if (text === undefined) return undefined;
  const folder = text.replace(/\*.*/, '');
  const isJoined = isInvocation(call.arguments[0]) || receiverOfArgument(literals[0])?.call === call;
  if (isRelative(folder)) return path.join(path.dirname(call.getSourceFile().fileName), folder);
  return `/${folder.replace(/^\//, '')}${isJoined && !folder.endsWith('/') ? '/' : ''}`;
}
