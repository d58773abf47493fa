// Type-checks and emits a laid-out case with the TypeScript that it has installed.
import fs from 'node:fs';
import path from 'node:path';
import { Shortfall } from './shortfall.mjs';
import { compilerNamed } from './warm-compilers.mjs';

/** A host that goes through the compiler's exported functions, which remember the installed libraries. */
function createHost(ts, options, references) {
  const host = ts.createCompilerHost(options);
  const cache = ts.createModuleResolutionCache(host.getCurrentDirectory(), (name) => name, options);
  host.jsDocParsingMode = ts.JSDocParsingMode?.ParseForTypeErrors;
  host.getSourceFile = (name, version) => {
    const text = ts.sys.readFile(name);
    return text === undefined ? undefined : ts.createSourceFile(name, text, version);
  };
  if (references) return host;
  host.getModuleResolutionCache = () => cache;
  host.resolveModuleNameLiterals = (literals, from, _reference, _options, file) =>
    literals.map((literal) => {
      const mode = ts.getModeForUsageLocation(file, literal, options);
      return ts.resolveModuleName(literal.text, from, options, host, cache, undefined, mode);
    });
  return host;
}

function compileProject(ts, configFile, outputs) {
  const json = ts.readConfigFile(configFile, ts.sys.readFile).config;
  const config = ts.parseJsonConfigFileContent(json, ts.sys, path.dirname(configFile), undefined, configFile);
  const host = createHost(ts, config.options, config.projectReferences);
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
    const ts = compilerNamed(spec.uses.includes('typescript38') ? 'typescript38' : 'typescript');
    compileProject(ts, path.join(root, name), outputs);
  }
  return outputs;
}
