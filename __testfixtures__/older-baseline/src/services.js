const all = new Map();

exports.services = {
  register(name, service) {
    all.set(name, service);
  },
  get(name) {
    return all.get(name);
  },
};
