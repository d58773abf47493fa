import './bootstrap';
import { container } from 'tsyringe';
import { Door } from './shop';

container.resolve(Door).open();
