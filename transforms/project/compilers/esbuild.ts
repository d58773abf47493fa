// What esbuild, and the tools that are built on it, take away. They read the tsconfig, but emit no metadata:
//
//   await esbuild.build({ entryPoints: ['src/main.ts'] });
//   constructor(private mailer: Mailer) {}     // the container is told of no parameter
import { stringsIn, versionOf } from '../packages';
import type { BuildSetup, Limits } from './limits';

/** Parcel has another compiler, with the same gap. */
const WITHOUT_METADATA = [
  ...['esbuild', 'esbuild-wasm', 'esbuild-jest', 'esbuild-loader', 'esbuild-register', 'esbuild-runner'],
  ...['serverless-esbuild', 'rollup-plugin-esbuild', '@nx/esbuild', '@nrwl/esbuild', 'aws-cdk-lib', 'wrangler'],
  ...['tsx', 'esno', 'tsup', 'unbuild', 'pkgroll', 'parcel'],
];
const ON_VITE = ['vite', 'vitest', 'vite-node', 'electron-vite', 'astro', 'nuxt'];

/** A script may run one through `npx`, with no dependency on it. A file extension is no command. */
const COMMAND = /(?<![.,{])\b(tsx|esbuild|esno|tsup)\b(?![.,}"'])/;

export function usesEsbuild({ pkg, uses, settings }: BuildSetup): boolean {
  // Vite 8 has a compiler that emits metadata, and a plugin can hand the work to SWC.
  const ofVite = settings.filter(({ path }) => /\/vite(st)?\.config[^/]*$/.test(path));
  const handsToSwc = ofVite.length > 0 && ofVite.every(({ text }) => /\b(unplugin-swc|vite-plugin-swc)/.test(text));
  const throughVite = ON_VITE.some(uses) && (versionOf(pkg, 'vite')?.major ?? 0) < 8 && !handsToSwc;
  return (
    throughVite ||
    WITHOUT_METADATA.some(uses) ||
    stringsIn(pkg.manifest.scripts).some((script) => COMMAND.test(script)) ||
    settings.some(({ text }) => /\besbuild\b/.test(text) && !/\besbuild["']?:/.test(text))
  );
}

export function limitsOfEsbuild(setup: BuildSetup): Limits {
  if (!usesEsbuild(setup)) return {};
  const definesFields = setup.options.some(
    (options) => options.useDefineForClassFields ?? options.target === undefined,
  );
  return { metadata: false, ...(definesFields && { fieldsRunFirst: true }) };
}
