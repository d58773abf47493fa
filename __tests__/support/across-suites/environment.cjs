// Jest loads every module afresh for each suite. `requireOnce` loads one outside the sandbox, where it lasts the whole run.
const { TestEnvironment } = require('jest-environment-node');

module.exports = class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.requireOnce = require;
  }
};
