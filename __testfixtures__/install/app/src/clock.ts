import { singleton } from 'tsyringe';

@singleton()
export class Clock {
  hour(): number {
    return new Date().getHours();
  }
}
