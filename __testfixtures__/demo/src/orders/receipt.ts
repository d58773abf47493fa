import { container } from 'tsyringe';
import { Money } from '../catalog/money';
import type { Settings } from '../settings';

export class Receipt {
  private readonly settings = container.resolve<Settings>('Settings');

  constructor(private readonly lines: string[]) {}

  print(total: number): string {
    return [this.settings.shopName, ...this.lines, `Total ${Money.format(total)}`].join('\n');
  }
}
