// Type-checks and emits a laid-out case with the TypeScript that it has installed.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { REPOSITORY } from './case-file.mjs';
import { Shortfall } from './shortfall.mjs';

const require = createRequire(import.meta.url);
const INSTALLED = path.join(REPOSITORY, 'node_modules').replaceAll(path.sep, '/');

/** Parsing the libraries costs far more than checking a case, so each is parsed once a process. */
const parsedLibraries = new Map();

function createHost(ts, options) {
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;
  host.getSourceFile = (name, ...rest) => {
    if (!name.startsWith(INSTALLED)) return parse(name, ...rest);
    const key = `${ts.version} ${options.module} ${name}`;
    if (!parsedLibraries.has(key)) parsedLibraries.set(key, parse(name, ...rest));
    return parsedLibraries.get(key);
  };
  return host;
}

function compileProject(ts, configFile, outputs) {
  const json = ts.readConfigFile(configFile, ts.sys.readFile).config;
  const config = ts.parseJsonConfigFileContent(json, ts.sys, path.dirname(configFile), undefined, configFile);
  const host = createHost(ts, config.options);
  const { fileNames: rootNames, options, projectReferences } = config;
  const program = ts.createProgram({ rootNames, options, projectReferences, host });
  const errors = [...config.errors, ...ts.getPreEmitDiagnostics(program)];
  if (errors.length > 0) throw new Shortfall(`does not compile\n${ts.formatDiagnostics(errors.slice(0, 4), host)}`);
  program.emit(undefined, (name, text, _bom, _onError, sources) => {
    host.writeFile(name, text, false);
    if (/\.[cm]?js$/.test(name)) outputs.set(path.resolve(sources[0].fileName), name);
  });
}

/** Returns the emitted file of each source file, by absolute path. */
export function compile(root, spec) {
  const outputs = new Map();
  for (const name of spec.builds ?? ['tsconfig.json']) {
    if (!fs.existsSync(path.join(root, name))) continue;
    const ts = require(spec.uses.includes('typescript38') ? 'typescript38' : 'typescript');
    compileProject(ts, path.join(root, name), outputs);
  }
  return outputs;
}
