import { container } from 'tsyringe';

export class Greeter {
  private readonly greeting = container.resolve<string>('greeting');

  greet(name: string): string {
    return `${this.greeting}, ${name}`;
  }
}
