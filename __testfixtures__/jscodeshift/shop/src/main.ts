import './bootstrap';
import { container } from 'tsyringe';
import { Alarm } from './alarm';
import { Checkout } from './checkout';
import { GiftReceipt } from './gift-receipt';
import { Receipt } from './receipt';

const checkout = container.resolve(Checkout);
console.log(container.resolve(Alarm).ring());
console.log(checkout.buy('tea'), checkout.buy('jam'));
console.log(new Receipt().print());
console.log(new GiftReceipt().wrap());
