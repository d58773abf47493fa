// Builds dist/: the command, the API, and the report page's assets.
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { passes, ROOT, TSC } from './run.mjs';

// tsc emits even when it reports errors, so the other steps still run and leave a dist/ that can be debugged.
const compiled = passes(process.execPath, [TSC, '-p', '.']);
removeOrphans();
const bundled = ['scripts/bundle-engine.mjs', 'bin/report/bundle.mjs'].map((it) => passes(process.execPath, [it]));
chmodSync(join(ROOT, 'dist/bin/unlocate.js'), 0o755);
process.exitCode = compiled && bundled.every(Boolean) ? 0 : 1;

/** Output whose source has gone would otherwise be packed. */
function removeOrphans() {
  for (const file of readdirSync(join(ROOT, 'dist'), { recursive: true })) {
    const source = file.replace(/\.(js|d\.ts)$/, '.ts');
    if (source !== file && !existsSync(join(ROOT, source))) rmSync(join(ROOT, 'dist', file));
  }
}
