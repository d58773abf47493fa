const IMPORTS = `import { container, type DependencyContainer, inject, injectable, singleton } from 'tsyringe';\n`;

/** A whole app around `src/shop.ts`, which exports `Shop`. Every source gets tsyringe's imports, and `'name'` is registered. */
export function tsyringeApp(sources: Record<string, string>): Record<string, string> {
  const all = {
    ...sources,
    'src/bootstrap.ts': `import { Shop } from './shop';
container.register('name', { useValue: 'Corner' });
${sources['src/bootstrap.ts'] ?? ''}
container.resolve(Shop);`,
  };
  return {
    'package.json': JSON.stringify({ name: 'shop', private: true, dependencies: { tsyringe: '^4.10.0' } }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: {
        target: 'es2022',
        module: 'node16',
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      },
    }),
    'src/main.ts': `import 'reflect-metadata';\nimport './bootstrap';\n`,
    ...Object.fromEntries(Object.entries(all).map(([file, text]) => [file, `${IMPORTS}${text}\n`])),
  };
}
