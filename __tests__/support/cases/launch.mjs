// Runs Node through launcher.mjs.
import { fork } from 'node:child_process';
import path from 'node:path';

// Loading extra certificates takes longer than most cases run.
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const waiting = new Map();
let launcher;
let launched = 0;

function start() {
  const child = fork(path.join(import.meta.dirname, 'launcher.mjs'), { env: ENVIRONMENT, execArgv: [] });
  child.unref();
  child.on('message', ({ id, ...result }) => {
    waiting.get(id)(result);
    waiting.delete(id);
    // An idle launcher must not keep this process alive.
    if (waiting.size === 0) child.channel.unref();
  });
  // Waiting for it lets `time` count the programs that it ran.
  process.once('beforeExit', () => {
    child.ref();
    child.disconnect();
  });
  return child;
}

/** Gives `failed`, `stdout` and `stderr`. */
export function launchNode(cwd, args) {
  launcher ??= start();
  launcher.channel.ref();
  const id = launched++;
  launcher.send({ id, args, cwd });
  return new Promise((resolve) => waiting.set(id, resolve));
}
