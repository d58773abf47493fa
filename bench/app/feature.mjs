import { functions, methods, ROW_FIELDS } from './filler.mjs';
import { locatorUsers } from './locator-users.mjs';

const ROW_IMPORT = `import type { Row } from '../domain/types';`;

/** One feature's 20 files. Four have lookups in classes, and nine have no class. */
export function featureFiles(feature, upstream) {
  const { index, name, folder } = feature;
  let seed = index * 7;
  const members = () => methods(seed++);
  const helpers = () => `${ROW_IMPORT}\n\n${functions(seed++)}\n`;
  const plainClass = (suffix) => `${ROW_IMPORT}\n\nexport class ${name}${suffix} {\n${members()}\n}\n`;
  const files = {
    'domain/types.ts': `export interface Row {
${ROW_FIELDS}
}

export interface ${name}Repository {
  find(id: string): Row;
  save(row: Row): void;
}
`,
    'domain/policy.ts': plainClass('Policy'),
    'domain/schedule.ts': plainClass('Schedule'),
    'domain/rules.ts': helpers(),
    'domain/totals.ts': helpers(),
    'data/mappers.ts': helpers(),
    'data/cache.ts': plainClass('Cache'),
    'data/memory-repository.ts': repository(name, members()),
    'services/pricing.ts': injectedService(name, 'Pricing', members()),
    'services/search.ts': injectedService(name, 'Search', members()),
    'services/audit.ts': injectedService(name, 'Audit', members()),
    ...locatorUsers(feature, upstream, members),
    'services/workflow.test.ts': workflowTest(name),
    'http/presenters.ts': helpers(),
    'http/validation.ts': helpers(),
    'http/routes.ts': routes(feature),
    'index.ts': `export * from './http/routes';\nexport * from './services/pricing';\nexport * from './services/search';\n`,
  };
  return Object.fromEntries(Object.entries(files).map(([file, text]) => [`src/features/${folder}/${file}`, text]));
}

function repository(name, members) {
  return `import type { Row, ${name}Repository } from '../domain/types';

export class ${name}MemoryRepository implements ${name}Repository {
  private readonly rows = new Map<string, Row>();

  find(id: string): Row {
    return this.rows.get(id) ?? { id, status: 'draft', amount: 10, tags: [] };
  }

  save(row: Row): void {
    this.rows.set(row.id, row);
  }

${members}
}
`;
}

function injectedService(name, suffix, members) {
  return `import { inject, injectable } from 'tsyringe';
import type { Row, ${name}Repository } from '../domain/types';

@injectable()
export class ${name}${suffix} {
  constructor(@inject('${name}Repository') private readonly repository: ${name}Repository) {}

  amountOf(id: string): number {
    return this.repository.find(id).amount;
  }

${members}
}
`;
}

function workflowTest(name) {
  return `import '../../../bootstrap';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { container } from 'tsyringe';
import { ${name}Workflow } from './workflow';

test('opening commits one step, every time', () => {
  const workflow = container.resolve(${name}Workflow);
  assert.equal(workflow.open('1'), 1);
  assert.equal(workflow.open('2'), 1);
});
`;
}

function routes({ name, folder }) {
  return `import type { Route } from '../../../shared/route';
import { ${name}Controller } from './controller';

export function ${name}Routes(): Route[] {
  const controller = new ${name}Controller();
  return [
    { path: '/${folder}/open', handle: (id) => controller.open(id) },
    { path: '/${folder}/export', handle: (id) => controller.export(id) },
  ];
}
`;
}
