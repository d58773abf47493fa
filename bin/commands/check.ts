import type { CommandModule, InferredOptionTypes, Options } from 'yargs';
import { UsageError } from '../../transforms/errors';
import { readBaseline, readBaselineToUpdate } from '../check/baseline-file';
import { FORMATS, type FormatName } from '../check/formats';
import { presentCheck, type Presentation } from '../check/present';
import { check } from '../engine';
import { projectFlags, singleValueFlag, toProjectOptions, type ProjectArguments } from '../options';

const checkFlags = {
  format: { ...singleValueFlag('format', 'How to print the findings'), choices: Object.keys(FORMATS), default: 'text' },
  baseline: singleValueFlag('baseline', 'A file of accepted findings. Only others are reported'),
  'update-baseline': { type: 'boolean', describe: "Accept today's findings by writing them to the baseline" },
} as const satisfies Record<string, Options>;

type CheckArguments = ProjectArguments & Partial<InferredOptionTypes<typeof checkFlags>>;

export const checkCommand: CommandModule<object, CheckArguments> = {
  command: 'check [paths..]',
  describe: 'Report lookups and related faults, for people and CI',
  builder: (yargs) =>
    yargs
      .positional('paths', { type: 'string', array: true, describe: 'Files or folders to report on' })
      .options({ ...checkFlags, ...projectFlags }),
  handler: async (argv) => {
    // A bad baseline is reported before the long analysis, not after it.
    const baseline = openBaseline(argv.baseline, argv['update-baseline'] ?? false);
    const options = toProjectOptions(argv);
    process.exitCode = presentCheck(await check(options), {
      format: argv.format as FormatName,
      paths: options.paths,
      baseline,
    });
  },
};

function openBaseline(file: string | undefined, update: boolean): Presentation['baseline'] {
  if (file !== undefined) return { file, update, ...(update ? readBaselineToUpdate(file) : readBaseline(file)) };
  if (update) throw new UsageError('--update-baseline needs --baseline FILE');
  return undefined;
}
