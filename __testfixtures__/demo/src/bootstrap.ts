import 'reflect-metadata';
import { container } from 'tsyringe';
import { Basket } from './orders/basket';
import { settings } from './settings';

container.register('Settings', { useValue: settings });
container.register(Basket, { useClass: Basket });
