import { inject, injectable } from 'tsyringe';
import { Greeter } from './greeter';
import type { Log } from './log';

@injectable()
export class Door {
  constructor(
    @inject('Log') private readonly log: Log,
    @inject('shopName') private readonly shopName: string,
    private readonly greeter: Greeter,
  ) {}

  open(): void {
    this.log.write(`${this.greeter.greeting()}, this is ${this.shopName}`);
  }
}
