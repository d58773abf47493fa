import { container } from 'tsyringe';
import { OrdersController } from './orders-controller';
import { Router } from './router';

export function createRouter(): Router {
  const router = new Router();
  const orders = container.resolve(OrdersController);
  router.post('/orders', orders.create);
  return router;
}
