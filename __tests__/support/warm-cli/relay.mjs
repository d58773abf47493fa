// A thread that talks to command-process.mjs, so that a test can wait for a run as it would for spawnSync.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fstatSync, ftruncateSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { runAsWorker } from 'synckit';

let command;

/** A file that has no name, so nothing is left to remove when the run ends. */
function openScratchFile() {
  const folder = mkdtempSync(path.join(tmpdir(), 'unlocate-output-'));
  const descriptor = openSync(path.join(folder, 'output'), 'a+');
  rmSync(folder, { recursive: true });
  return descriptor;
}

function contentsOf(descriptor) {
  const bytes = Buffer.alloc(fstatSync(descriptor).size);
  readSync(descriptor, bytes, 0, bytes.length, 0);
  return bytes;
}

/** Its output goes to files, since hooks and test commands write straight to its descriptors. It ends with this process. */
function start(env) {
  const outputs = [openScratchFile(), openScratchFile()];
  const stdio = ['ignore', ...outputs, 'ipc'];
  const child = fork(path.join(import.meta.dirname, 'command-process.mjs'), { stdio, env, execArgv: [] });
  return { child, outputs };
}

async function run({ cwd, args, env }) {
  if (!command?.child.connected) command = start(env);
  const { child, outputs } = command;
  for (const descriptor of outputs) ftruncateSync(descriptor);
  const status = await new Promise((resolve, reject) => {
    const died = () => reject(new Error(`The command's process ended:\n${contentsOf(outputs[1])}`));
    child.once('exit', died).once('message', (exitCode) => {
      child.off('exit', died);
      resolve(exitCode);
    });
    child.send({ cwd, args });
  });
  const [stdout, stderr] = outputs.map(contentsOf);
  return { status, signal: null, stdout, stderr };
}

async function stop() {
  if (!command?.child.connected) return;
  command.child.disconnect();
  await once(command.child, 'exit');
}

runAsWorker((request) => (request === 'stop' ? stop() : run(request)));
