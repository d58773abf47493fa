import './bootstrap';
import { createRouter } from './http/routes';

const router = createRouter();

console.log(router.handle('POST /orders', { customer: 'ada', items: ['tea', 'scone'] }));
console.log(router.handle('POST /orders', { customer: 'ada', items: ['jam'] }));
