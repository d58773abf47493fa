#!/usr/bin/env node
import { prepare } from './engine';
import { reportFailure, watchOutputStreams } from './failure';

watchOutputStreams();
prepare();
const { runCli } = require('./cli') as typeof import('./cli');
runCli(process.argv.slice(2)).catch(reportFailure);
