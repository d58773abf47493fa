import { plan } from '../dist/transforms';
import { scratchFolder } from './support/scratch-folder';

/** A provider reaches a helper that leaks it, uses it many times, and ends with `last`. */
async function outcomeAfter(uses: number, last: string) {
  const cwd = scratchFolder({
    'package.json': '{ "private": true, "dependencies": { "@nestjs/common": "11", "@nestjs/core": "11" } }',
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    'src/app.ts': `import { Injectable, Module } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';

@Injectable()
export class Tally {}

@Injectable()
export class Gate {
  constructor(private readonly modules: ModuleRef) {}

  enter() {
    return this.modules.get(Tally);
  }
}

@Module({ providers: [Gate, Tally] })
export class AppModule {}

function describe(type: any) {
${'  console.log(type.name);\n'.repeat(uses)}  ${last}
}

console.table(Gate);
describe(Gate);
`,
  });
  const [{ outcome, reason }] = (await plan({ cwd, verify: false })).lookups;
  return outcome === 'left' ? reason?.code : 'lifted';
}

test('a provider that some `new` builds is left, however far away that is', async () => {
  expect(await outcomeAfter(3000, 'new type(undefined);')).toBe('built-elsewhere');
  expect(await outcomeAfter(30, 'new type(undefined);')).toBe('built-elsewhere');
  // With no `new` it is not taken to be built there. The leak still hides which modules provide it.
  expect(await outcomeAfter(30, '')).toBe('no-wiring');
});
