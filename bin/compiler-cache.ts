import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { homedir } from 'node:os';
import path from 'node:path';
import { Script } from 'node:vm';

/** A smaller file compiles sooner than its entry is found and checked. */
const MIN_SOURCE_LENGTH = 256 * 1024;
const CHECKSUM_BYTES = 20;
const WRITABLE_BY_OTHERS = 0o022;

interface Loader {
  _compile(this: Module, source: string, filename: string, ...rest: unknown[]): unknown;
}

/**
 * Keeps V8's bytecode for the compiler and the engine between runs, so that their 14 MB are not compiled each time.
 * Node 20 has no such cache of its own. Any fault in this one just means compiling as usual.
 */
export function cacheCompilerBytecode(): void {
  if (process.env.NODE_DISABLE_COMPILE_CACHE) return;
  const loader = Module.prototype as unknown as Loader;
  const compileAsUsual = loader._compile;
  loader._compile = function (source, filename, ...rest) {
    const script = source.length >= MIN_SOURCE_LENGTH ? cachedScript(source, filename) : undefined;
    if (!script) return compileAsUsual.call(this, source, filename, ...rest);
    return script
      .runInThisContext()
      .call(this.exports, this.exports, createRequire(filename), this, filename, path.dirname(filename));
  };
}

function cachedScript(source: string, filename: string): Script | undefined {
  try {
    // V8 compares only the source's length, so the name must stand for its contents.
    const file = path.join(
      privateCacheFolder(),
      `${checksum(source).toString('hex')}-${process.version}-${process.arch}`,
    );
    const cachedData = readEntry(file);
    const script = new Script(Module.wrap(source), { filename, cachedData });
    // At exit, the bytecode also covers the functions that a run calls.
    if (!cachedData || script.cachedDataRejected) process.once('exit', () => writeEntry(file, script));
    return script;
  } catch {
    return undefined;
  }
}

/** Bytecode is run as it is, so nobody else may be able to put it there. */
function privateCacheFolder(): string {
  const folder = path.join(process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache'), 'unlocate');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = statSync(folder);
  if (process.getuid && (uid !== process.getuid() || mode & WRITABLE_BY_OTHERS))
    throw new Error(`${folder} is not private`);
  return folder;
}

/** V8 may crash on damaged bytecode, so each entry starts with its checksum. */
function readEntry(file: string): Buffer | undefined {
  if (!statSync(file, { throwIfNoEntry: false })) return undefined;
  const entry = readFileSync(file);
  const bytecode = entry.subarray(CHECKSUM_BYTES);
  return checksum(bytecode).equals(entry.subarray(0, CHECKSUM_BYTES)) ? bytecode : undefined;
}

function writeEntry(file: string, script: Script): void {
  const draft = `${file}.${process.pid}`;
  try {
    try {
      const bytecode = script.createCachedData();
      writeFileSync(draft, Buffer.concat([checksum(bytecode), bytecode]));
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // The next run compiles again.
  }
}

function checksum(data: string | Buffer): Buffer {
  return createHash('sha1').update(data).digest();
}
