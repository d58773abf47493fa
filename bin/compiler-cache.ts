import { isAscii } from 'node:buffer';
import { createHash } from 'node:crypto';
import {
  closeSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import Module, { createRequire } from 'node:module';
import { homedir } from 'node:os';
import path from 'node:path';
import { Script } from 'node:vm';

/** A smaller file compiles sooner than its entry is found and checked. */
const MIN_SOURCE_BYTES = 256 * 1024;
const CHECKSUM_BYTES = 20;
const WRITABLE_BY_OTHERS = 0o022;

const unsaved = new Map<string, Script>();

interface Loader {
  _extensions: Record<'.js', (module: Module, filename: string) => unknown>;
}

/**
 * Keeps V8's bytecode for the compiler and the engine between runs, so that their 14 MB are not compiled each time.
 * Node 20 has no such cache of its own. Any fault in this one just means compiling as usual.
 */
export function cacheCompilerBytecode(): void {
  if (process.env.NODE_DISABLE_COMPILE_CACHE) return;
  process.once('exit', saveBytecode);
  const loaders = (Module as unknown as Loader)._extensions;
  const loadAsUsual = loaders['.js'];
  loaders['.js'] = (module, filename) => {
    const script = cachedScript(filename);
    if (!script) return loadAsUsual(module, filename);
    return script
      .runInThisContext()
      .call(module.exports, module.exports, createRequire(filename), module, filename, path.dirname(filename));
  };
}

/** After a run, the bytecode also covers the functions that it called. A thread that is stopped has no exit to wait for. */
export function saveBytecode(): void {
  for (const [file, script] of unsaved) writeEntry(file, script);
  unsaved.clear();
}

function cachedScript(filename: string): Script | undefined {
  try {
    const { size } = statSync(filename);
    if (size < MIN_SOURCE_BYTES) return undefined;
    const source = readWrapped(filename, size);
    // V8 compares only the source's length, so the name must stand for its contents.
    const file = path.join(
      privateCacheFolder(),
      `${checksum(source).toString('hex')}-${process.version}-${process.arch}`,
    );
    const cachedData = readEntry(file);
    const script = new Script(source.toString(isAscii(source) ? 'latin1' : 'utf8'), { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) unsaved.set(file, script);
    return script;
  } catch {
    return undefined;
  }
}

/** Reads a module straight into its wrapper function, since each copy of so long a text shows in the start-up time. */
function readWrapped(filename: string, size: number): Buffer {
  const [head, tail] = Module.wrap('\0').split('\0');
  const wrapped = Buffer.allocUnsafe(head.length + size + tail.length);
  const descriptor = openSync(filename, 'r');
  try {
    if (readSync(descriptor, wrapped, head.length, size, 0) !== size) throw new Error(`${filename} was read in part`);
  } finally {
    closeSync(descriptor);
  }
  wrapped.write(head);
  wrapped.write(tail, head.length + size);
  return wrapped;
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

function checksum(data: Buffer): Buffer {
  return createHash('sha1').update(data).digest();
}
