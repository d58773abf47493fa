import { container } from 'tsyringe';

class Greeter {
  constructor(private readonly greeting: string) {}
}

new Greeter(container.resolve<string>('greeting'));
