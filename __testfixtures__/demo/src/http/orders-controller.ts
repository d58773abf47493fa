import { container, injectable } from 'tsyringe';
import { Checkout } from '../orders/checkout';
import { ReceiptBuilder } from '../orders/receipt-builder';
import type { OrderRequest } from './router';

@injectable()
export class OrdersController {
  create({ customer, items }: OrderRequest): string {
    const total = container.resolve(Checkout).buy(customer, items);
    return new ReceiptBuilder().withItems(items).build().print(total);
  }
}
