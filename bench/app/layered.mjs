import { arithmetic } from './filler.mjs';
import { featureFiles } from './feature.mjs';
import { SHARED_FILES } from './shared.mjs';

const AREAS = ['Sales', 'Retail', 'Partner', 'Support', 'Finance', 'Depot', 'Travel', 'Rental'];
const NOUNS = ['Order', 'Invoice', 'Shipment', 'Refund', 'Quote', 'Contract', 'Booking', 'Payment', 'Claim', 'Voucher'];

/** Features of one shape on shared services, with helper files to make up exactly `fileCount` (or one feature, if that is more). */
export function layeredApp(fileCount) {
  const filesPerFeature = Object.keys(featureFiles(featureAt(0))).length;
  const room = fileCount - Object.keys({ ...SHARED_FILES, ...startupFiles([]) }).length;
  const features = Array.from({ length: Math.max(1, Math.floor(room / filesPerFeature)) }, (_, index) =>
    featureAt(index),
  );
  const helpers = Array.from({ length: room - features.length * filesPerFeature }, (_, index) => [
    `src/shared/helpers/helper-${index + 1}.ts`,
    arithmetic(index),
  ]);
  // Each feature uses the one at half its index, so the depth grows slowly with size, as it does in real apps.
  const ownFiles = features.map((feature) =>
    featureFiles(feature, feature.index > 0 ? features[Math.floor(feature.index / 2)] : undefined),
  );
  return Object.assign({}, SHARED_FILES, startupFiles(features), Object.fromEntries(helpers), ...ownFiles);
}

function featureAt(index) {
  const area = AREAS[Math.floor(index / NOUNS.length) % AREAS.length];
  const noun = NOUNS[index % NOUNS.length];
  const round = Math.floor(index / (NOUNS.length * AREAS.length)) || '';
  return { index, name: `${area}${noun}${round}`, folder: `${area}-${noun}${round}`.toLowerCase() };
}

function startupFiles(features) {
  const each = (line) => features.map(line).join('\n');
  return {
    'src/bootstrap.ts': `import 'reflect-metadata';
import { container } from 'tsyringe';
${each(({ name, folder }) => `import { ${name}MemoryRepository } from './features/${folder}/data/memory-repository';`)}
import { Clock } from './shared/clock';
import { Logger } from './shared/logger';
import { Mailer } from './shared/mailer';

container.registerSingleton(Clock);
container.registerSingleton(Logger);
container.registerSingleton(Mailer);
container.register('currency', { useValue: 'EUR' });
${each(({ name }) => `container.registerSingleton('${name}Repository', ${name}MemoryRepository);`)}
`,
    'src/main.ts': `import './bootstrap';
${each(({ name, folder }) => `import { ${name}Routes } from './features/${folder}';`)}

const routes = [
${each(({ name }) => `  ...${name}Routes(),`)}
];

for (const route of routes) console.log(route.path, route.handle('1'));
`,
  };
}
