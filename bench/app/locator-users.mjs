/** A feature's classes with lookups: two that the container builds, and one that another builds with `new`. */
export function locatorUsers({ name }, upstream, members) {
  const pricing = upstream
    ? { name: upstream.name, from: `../../${upstream.folder}/services/pricing` }
    : { name, from: './pricing' };
  return {
    'services/notifier.ts': `import { container, singleton } from 'tsyringe';
import { Logger } from '../../../shared/logger';
import { Mailer } from '../../../shared/mailer';
import type { Row } from '../domain/types';

@singleton()
export class ${name}Notifier {
  private readonly logger = container.resolve(Logger);

  notify(row: Row): void {
    const mailer = container.resolve(Mailer);
    mailer.send('team@example.com', \`\${row.id} is \${row.status}\`);
    this.logger.info(\`Sent a note about \${row.id}\`);
  }

${members()}
}
`,
    'services/workflow.ts': `import { container, inject, injectable } from 'tsyringe';
import { UnitOfWork } from '../../../shared/unit-of-work';
import type { Row, ${name}Repository } from '../domain/types';
import { ${name}Notifier } from './notifier';

@injectable()
export class ${name}Workflow {
  constructor(@inject('${name}Repository') private readonly repository: ${name}Repository) {}

  open(id: string): number {
    const row: Row = { ...this.repository.find(id), status: 'open' };
    const work = container.resolve(UnitOfWork);
    work.add(() => this.repository.save(row));
    container.resolve(${name}Notifier).notify(row);
    return work.commit();
  }

${members()}
}
`,
    'services/exporter.ts': `import { container } from 'tsyringe';
import { Clock } from '../../../shared/clock';
import type { Row } from '../domain/types';
import { ${pricing.name}Pricing } from '${pricing.from}';

export class ${name}Exporter {
  constructor(private readonly separator: string) {}

  line(id: string): string {
    const amount = container.resolve(${pricing.name}Pricing).amountOf(id);
    const currency = container.resolve<string>('currency');
    return [container.resolve(Clock).today(), id, amount, currency].join(this.separator);
  }

${members()}
}
`,
    'http/controller.ts': `import { container } from 'tsyringe';
import type { Row } from '../domain/types';
import { ${name}Exporter } from '../services/exporter';
import { ${name}Workflow } from '../services/workflow';

export class ${name}Controller {
  private readonly exporter = new ${name}Exporter(';');

  open(id: string): number {
    const workflow = container.resolve(${name}Workflow);
    return workflow.open(id);
  }

  export(id: string): string {
    return this.exporter.line(id);
  }

${members()}
}
`,
  };
}
