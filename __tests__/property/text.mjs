// Small helpers for writing a generated program's code.
export const lines = (items) => items.flat(Infinity).filter(Boolean).join('\n');

const indent = (text) => text.replace(/^(?=.)/gm, '  ');

export const block = (head, ...body) => `${head} {\n${indent(lines(body))}\n}`;

export const classWith = (head, members) => block(head, members.filter(Boolean).join('\n\n'));
