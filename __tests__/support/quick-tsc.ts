import path from 'node:path';

/** TypeScript 7's command, which compiles a small project in a fraction of the time that 6 takes to start. */
export const TSC = path.join(__dirname, '../../node_modules/typescript7/bin/tsc');
