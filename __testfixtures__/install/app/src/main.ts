import 'reflect-metadata';
import { container } from 'tsyringe';
import { Door } from './door';

container.register('shopName', { useValue: 'Corner Shop' });

container.resolve(Door).open();
