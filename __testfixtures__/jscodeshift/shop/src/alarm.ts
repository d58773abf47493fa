import { container, injectable } from 'tsyringe';
import { Clock } from './clock';

@injectable()
export class Alarm {
  ring(): string {
    return `ring at ${container.resolve(Clock).now()}`;
  }
}
