// A thread that talks to command-process.mjs, so that a test can wait for a run as it would for spawnSync.
import { fork } from 'node:child_process';
import { mkdtempSync, openSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { runAsWorker } from 'synckit';

let command;

/** Its output goes to files, since hooks and test commands write straight to its descriptors. */
function start(env) {
  const folder = mkdtempSync(path.join(tmpdir(), 'unlocate-output-'));
  const outputs = ['stdout', 'stderr'].map((name) => path.join(folder, name));
  const stdio = ['ignore', ...outputs.map((file) => openSync(file, 'a')), 'ipc'];
  const child = fork(path.join(import.meta.dirname, 'command-process.mjs'), { stdio, env, execArgv: [] });
  return { child, folder, outputs };
}

async function run({ cwd, args, env }) {
  const { child, outputs } = (command ??= start(env));
  for (const file of outputs) truncateSync(file);
  const status = await new Promise((resolve, reject) => {
    const died = () => reject(new Error(`The command's process ended:\n${readFileSync(outputs[1], 'utf8')}`));
    child.once('exit', died).once('message', (exitCode) => {
      child.off('exit', died);
      resolve(exitCode);
    });
    child.send({ cwd, args });
  });
  const [stdout, stderr] = outputs.map((file) => readFileSync(file));
  return { status, signal: null, stdout, stderr };
}

function stop() {
  command.child.kill();
  rmSync(command.folder, { recursive: true });
  command = undefined;
}

runAsWorker(async (request) => (request === 'stop' ? stop() : run(request)));
