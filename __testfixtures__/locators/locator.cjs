const entries = new Map();

exports.locator = {
  provide(key, value) {
    entries.set(key, value);
  },
  use(key) {
    if (!entries.has(key)) throw new Error(`No service "${key}"`);
    return entries.get(key);
  },
};
