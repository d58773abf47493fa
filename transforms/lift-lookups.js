// `jscodeshift -t` takes a file path, so the built transform needs an entry here too.
require('../dist/bin/without-babel').stopBabelHook();
module.exports = require('../dist/transforms/lift-lookups');
