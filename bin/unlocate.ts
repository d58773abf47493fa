#!/usr/bin/env node
import { runCli } from './cli';
import { cacheCompilerBytecode } from './compiler-cache';
import { reportFailure, watchOutputStreams } from './failure';

cacheCompilerBytecode();
watchOutputStreams();
runCli(process.argv.slice(2)).catch(reportFailure);
