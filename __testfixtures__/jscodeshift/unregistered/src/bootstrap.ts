import 'reflect-metadata';
import { container } from 'tsyringe';

container.register('shopName', { useValue: 'Corner' });
