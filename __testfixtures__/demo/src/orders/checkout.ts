import { container, singleton } from 'tsyringe';
import { Catalog } from '../catalog/catalog';
import { Loyalty } from '../customers/loyalty';
import { Basket } from './basket';

@singleton()
export class Checkout {
  private readonly visits = new Map<string, number>();

  buy(customer: string, items: string[]): number {
    const catalog = container.resolve(Catalog);
    // Every order starts with an empty basket.
    const basket = container.resolve(Basket);
    for (const item of items) basket.add(catalog.priceOf(item));

    const discount = container.resolve(Loyalty).discountFor(customer);
    this.visits.set(customer, this.visitsOf(customer) + 1);
    return basket.total - discount;
  }

  visitsOf(customer: string): number {
    return this.visits.get(customer) ?? 0;
  }
}
