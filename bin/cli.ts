import { readFileSync } from 'node:fs';
import path from 'node:path';
import yargs from 'yargs/yargs';
import { UsageError } from '../transforms/errors';
import { checkCommand } from './commands/check';
import { migrateCommand } from './commands/migrate';
import { reportCommand } from './commands/report';

const HELP_WIDTH = 120;

/** Runs one command. It never calls `process.exit`, which would cut off output that a pipe has not yet taken. */
export async function runCli(args: string[]): Promise<void> {
  await yargs(args)
    .scriptName('unlocate')
    .locale('en')
    .parserConfiguration({ 'dot-notation': false, 'parse-positional-numbers': false, 'populate--': true })
    .command(migrateCommand)
    .command(checkCommand)
    .command(reportCommand)
    .strict()
    .check((argv) => rejectSwitchValues(args, argv))
    .version(packageVersion())
    .alias('help', 'h')
    .wrap(Math.min(HELP_WIDTH, process.stdout.columns || HELP_WIDTH))
    .exitProcess(false)
    .fail((message: string | null, error: Error | undefined) => {
      throw message ? new UsageError(`${tidyMessage(message, args)} (see unlocate --help)`) : error;
    })
    .parseAsync();
}

/** yargs reads `--dry-run=yes` as false, which would write. */
function rejectSwitchValues(args: string[], argv: Record<string, unknown>): true {
  for (const arg of args) {
    const [, flag, name] = /^(--?([\w-]+))=(?!(?:true|false)$)/.exec(arg) ?? [];
    if (flag && typeof argv[name] === 'boolean') throw new UsageError(`${flag} takes no value`);
  }
  return true;
}

/** yargs spreads some messages over lines, and names an unknown flag in two spellings. */
function tidyMessage(message: string, args: string[]): string {
  const unknown = /^Unknown arguments?: (.*)/.exec(message)?.[1].split(', ') ?? [];
  const typed = args
    .map((arg) => arg.split('=')[0])
    .filter((arg) => arg.startsWith('-') && unknown.includes(arg.replace(/^--?(no-)?/, '')));
  return typed.length > 0 ? `unknown flag ${typed.join(', ')}` : message.replace(/\s*\n\s*/g, ' ');
}

function packageVersion(): string {
  const manifest = readFileSync(path.join(__dirname, '../../package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
