import { container } from 'tsyringe';

class Greeter {
  private readonly greeting = container.resolve<string>('greeting');
}

new Greeter();
