import { container } from 'tsyringe';
import { Clock } from './clock';
import { Receipt } from './receipt';

export class GiftReceipt extends Receipt {
  wrap(): string {
    return `${this.print()}, wrapped at ${container.resolve(Clock).now()}`;
  }
}
