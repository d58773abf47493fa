// Runs the command in command-process.mjs, and waits for it.
const path = require('node:path');
const { createSyncFn } = require('synckit');

const TIME_LIMIT_MS = 120_000;

const relay = createSyncFn(path.join(__dirname, 'relay.mjs'), TIME_LIMIT_MS);
// Waiting for the process lets `time` count it.
process.once('exit', () => relay('stop'));

module.exports = relay;
