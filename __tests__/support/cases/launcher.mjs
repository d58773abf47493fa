// Starts programs for a process that has grown large. A fork copies the parent's page tables, and this one stays small.
import { execFile } from 'node:child_process';

process.on('message', ({ id, args, cwd }) => {
  execFile(process.execPath, args, { cwd, timeout: 60_000 }, (error, stdout, stderr) =>
    process.send({ id, failed: error !== null, stdout, stderr }),
  );
});
