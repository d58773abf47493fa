import { apply, check, type Plan, plan } from 'unlocate';

const project = process.argv[2];
const lookupsInClasses = async (): Promise<number> =>
  (await check({ project })).findings.filter(({ rule }) => rule === 'lookup-in-class').length;

const before = await lookupsInClasses();
const migration: Plan = await plan({ project });
await apply(migration, { force: true });
console.log(`before: ${before}, after: ${await lookupsInClasses()}`);

// @ts-expect-error The types are real, not `any`.
export const missing = migration.noSuchProperty;
