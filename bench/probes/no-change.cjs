// A jscodeshift transform that parses each file and changes nothing.
module.exports = ({ path, source }, { jscodeshift }) => {
  jscodeshift.withParser(/\.[cm]?ts$/.test(path) ? 'ts' : 'tsx')(source);
};
