// The real compiler, loaded once: it takes longer to load than most suites take to run.
module.exports = globalThis.requireOnce('@ts-morph/common');
