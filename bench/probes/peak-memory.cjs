// Preloaded into every measured process, jscodeshift's workers too, to log its peak resident size in KiB.
const { appendFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

if (isMainThread)
  process.on('exit', () => appendFileSync(process.env.BENCH_MEMORY_LOG, `${process.resourceUsage().maxRSS}\n`));
