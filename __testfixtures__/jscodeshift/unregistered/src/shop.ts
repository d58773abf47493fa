import { inject, injectable, singleton } from 'tsyringe';
import type { Log } from './log';
import type { Payment } from './payment';

@injectable()
export class Door {
  constructor(
    @inject('Log') private readonly log: Log,
    @inject('shopName') private readonly shopName: string,
  ) {}

  open(): void {
    this.log.write(`${this.shopName} is open`);
  }
}

@singleton()
export class Till {
  constructor(
    @inject('Log') readonly log: Log,
    @inject('Payment') readonly payment: Payment,
  ) {}
}
