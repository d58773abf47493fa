// Builds a laid-out case and runs each of its entry files in a process of its own.
import path from 'node:path';
import { compile } from './compile.mjs';
import { launchNode } from './launch.mjs';
import { emitWith, isOtherCompiler } from './other-compilers.mjs';
import { Shortfall } from './shortfall.mjs';

const TEST_GLOBALS = path.join(import.meta.dirname, 'test-globals.cjs');
const isTest = (entry) => /\.(test|spec)\./.test(entry);

async function bundle(root, entry, spec) {
  const isModule = spec.manifest.type === 'module';
  const outfile = path.join(root, 'out/bundles', `${entry}.${isModule ? 'mjs' : 'cjs'}`);
  const { build } = await import('esbuild');
  await build({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    format: isModule ? 'esm' : 'cjs',
    logLevel: 'silent',
  }).catch((error) => {
    throw new Shortfall(`does not bundle\n${error.message}`);
  });
  return outfile;
}

async function runNode(root, entry, args) {
  const { failed, stdout, stderr } = await launchNode(root, args);
  if (!failed) return stdout;
  const lines = `${stdout}${stderr}`.split('\n').filter((line) => line && !/^\s+at |^Node\.js/.test(line));
  throw new Shortfall(`${entry} crashes\n${lines.slice(-10).join('\n').slice(-900)}`);
}

/** Returns everything that the entry files print. */
export async function execute(root, spec) {
  const compiled = compile(root, spec);
  const runnable = (name, toolchain, outputs) => {
    const source = path.join(root, name);
    if (toolchain === 'esbuild') return bundle(root, name, spec);
    return outputs.get(source) ?? (name.endsWith('js') ? source : bundle(root, name, spec));
  };

  let printed = '';
  for (const toolchain of spec.toolchains) {
    const outputs = isOtherCompiler(toolchain) ? emitWith(toolchain, root) : compiled;
    for (const entry of spec.entries) {
      const setUp = await Promise.all(
        (spec.manifest.jest?.setupFiles ?? []).map((name) => runnable(name, toolchain, outputs)),
      );
      const preloads = isTest(entry) ? [TEST_GLOBALS, ...setUp] : [];
      const args = [...preloads.flatMap((file) => ['--require', file]), await runnable(entry, toolchain, outputs)];
      const output = await runNode(root, entry, args);
      if (!output.trim()) throw new Shortfall(`${entry} prints nothing`);
      printed += output;
    }
  }
  return printed;
}
