import type { CommandModule, InferredOptionTypes, Options } from 'yargs';
import { type PlanArguments, planFlags, singleValueFlag } from '../options';

const migrateFlags = {
  'dry-run': { type: 'boolean', alias: ['dry', 'd'], describe: 'Print the diff and write nothing' },
  json: { type: 'boolean', describe: 'Print the result as JSON' },
  verbose: { type: 'boolean', describe: 'List every cause, lookup and warning in the summary' },
  ...planFlags,
  force: { type: 'boolean', describe: 'Also change files that git could not bring back: uncommitted, or not in git' },
  test: singleValueFlag('test', 'A command to run after writing. If it fails, every file is restored'),
  bisect: { type: 'boolean', describe: 'If --test fails, hold back only the classes to blame, and keep the rest' },
  commit: { type: 'boolean', describe: 'Make one git commit for each independent group of classes' },
} as const satisfies Record<string, Options>;

export type MigrateArguments = Partial<InferredOptionTypes<typeof migrateFlags>> & PlanArguments;

export const migrateCommand: CommandModule<object, MigrateArguments> = {
  command: ['migrate [paths..]', '$0'],
  describe: 'Turn service-locator calls in classes into constructor injection',
  builder: (yargs) =>
    yargs
      .positional('paths', {
        type: 'string',
        array: true,
        describe: 'Files or folders whose classes are lifted; all by default',
      })
      .options(migrateFlags)
      .example('$0 migrate --dry-run', 'Show what would change')
      .example('$0 migrate src/billing --test "npm test"', 'Migrate one folder, and undo it if the tests fail')
      .example('$0 migrate --test "npm test" --bisect --commit', 'Commit all that passes the tests'),
  handler: async (argv) => {
    const { migrate } = require('../migrate/run') as typeof import('../migrate/run');
    await migrate(argv);
  },
};
