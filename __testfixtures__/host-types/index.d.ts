// The few globals that cases use. Node's own types would take longer to load than a case takes to run.
interface Console {
  log(...values: unknown[]): void;
}
declare const console: Console;
declare const process: { env: Record<string, string | undefined> };
declare function setTimeout(callback: () => void, delay?: number): unknown;

declare function describe(name: string, body: () => void): void;
declare function it(name: string, body: () => void): void;
declare function beforeEach(hook: () => void): void;
declare function afterEach(hook: () => void): void;
declare function expect(actual: unknown): { toBe(expected: unknown): void; toThrow(): void };
