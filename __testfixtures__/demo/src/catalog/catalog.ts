import { singleton } from 'tsyringe';

@singleton()
export class Catalog {
  private readonly cents: Record<string, number> = { tea: 320, scone: 250, jam: 410 };

  priceOf(item: string): number {
    return this.cents[item] ?? 0;
  }
}
