/** Holds ready-made values under string keys. */
export class Services {
  private static readonly entries = new Map<string, unknown>();

  static set(key: string, value: unknown): void {
    Services.entries.set(key, value);
  }

  static get<T>(key: string): T {
    if (!Services.entries.has(key)) throw new Error(`No service "${key}"`);
    return Services.entries.get(key) as T;
  }

  static has(key: string): boolean {
    return Services.entries.has(key);
  }

  static clear(): void {
    Services.entries.clear();
  }
}
