// What is left when Node runs TypeScript itself. It only blanks out types, and rejects whatever needs code written:
//
//   "start": "node src/main.ts"
//   constructor(private readonly log: Log) {}     // ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX
import { ts } from '../../compiler';
import { isRelative } from '../../syntax/modules';
import { findFirst, hasModifier, stringOf } from '../../syntax/nodes';
import { stringsIn } from '../packages';
import type { BuildSetup, Limits } from './limits';

export const TYPE_STRIPPING: Limits = {
  parameterDecorators: false,
  legacyDecorators: false,
  metadata: false,
  parameterProperties: false,
  fieldsRunFirst: true,
  needsTypeImports: true,
};

/** From `node` to the end of its command, in a script or a Dockerfile's `["node", "main.ts"]`. */
const NODE_COMMAND = /(?<![\w/-])node["', ][^&|;\n]*/g;
const OTHER_LOADER = /ts-node|tsx(?<!\.tsx)|swc|esbuild|babel|jiti|sucrase|tsimp|transform-types|node_modules/;
const TYPESCRIPT_FILE = /\.[cm]?ts\b(?!\.)/;

function runsTypeScriptWithNode({ pkg, settings }: BuildSetup): boolean {
  const otherFiles = settings.filter(({ path }) => !path.endsWith('/package.json'));
  const texts = [
    ...stringsIn([pkg.manifest.scripts, pkg.parent?.manifest.scripts]),
    ...otherFiles.map((it) => it.text),
  ];
  const commands = texts.flatMap((text) => text.match(NODE_COMMAND) ?? []);
  return (
    settings.some(({ text }) => /(?<!no-experimental-|no-)strip-types|\bamaro\b|ts-blank-space/.test(text)) ||
    commands.some((command) => TYPESCRIPT_FILE.test(command) && !OTHER_LOADER.test(command)) ||
    stringsIn(pkg.manifest.bin).some((file) => TYPESCRIPT_FILE.test(file))
  );
}

function relativeLoadsOf(file: ts.SourceFile): string[] {
  return file.statements.flatMap((statement) => {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
    const specifier = stringOf(statement.moduleSpecifier);
    const isTypeOnly = ts.isImportDeclaration(statement)
      ? statement.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword
      : statement.isTypeOnly;
    return specifier !== undefined && isRelative(specifier) && !isTypeOnly ? [specifier] : [];
  });
}

function needsCodeWritten(node: ts.Node): boolean {
  return (
    ts.isDecorator(node) ||
    (ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent)) ||
    (ts.isEnumDeclaration(node) && !hasModifier(node, ts.SyntaxKind.DeclareKeyword))
  );
}

/** Whether Node could run the file as it stands. It finds no module whose extension is left out. */
export function canBeStripped(file: ts.SourceFile): boolean {
  return relativeLoadsOf(file).every((it) => /\.\w+$/.test(it)) && !findFirst(file, needsCodeWritten);
}

/** A command may be written where we don't look, so sources that are all written for Node count as well. */
export function mayStripTypes(setup: BuildSetup): boolean {
  if (runsTypeScriptWithNode(setup)) return true;
  const importsByTsName = (file: ts.SourceFile): boolean => relativeLoadsOf(file).some((it) => /\.[cm]?ts$/.test(it));
  return setup.sources().some(importsByTsName) && setup.sources().every(canBeStripped);
}
