import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { ts } from '../transforms/compiler';
import { cyclesOf } from '../transforms/util/graphs';

const ROOT = join(__dirname, '../transforms');
const FLOORS = ['util', 'syntax', 'project', 'containers', 'survey', 'decide', 'rewrite', 'verify', 'migration'];

const files = readdirSync(ROOT, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
const imports = new Map(files.map((file) => [file, importsOf(file)]));

function importsOf(file) {
  const { statements } = ts.createSourceFile(file, readFileSync(join(ROOT, file), 'utf8'), ts.ScriptTarget.Latest);
  return statements.flatMap((it: any) => {
    if (!it.moduleSpecifier?.text.startsWith('.')) return [];
    const path = join(ROOT, dirname(file), it.moduleSpecifier.text);
    const target = [`${path}.ts`, join(path, 'index.ts')].find(existsSync);
    return target ? [{ target: relative(ROOT, target), isTypeOnly: it.isTypeOnly ?? it.importClause?.isTypeOnly }] : [];
  });
}

describe('the source', () => {
  it('has no modules that load each other', () => {
    const loads = (file) => (imports.get(file) ?? []).filter((it) => !it.isTypeOnly).map((it) => it.target);
    expect(files.flatMap(loads).length).toBeGreaterThan(files.length);
    expect([...cyclesOf(files, loads).keys()]).toEqual([]);
  });

  it('has no import from a later stage', () => {
    const floorOf = (file) => FLOORS.indexOf(file.split(sep)[0]);
    const upward = files
      .filter((file) => floorOf(file) >= 0)
      .flatMap((file) =>
        imports
          .get(file)
          .filter(({ target }) => floorOf(target) > floorOf(file))
          .map(({ target }) => `${file} imports ${target}`),
      );
    expect(upward).toEqual([]);
  });
});
