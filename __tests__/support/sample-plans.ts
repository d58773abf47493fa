// Plans written out as data, for testing the report page apart from the engine.
import { fileChange } from '../../transforms/patch/file-change';
import type {
  FileChange,
  GraphEdge,
  GraphNode,
  LookupCount,
  LookupReport,
  Outcome,
  Plan,
} from '../../transforms/types';

export interface SampleClass {
  name: string;
  file: string;
  uses?: [token: string, kind: GraphEdge['kind'], inCycle?: boolean][];
}

const REASONS = {
  factory: {
    code: 'stateful-transient',
    message: 'Each lookup gives a new object with state.',
    remedy: 'Register it as a singleton.',
  },
  seam: { code: 'entity', message: 'Its instances are stored.', remedy: 'Pass the service to the method.' },
  left: {
    code: 'static-member',
    message: 'The lookup is in a `static` method.',
    remedy: 'Make it an instance method.',
  },
};

export function change(path: string, before: string | undefined, after: string): FileChange {
  return fileChange(path, before === undefined ? undefined : Buffer.from(before), after);
}

export function planOf(classes: SampleClass[]): Plan {
  const edges = classes.flatMap(({ name, uses = [] }) =>
    uses.map(([to, kind, inCycle = false]) => ({ from: name, to, kind, inCycle })),
  );
  const nodes = new Map<string, GraphNode>(edges.map(({ to }) => [to, { id: to, label: to, kind: 'token' }]));
  for (const { name, file } of classes) nodes.set(name, { id: name, label: name, kind: 'class', file, line: 3 });
  const lookups = classes.flatMap(lookupsOf);
  const files = classes.flatMap(changeOf);
  const count = (outcome: Outcome) => lookups.filter((lookup) => lookup.outcome === outcome).length;
  const outcomes = {
    injected: count('injected'),
    factory: count('factory'),
    left: count('left'),
    seams: count('seam') || undefined,
  };
  return {
    version: 1,
    root: '/no/such/project',
    summary: {
      lookups: lookups.length,
      ...outcomes,
      movedToCallers: 0,
      registrations: count('factory'),
      files: files.length,
    },
    outsideBootstrap: {
      source: { before: countOf(lookups), after: countOf(lookups.filter(({ outcome }) => outcome === 'left')) },
      tests: { before: { lookups: 2, files: 1 }, after: { lookups: 3, files: 1 } },
    },
    locators: ['container'],
    bootstrap: ['src/bootstrap.ts'],
    lookups,
    files,
    warnings: [],
    graph: { nodes: [...nodes.values()], edges },
  };
}

function countOf(lookups: LookupReport[]): LookupCount {
  return { lookups: lookups.length, files: new Set(lookups.map(({ file }) => file)).size };
}

function lookupsOf({ name, file, uses = [] }: SampleClass): LookupReport[] {
  return uses.flatMap(([token, outcome], index) => {
    if (outcome === 'declared') return [];
    const reason = outcome === 'injected' ? undefined : { ...REASONS[outcome], at: `${file}:3` };
    return { file, line: 5 + index, column: 5, class: name, token, outcome, reason };
  });
}

function changeOf({ name, file, uses = [] }: SampleClass): FileChange[] {
  const lifted = uses.filter(([, kind]) => kind === 'injected' || kind === 'factory').map(([token]) => token);
  const source = (head: string, read: (token: string) => string) =>
    `export class ${name} {\n${head}  run() {\n${lifted.map((token) => `    ${read(token)}.start();\n`).join('')}  }\n}\n`;
  const parameters = lifted.map((token) => `    private readonly my${token}: ${token},\n`).join('');
  const before = source('', (token) => `container.resolve(${token})`);
  const after = source(`  constructor(\n${parameters}  ) {}\n\n`, (token) => `this.my${token}`);
  return lifted.length > 0 ? [change(file, before, after)] : [];
}

export function shopPlan(): Plan {
  return planOf([
    {
      name: 'Controller',
      file: 'src/http/controller.ts',
      uses: [
        ['Checkout', 'injected'],
        ['Catalog', 'declared'],
      ],
    },
    {
      name: 'Checkout',
      file: 'src/orders/checkout.ts',
      uses: [
        ['Basket', 'factory'],
        ['Loyalty', 'factory', true],
        ['shopName', 'injected'],
      ],
    },
    { name: 'Loyalty', file: 'src/customers/loyalty.ts', uses: [['Checkout', 'declared', true]] },
    { name: 'Basket', file: 'src/orders/basket.ts', uses: [['Catalog', 'injected']] },
    { name: 'Catalog', file: 'src/catalog/catalog.ts' },
    { name: 'Money', file: 'src/catalog/money.ts', uses: [['currency', 'left']] },
  ]);
}

/** Classes in 20 folders that mostly use their neighbours and a few shared ones, with one cycle in every 100. */
export function largePlan(classCount: number): Plan {
  const kinds: GraphEdge['kind'][] = [
    'injected',
    'declared',
    'injected',
    'factory',
    'declared',
    'injected',
    'declared',
    'factory',
    'injected',
    'declared',
    'left',
  ];
  const nameOf = (index: number) => `Service${String(index).padStart(3, '0')}`;
  return planOf(
    Array.from({ length: classCount }, (_, index): SampleClass => {
      const earlier = index < 10 ? [] : [index % 7, index - 2 - (index % 5), (index * 7919) % (index - 1)];
      const uses: SampleClass['uses'] = earlier.map((other, position) => [
        nameOf(other),
        kinds[(index + position * 4) % kinds.length],
      ]);
      if (index % 100 === 20) uses.push([nameOf(index + 40), 'factory', true]);
      if (index % 100 === 60) uses.push([nameOf(index - 40), 'declared', true]);
      return {
        name: nameOf(index),
        file: `src/feature-${Math.floor((index * 20) / classCount) + 10}/service-${index}.ts`,
        uses,
      };
    }),
  );
}
