#!/usr/bin/env node
import { runCli } from './cli';
import { reportFailure, watchOutputStreams } from './failure';

watchOutputStreams();
runCli(process.argv.slice(2)).catch(reportFailure);
