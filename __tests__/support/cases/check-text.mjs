// What must be true of the edited text, whatever the program does.
const COMMENT = /\/\/ [^\r\n]*|\/\*[^]*?\*\//g;
const TYPE_ESCAPE = /\bany\b|as unknown|@ts-(ignore|expect-error|nocheck)/g;

const count = (text, pattern) => text.match(pattern)?.length ?? 0;

/** A JSDoc block may gain lines, so comments are compared line by line. */
function commentLines(text) {
  const lines = (text.match(COMMENT) ?? []).flatMap((comment) => comment.split(/\r?\n/));
  return lines.map((line) => line.replace(/^\s*(\/\*+|\*(?!\/))|\*\/$/g, '').trim());
}

function checkChange({ path, before: oldBytes, after: newBytes }) {
  const before = oldBytes?.toString() ?? '';
  const after = newBytes.toString();
  const problems = commentLines(before)
    .filter((line) => !after.includes(line))
    .map((line) => `loses the comment "${line}"`);
  if (count(after, TYPE_ESCAPE) > count(before, TYPE_ESCAPE))
    problems.push('adds `any`, a double cast or a @ts- comment');
  if (oldBytes) {
    if (before.startsWith('\ufeff') !== after.startsWith('\ufeff')) problems.push('changes the BOM');
    if (before.includes('\r\n') ? /(?<!\r)\n/.test(after) : after.includes('\r'))
      problems.push('changes the line ends');
  }
  return problems.map((problem) => `${path} ${problem}`);
}

/** Returns what is wrong, one line each. `read` gives a file's text after the plan was written. */
export function checkText(plan, step, read) {
  return [
    ...plan.files.flatMap(checkChange),
    ...plan.files.filter(({ path }) => step.untouched.includes(path)).map(({ path }) => `${path} must not change`),
    ...step.has
      .filter(([file, text]) => !read(file).includes(text))
      .map(([file, text]) => `${file} must have: ${text}`),
    ...step.lacks
      .filter(([file, text]) => read(file).includes(text))
      .map(([file, text]) => `${file} must lack: ${text}`),
  ];
}
