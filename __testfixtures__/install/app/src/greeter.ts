import { container, singleton } from 'tsyringe';
import { Clock } from './clock';

@singleton()
export class Greeter {
  greeting(): string {
    return container.resolve(Clock).hour() < 12 ? 'Good morning' : 'Hello';
  }
}
