import { ts } from '../../compiler';
import {
  importBindingsOf,
  importedBy,
  isDynamicImport,
  isRequire,
  packageNameOf,
  specifierOf,
  WHOLE_MODULE,
  type ImportBinding,
} from '../../syntax/modules';
import { decoratorsOf, isFunction, isStatic, stringOf } from '../../syntax/nodes';
import { isInType, isReference } from '../../syntax/scopes';
import type { Symbols } from '../symbols';
import { nodeOf } from '../symbols/origins';

export interface Load {
  /** A file's absolute path, or a package's name. */
  target: string;
  /** The module's own code before this offset has run by then. */
  position: number;
  node: ts.Node;
}

export interface ModuleFacts {
  /** What it loads while it loads, in order. */
  loads: Load[];
  /** What its functions load later. */
  lazyLoads: Load[];
  /** Where its first statement that does more than import or declare ends. */
  firstCodeEnd?: number;
  /** Every file that it imports, for types too. */
  mentions: string[];
  /** The files whose exports it reads while it loads. */
  neededAtLoad: Set<string>;
}

/** Where an imported name, `require` or `import` is written. Code with none of them adds nothing to the facts. */
interface Mention {
  offset: number;
  binding?: ImportBinding;
}

type RangeTest<Place> = (node: ts.Node, counts?: (place: Place) => boolean) => boolean;

export type ResolvePath = (specifier: string, from: string) => string | undefined;

/** Reads a module from its syntax alone, so that edited text can be read in the same way. `bodies` complete a file that is an outline. */
export function readModuleFacts(
  symbols: Symbols,
  file: ts.SourceFile,
  resolve: ResolvePath,
  bodies: readonly ts.Block[] = [],
): ModuleFacts {
  const { project, origins } = symbols;
  const toolchain = project.toolchainOf(file);
  const facts: ModuleFacts = { loads: [], lazyLoads: [], mentions: [], neededAtLoad: new Set() };
  if (file.isDeclarationFile) return facts;
  facts.firstCodeEnd = file.statements.find(isCode)?.end;
  const bindings = new Map(importBindingsOf(file).map((binding) => [binding.local, binding]));
  const usedAsValue = new Set<ts.Statement>();

  const targetOf = (specifier: string): string => resolve(specifier, file.fileName) ?? packageNameOf(specifier);
  const declarationOf = (specifier: string, name: string): ts.Node | undefined => {
    const module = project.file(resolve(specifier, file.fileName));
    return module && name !== WHOLE_MODULE ? nodeOf(origins.member(module, name)) : module;
  };
  const use = (binding: ImportBinding | undefined, isAtLoad: boolean): void => {
    if (!binding || binding.typeOnly) return;
    usedAsValue.add(binding.statement);
    if (!isAtLoad) return;
    facts.neededAtLoad.add(targetOf(binding.specifier));
    const declaration = declarationOf(binding.specifier, binding.imported);
    if (declaration) facts.neededAtLoad.add(declaration.getSourceFile().fileName);
  };
  const useMetadata = (member: ts.ClassElement, isDecorated: boolean): void => {
    const parameters = isFunction(member) ? member.parameters : [];
    if (!isDecorated && ![member, ...parameters].some((it) => decoratorsOf(it).length > 0)) return;
    for (const { type } of [member as { type?: ts.TypeNode }, ...parameters]) {
      const binding =
        type && ts.isTypeReferenceNode(type) && ts.isIdentifier(type.typeName)
          ? bindings.get(type.typeName.text)
          : undefined;
      const declaration = binding && declarationOf(binding.specifier, binding.imported);
      if (declaration && ts.isClassLike(declaration)) use(binding, true);
    }
  };

  // Inside a function, one use of an import says all that its other uses could.
  const isNews = ({ binding }: Mention): boolean => !binding || !usedAsValue.has(binding.statement);
  const mentionsIn = ({ text }: ts.SourceFile): RangeTest<Mention> =>
    rangeTest(
      [...bindings.keys(), 'require', 'import'].flatMap((word) =>
        offsetsOf(word, text).map((offset) => ({ offset, binding: bindings.get(word) })),
      ),
    );
  let holdsAny = mentionsIn(file);
  const visit = (node: ts.Node, isAtLoad: boolean): void => {
    if (!holdsAny(node, isAtLoad || isDecoratedParameter(node) ? undefined : isNews)) return;
    if (ts.isIdentifier(node)) {
      const binding = bindings.get(node.text);
      if (!binding || !isReference(node) || isInType(node)) return;
      const isPassedOn = ts.isExportSpecifier(node.parent);
      if (!isPassedOn || !isType(declarationOf(binding.specifier, binding.imported)))
        use(binding, isAtLoad && !isPassedOn);
    } else if (
      !ts.isImportDeclaration(node) &&
      !ts.isInterfaceDeclaration(node) &&
      (!ts.isTypeNode(node) || ts.isExpressionWithTypeArguments(node))
    ) {
      const specifier = isRequire(node) || isDynamicImport(node) ? stringOf(node.arguments[0]) : undefined;
      if (specifier !== undefined)
        (isAtLoad && isRequire(node) ? facts.loads : facts.lazyLoads).push({
          target: targetOf(specifier),
          position: node.end,
          node,
        });
      if (toolchain.someMetadata && ts.isClassLike(node))
        for (const member of node.members)
          useMetadata(member, ts.isConstructorDeclaration(member) && decoratorsOf(node).length > 0);
      const runsLater = isFunction(node) || (ts.isPropertyDeclaration(node) && !isStatic(node));
      ts.forEachChild(node, (child) =>
        visit(
          child,
          ts.isDecorator(child)
            ? !ts.findAncestor(ts.findAncestor(child, ts.isClassLike), isFunction)
            : isAtLoad && !runsLater,
        ),
      );
    }
  };
  visit(file, true);
  if (bodies.length > 0) holdsAny = mentionsIn(bodies[0].getSourceFile());
  for (const body of bodies) visit(body, false);

  for (const statement of file.statements) {
    const specifier = specifierOf(statement);
    if (specifier === undefined) continue;
    facts.mentions.push(targetOf(specifier));
    const isLoaded = ts.isExportDeclaration(statement)
      ? !statement.isTypeOnly &&
        !(
          statement.exportClause &&
          ts.isNamedExports(statement.exportClause) &&
          statement.exportClause.elements.every((it) =>
            isType(declarationOf(specifier, (it.propertyName ?? it.name).text)),
          )
        )
      : usedAsValue.has(statement) || isKept(statement, toolchain.elidesImports);
    if (isLoaded)
      facts.loads.push({
        target: targetOf(specifier),
        position: toolchain.hoistsImports ? 0 : statement.end,
        node: statement,
      });
  }
  facts.loads.sort((a, b) => a.position - b.position || a.node.pos - b.node.pos);
  facts.mentions.push(...[...facts.loads, ...facts.lazyLoads].map(({ target }) => target));
  return facts;
}

function isCode(statement: ts.Statement): boolean {
  const isDirective = ts.isExpressionStatement(statement) && ts.isStringLiteral(statement.expression);
  return !isDirective && !ts.isDeclarationStatement(statement) && importedBy(statement) === undefined;
}

function offsetsOf(word: string, text: string): number[] {
  const offsets: number[] = [];
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) offsets.push(at);
  return offsets;
}

/** Tells whether a node's text holds one of these places. It must be asked about nodes in the order of a walk. */
function rangeTest<Place extends { offset: number }>(places: readonly Place[]): RangeTest<Place> {
  const sorted = places.toSorted((a, b) => a.offset - b.offset);
  let first = 0;
  return ({ pos, end }, counts) => {
    while (first < sorted.length && sorted[first].offset < pos) first++;
    for (let next = first; next < sorted.length && sorted[next].offset < end; next++)
      if (!counts || counts(sorted[next])) return true;
    return false;
  };
}

/** A parameter is read later, but its decorators run with the class. */
function isDecoratedParameter(node: ts.Node): boolean {
  return ts.isParameter(node) && decoratorsOf(node).length > 0;
}

function isType(declaration: ts.Node | undefined): boolean {
  return (
    declaration !== undefined && (ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration))
  );
}

/** Whether an import loads its module although none of its names is used as a value. */
function isKept(statement: ts.Statement, elidesImports: boolean): boolean {
  if (!ts.isImportDeclaration(statement)) return !elidesImports;
  return (
    !statement.importClause || (!elidesImports && statement.importClause.phaseModifier !== ts.SyntaxKind.TypeKeyword)
  );
}
