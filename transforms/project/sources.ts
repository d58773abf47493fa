import fs from 'node:fs';
import { posix as path } from 'node:path';
import { ts } from '../compiler';
import { compactly } from './compact-trees';
import { decode, type TextForm } from './encoding';
import type { Packages } from './packages';
import type { TsConfigs } from './tsconfigs';

export const MAX_SOURCE_BYTES = 4 * 1024 * 1024;
export const MAX_NESTING = 500;

// Sloppy-mode scripts may write these, and the tree is whole all the same.
const LEGACY_OCTALS: ReadonlySet<number> = new Set([1121, 1487, 1488, 1489]);

const SOURCE = /\.[cm]?[jt]sx?$/;
const TEMPLATE = /\.(vue|svelte|astro|mdx|coffee|marko|html?)$/;

export interface Source {
  file: ts.SourceFile;
  form: TextForm;
}

/** A file that may use the project's classes in ways we can't see. */
export interface UnreadableFile {
  path: string;
  text: string;
  /** Absent for a kind of file that we never parse. */
  fault?: string;
}

/** Whether a file is of a kind that may use the project's classes. */
export function isCode(name: string): boolean {
  return SOURCE.test(name) || TEMPLATE.test(name);
}

export function parseSource(name: string, text: string, setParents = false): ts.SourceFile {
  const options = { languageVersion: ts.ScriptTarget.ESNext, jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeInfo };
  return compactly(() => ts.createSourceFile(name, text, options, setParents));
}

export function syntaxErrorsOf(file: ts.SourceFile): readonly ts.DiagnosticWithLocation[] {
  return (file as ts.SourceFile & { parseDiagnostics: ts.DiagnosticWithLocation[] }).parseDiagnostics;
}

function isTooDeep(file: ts.SourceFile): boolean {
  let depth = 0;
  const visit = (node: ts.Node): boolean => {
    // A node can't be nested deeper than twice its own length, so most need no look inside.
    if (depth + 2 * (node.end - node.pos) < MAX_NESTING) return false;
    const tooDeep = ++depth > MAX_NESTING || ts.forEachChild(node, visit) === true;
    depth--;
    return tooDeep;
  };
  return visit(file);
}

function parseOrExplain(name: string, text: string): ts.SourceFile | string {
  const tooDeep = `nested more than ${MAX_NESTING} levels deep`;
  try {
    const file = parseSource(name, text);
    const error = syntaxErrorsOf(file).find(({ code }) => !LEGACY_OCTALS.has(code));
    if (!error) return isTooDeep(file) ? tooDeep : file;
    const line = file.getLineAndCharacterOfPosition(error.start).line + 1;
    return `syntax error on line ${line}: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    // The parser keeps its state between files, and only a finished parse clears it.
    parseSource(name, '');
    return tooDeep;
  }
}

/** Recognises a build's output by where it lies, for projects that commit it. */
function outputTest(files: ReadonlySet<string>, configs: TsConfigs, packages: Packages): (file: string) => boolean {
  const outDirs = configs.all.flatMap(({ options, fileNames, path: config }) =>
    [options.outDir, options.declarationDir].filter(
      (folder) =>
        folder &&
        !config.startsWith(`${folder}/`) &&
        !fileNames.some((name) => name.startsWith(`${folder}/`) && !name.endsWith('.d.ts')),
    ),
  );
  return (file) => {
    const stem = file.replace(/\.(d\.ts|jsx?)$/, '');
    if (stem !== file && (files.has(`${stem}.ts`) || files.has(`${stem}.tsx`))) return true;
    if (/[.-]min\.js$/.test(file) || outDirs.some((folder) => file.startsWith(`${folder}/`))) return true;
    return /^(dist|coverage|\.yarn|\.next|\.nuxt|bower_components)\//.test(
      path.relative(packages.of(file).folder, file),
    );
  };
}

export interface SourceInput {
  files: ReadonlySet<string>;
  configs: TsConfigs;
  packages: Packages;
  /** Text to use in place of what is on disk. */
  overlay?: ReadonlyMap<string, string>;
  onFile(done: number, total: number): void;
}

export function readSources({ files, configs, packages, overlay, onFile }: SourceInput): {
  sources: Map<string, Source>;
  unreadable: UnreadableFile[];
} {
  const isOutput = outputTest(files, configs, packages);
  const names = [...files].filter((name) => isCode(name) && !isOutput(name));
  const sources = new Map<string, Source>();
  const unreadable: UnreadableFile[] = [];

  names.forEach((name, index) => {
    onFile(index, names.length);
    const given = overlay?.get(name);
    let bytes: Buffer;
    try {
      bytes = given === undefined ? fs.readFileSync(name) : Buffer.from(given);
    } catch (error) {
      unreadable.push({ path: name, text: '', fault: `could not be read (${(error as NodeJS.ErrnoException).code})` });
      return;
    }
    const { text, form } = decode(bytes);
    if (TEMPLATE.test(name)) {
      unreadable.push({ path: name, text: codeIn(name, text) });
    } else if (!/jsx?$/.test(name) || !/^\/\/# sourceMappingURL=/m.test(text.slice(-300))) {
      const file =
        bytes.length > MAX_SOURCE_BYTES ? `larger than ${MAX_SOURCE_BYTES >> 20} MiB` : parseOrExplain(name, text);
      if (typeof file === 'string') unreadable.push({ path: name, text, fault: file });
      else sources.set(name, { file, form });
    }
  });
  return { sources, unreadable };
}

/** The part of a template that may run. A page's prose and a manual's examples build nothing. */
function codeIn(name: string, text: string): string {
  if (/\.html?$/.test(name))
    return Array.from(text.matchAll(/<script\b[^>]*>([^]*?)<\/script>/gi), ([, script]) => script).join('\n');
  return name.endsWith('.mdx')
    ? text.replace(/^[ \t]*(`{3,}|~{3,})[^]*?^[ \t]*\1/gm, (example) => example.replace(/.+/g, ''))
    : text;
}

export function isMarkedGenerated(file: ts.SourceFile): boolean {
  const header = file.text.slice(0, file.statements[0]?.getStart(file) ?? 0);
  return /@generated\b|\bdo not (edit|modify)\b|\b(auto-?generated|automatically generated)\b/i.test(header);
}
