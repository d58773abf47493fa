// Loads the compilers so that one process can judge many small programs cheaply.
// Reading the installed libraries costs far more than checking a case, and they are the same for every case.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { REPOSITORY } from './case-file.mjs';

const require = createRequire(import.meta.url);
const INSTALLED = fs.realpathSync(path.join(REPOSITORY, 'node_modules')).replaceAll(path.sep, '/');

/** Bytecode is valid only under the flags that made it, so ours is kept apart from the command's. */
function cacheBytecode() {
  process.env.XDG_CACHE_HOME = path.join(INSTALLED, '.cache');
  require(path.join(REPOSITORY, 'dist/bin/compiler-cache.js')).cacheCompilerBytecode();
}

/** Remembers what `compute` gives for installed files. `describe` returns the file, then all else that matters. */
function onceIfInstalled(compute, describe = (file) => [file]) {
  const known = new Map();
  return (...args) => {
    const parts = describe(...args);
    if (!parts[0].startsWith(`${INSTALLED}/`)) return compute(...args);
    const key = parts.join('\0');
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key);
  };
}

function sharingLibraries(ts) {
  const createSourceFile = onceIfInstalled(ts.createSourceFile, (file, _text, { impliedNodeFormat }) => [
    file,
    impliedNodeFormat,
  ]);
  const resolveModuleName = onceIfInstalled(
    ts.resolveModuleName,
    (specifier, from, options, _host, _cache, _reference, mode) => [
      from,
      specifier,
      mode,
      options.module,
      options.moduleResolution,
    ],
  );
  for (const name of ['readFile', 'fileExists', 'directoryExists', 'realpath'])
    ts.sys[name] = onceIfInstalled(ts.sys[name]);
  return { ...ts, createSourceFile, resolveModuleName };
}

const compilers = new Map();

/** An installed TypeScript. From here on, `plan` gets the same one when it verifies a case. */
export function compilerNamed(name) {
  if (!compilers.has(name)) {
    compilers.set(name, sharingLibraries(require(name)));
    require.cache[require.resolve(name)].exports = compilers.get(name);
  }
  return compilers.get(name);
}

export const plan = (options) => require(path.join(REPOSITORY, 'dist/transforms/index.js')).plan(options);

// Most of the compiler runs briefly, so optimising it costs more than it saves. Later V8s have no such flag.
if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=400000');
cacheBytecode();
