import { container } from 'tsyringe';

export class Greeter {
  constructor(private readonly greeting: string = container.resolve<string>('greeting')) {}

  greet(name: string): string {
    return `${this.greeting}, ${name}`;
  }
}
