/** What every feature uses: a stateless singleton, two with state, and a transient with state. */
export const SHARED_FILES = {
  'src/shared/clock.ts': `export class Clock {
  today(): string {
    return '2024-01-01';
  }
}
`,
  'src/shared/logger.ts': `export class Logger {
  private readonly lines: string[] = [];

  info(message: string): number {
    return this.lines.push(message);
  }
}
`,
  'src/shared/mailer.ts': `export class Mailer {
  private readonly outbox = new Map<string, string>();

  send(address: string, body: string): number {
    return this.outbox.set(address, body).size;
  }
}
`,
  'src/shared/unit-of-work.ts': `import { injectable } from 'tsyringe';

@injectable()
export class UnitOfWork {
  private readonly steps: (() => void)[] = [];

  add(step: () => void): void {
    this.steps.push(step);
  }

  commit(): number {
    for (const step of this.steps) step();
    return this.steps.length;
  }
}
`,
  'src/shared/route.ts': `export interface Route {
  path: string;
  handle(id: string): unknown;
}
`,
};
