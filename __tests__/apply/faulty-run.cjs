// Applies a plan with the built code, and suffers a fault just before the nth call that changes the disk.
const fs = require('node:fs');
const { constants } = require('node:os');

const { root, files, options, fault, step, crossDevice, user } = JSON.parse(process.argv[2]);
const WRITING_CALLS = ['mkdir', 'writeFile', 'link', 'rename', 'fsync', 'fchmod', 'rm', 'rmdir', 'utimes'];

const systemError = (code) => Object.assign(new Error(code), { code, errno: -constants.errno[code] });

let calls = 0;
for (const name of WRITING_CALLS) {
  const original = fs[`${name}Sync`];
  fs[`${name}Sync`] = (...args) => {
    if (++calls === step && fault.startsWith('SIG')) process.kill(process.pid, fault);
    else if (calls === step) throw systemError(fault);
    const crosses =
      ['link', 'rename'].includes(name) && args[0].includes('/.unlocate/') !== args[1].includes('/.unlocate/');
    if (crossDevice && crosses) throw systemError('EXDEV');
    return original(...args);
  };
}

const { apply, recover } = require('../../dist/bin/apply');
if (user) process.setuid(user);
const revive = ({ path, before, after }) => ({
  path,
  before: before && Buffer.from(before),
  after: Buffer.from(after),
});

(files ? apply({ root, files: files.map(revive) }, { force: true, ...options }) : recover(root)).then(
  () => console.log(calls),
  (error) => {
    console.error(error.message);
    process.exitCode = 2;
  },
);
