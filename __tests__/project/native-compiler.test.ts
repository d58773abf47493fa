// Through the command, since jest's module loader can't load TypeScript 7's API.
import { mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import type { Plan } from '../../transforms/types';
import { unlocate } from '../support/run-cli';
import { scratchFolder } from '../support/scratch-folder';
import type { Files } from '../support/scratch-project';

const INSTALLED = path.join(__dirname, '../../node_modules');

const APP = {
  'package.json': JSON.stringify({ private: true, dependencies: { tsyringe: '^4.10.0' } }),
  'tsconfig.json': JSON.stringify({ compilerOptions: { module: 'node20', lib: ['es2020'], strict: true } }),
  'signs/package.json': JSON.stringify({ name: 'signs', private: true, main: 'dist/index.js' }),
  'signs/src/index.ts': `import { container } from 'tsyringe';
export class Shop {
  title() { return container.resolve<string>('name'); }
}
export class Sign {
  text() { return container.resolve<string>('name'); }
}`,
  // A new private member would stop `Draft` from standing in for `Sign`. The other error is there already.
  'main.ts': `import { container } from 'tsyringe';
import { Shop, Sign } from 'signs';
container.register('name', { useValue: 'Café' });
export class Draft implements Sign {
  text() { return ''; }
}
export const wrong: number = new Shop().title() + new Sign().text();`,
};

function planWith(files: Files, links: Record<string, string>): Plan {
  const root = scratchFolder({ ...APP, ...files });
  mkdirSync(path.join(root, 'node_modules'), { recursive: true });
  for (const [name, target] of Object.entries({ tsyringe: 'tsyringe', ...links }))
    symlinkSync(path.join(INSTALLED, target), path.join(root, 'node_modules', name), 'junction');
  return JSON.parse(unlocate(root, ['migrate', '--dry-run', '--json']).stdout) as Plan;
}

const outcomesOf = ({ lookups }: Plan) => lookups.map(({ outcome, reason }) => reason?.code ?? outcome);

test('TypeScript 7 finds the new error in a package that is not built, and forgives the old one', () => {
  const plan = planWith({}, { typescript: 'typescript7' });
  expect(outcomesOf(plan)).toEqual(['injected', 'would-not-compile']);
  expect(plan.lookups[1].reason?.at).toMatch(/^main\.ts:4/);
  expect(plan.warnings).toEqual([]);
});

test('where its API is missing, the bundled compiler verifies and a warning says so', () => {
  const manifest = { name: 'typescript', version: '7.0.2', exports: { '.': './version.cjs' } };
  const plan = planWith({ 'node_modules/typescript/package.json': JSON.stringify(manifest) }, {});
  expect(outcomesOf(plan)).toEqual(['injected', 'would-not-compile']);
  expect(plan.warnings).toEqual([expect.stringMatching(/^node_modules\/typescript: .*7\.1 or later.*TypeScript 6/)]);
});
