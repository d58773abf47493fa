import { cacheCompilerBytecode, saveBytecode } from './compiler-cache';

cacheCompilerBytecode();
// It is loaded only now, so that its bytecode comes from the cache.
const { serve } = require('./engine-tasks') as typeof import('./engine-tasks');
serve(saveBytecode);
