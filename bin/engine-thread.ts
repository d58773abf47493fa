import { cacheCompilerBytecode } from './compiler-cache';

cacheCompilerBytecode();
require('./engine-tasks');
