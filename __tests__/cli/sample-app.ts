/** A program with a locator of its own, so that it needs no packages. */
export const APP = {
  'package.json': '{ "private": true }\n',
  'tsconfig.json':
    '{\n  "compilerOptions": { "strict": true, "target": "es2020", "module": "node16", "lib": ["es2020"], "types": [] },\n  "include": ["src"]\n}\n',
  'src/services.ts': `export class Services {
  private static readonly entries = new Map<string, unknown>();

  static register(key: string, value: unknown): void {
    Services.entries.set(key, value);
  }

  static get<T>(key: string): T {
    return Services.entries.get(key) as T;
  }
}
`,
  'src/clock.ts': `export class Clock {
  hour(): number {
    return 9;
  }
}
`,
  'src/greeter.ts': greeter('Greeter'),
  'src/main.ts': `import { Clock } from './clock';
import { Greeter } from './greeter';
import { Services } from './services';

Services.register('clock', new Clock());

export const greeting = new Greeter().greet();
`,
};

export function greeter(name: string, modifier = ''): string {
  return `// © Café Ltd – 5 €
import { Clock } from './clock';
import { Services } from './services';

export class ${name} {
  ${modifier}greet(): string {
    return Services.get<Clock>('clock').hour() < 12 ? 'Grüß Gott' : 'Hello';
  }
}
`;
}
