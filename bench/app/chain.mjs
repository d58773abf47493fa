/** Classes that each build the next. Only the last has a lookup, so its dependency must climb the whole chain. */
export function chainApp(length) {
  const links = Array.from({ length }, (_, index) => [
    `src/links/link-${index + 1}.ts`,
    index + 1 < length ? link(index + 1) : lastLink(length),
  ]);
  return {
    ...Object.fromEntries(links),
    'src/counter.ts': `export class Counter {
  private count = 0;

  next(): number {
    return ++this.count;
  }
}
`,
    'src/bootstrap.ts': `import 'reflect-metadata';
import { container } from 'tsyringe';
import { Counter } from './counter';

container.registerSingleton(Counter);
`,
    'src/main.ts': `import './bootstrap';
import { Link1 } from './links/link-1';

console.log(new Link1().run());
`,
  };
}

function link(number) {
  return `import { Link${number + 1} } from './link-${number + 1}';

export class Link${number} {
  private readonly next = new Link${number + 1}();

  run(): number {
    return this.next.run() + 1;
  }
}
`;
}

function lastLink(number) {
  return `import { container } from 'tsyringe';
import { Counter } from '../counter';

export class Link${number} {
  run(): number {
    return container.resolve(Counter).next();
  }
}
`;
}
