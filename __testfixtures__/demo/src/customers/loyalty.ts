import { container, singleton } from 'tsyringe';
import { Checkout } from '../orders/checkout';

const CENTS_PER_VISIT = 10;

@singleton()
export class Loyalty {
  discountFor(customer: string): number {
    return container.resolve(Checkout).visitsOf(customer) * CENTS_PER_VISIT;
  }
}
