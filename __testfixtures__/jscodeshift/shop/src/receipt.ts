import { container } from 'tsyringe';

export class Receipt {
  print(): string {
    return `from ${container.resolve<string>('shopName')}`;
  }
}
