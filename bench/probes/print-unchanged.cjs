// The usual form of a jscodeshift transform, with nothing between the parsing and the printing.
module.exports = ({ path, source }, { jscodeshift }) =>
  jscodeshift
    .withParser(/\.[cm]?ts$/.test(path) ? 'ts' : 'tsx')(source)
    .toSource();
