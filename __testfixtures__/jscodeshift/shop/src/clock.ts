import { singleton } from 'tsyringe';

@singleton()
export class Clock {
  now(): number {
    return 12;
  }
}
