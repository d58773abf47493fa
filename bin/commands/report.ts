import type { CommandModule } from 'yargs';
import { plan } from '../engine';
import { planFlags, singleValueFlag, toPlanOptions, type PlanArguments } from '../options';

export const reportCommand: CommandModule<object, PlanArguments & { output: string }> = {
  command: 'report [paths..]',
  describe: 'Write the planned migration as one HTML page, for review',
  builder: (yargs) =>
    yargs
      .positional('paths', { type: 'string', array: true, describe: 'Files or folders whose classes are lifted' })
      .option('output', { ...singleValueFlag('output', 'The page to write'), alias: 'o', demandOption: true })
      .options(planFlags),
  handler: async (argv) => {
    const options = toPlanOptions(argv);
    const { writeReport } = require('../report/write') as typeof import('../report/write');
    writeReport(await plan({ ...options, advice: true }), argv.output);
  },
};
