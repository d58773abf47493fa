import { container, singleton } from 'tsyringe';
import { Basket } from './basket';

@singleton()
export class Checkout {
  buy(item: string): number {
    return container.resolve(Basket).items.push(item);
  }
}
