import { container } from 'tsyringe';
import type { Settings } from '../settings';

export class Money {
  static format(cents: number): string {
    const { currency } = container.resolve<Settings>('Settings');
    return `${(cents / 100).toFixed(2)} ${currency}`;
  }
}
