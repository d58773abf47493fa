// Runs the built command again and again in one process, which loads the compiler once.
import { createRequire } from 'node:module';
import '../cases/warm-compilers.mjs';

const require = createRequire(import.meta.url);

/** The command gives each plan a new thread, which would load the compiler again. Here the engine runs in this one. */
function engineInThisThread() {
  const { plan, check } = require('../../../dist/transforms');
  const { PlanSession } = require('../../../dist/transforms/planning/session');
  async function openSession(options) {
    const session = new PlanSession(options);
    return {
      members: await session.members(),
      files: (selection) => session.files(selection),
      plan: (selection) => session.plan(selection),
      steps: (selection) => session.steps(selection),
    };
  }
  return { plan, check, openSession };
}

Object.assign(require('../../../dist/bin/engine'), engineInThisThread());
const { runCli } = require('../../../dist/bin/cli');
const { reportFailure } = require('../../../dist/bin/failure');

process.on('message', async ({ cwd, args }) => {
  process.chdir(cwd);
  process.exitCode = 0;
  await runCli(args).catch(reportFailure);
  process.send(process.exitCode);
});
