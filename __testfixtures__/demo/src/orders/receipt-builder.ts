import { Receipt } from './receipt';

export class ReceiptBuilder {
  private readonly lines: string[] = [];

  withItems(items: string[]): this {
    this.lines.push(...items.map((item) => `1 x ${item}`));
    return this;
  }

  build(): Receipt {
    return new Receipt(this.lines);
  }
}
