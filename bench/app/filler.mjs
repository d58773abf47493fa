// Ordinary code that brings files to a real size, about 120 lines on average, and gives the compiler real work.

const BODIES = [
  (n) => ({
    signature: `totalsByStatus${n}(rows: readonly Row[]): Map<string, number>`,
    summary: 'Adds up the amounts of the rows in each status.',
    body: `const totals = new Map<string, number>();
for (const row of rows) {
  if (row.amount < ${n}) {
    continue;
  }
  const previous = totals.get(row.status) ?? 0;
  totals.set(row.status, previous + row.amount);
}
return totals;`,
  }),
  (n) => ({
    signature: `largest${n}(rows: readonly Row[], limit = ${n + 5}): string[]`,
    summary: 'Describes the largest open rows, largest first.',
    body: `return rows
  .filter((row) => row.status !== 'closed')
  .map((row) => ({ id: row.id, label: row.tags.join(', '), amount: row.amount }))
  .sort((first, second) => second.amount - first.amount)
  .slice(0, limit)
  .map(({ id, label, amount }) => \`\${id} (\${label}): \${amount.toFixed(2)}\`);`,
  }),
  (n) => ({
    signature: `problemsOf${n}(row: Row): string[]`,
    summary: 'Lists what keeps a row from being accepted.',
    body: `const problems: string[] = [];
if (!/^[a-z0-9-]+$/i.test(row.id)) {
  problems.push(\`The id \${row.id} is not valid\`);
}
switch (row.status) {
  case 'draft':
    problems.push('It is still a draft');
    break;
  case 'closed':
    if (row.amount > ${n * 100}) problems.push('It was closed with a balance');
    break;
}
return problems;`,
  }),
  (n) => ({
    signature: `pageOf${n}(rows: readonly Row[], page: number): { rows: Row[]; last: boolean }`,
    summary: 'Cuts out one page, counting from zero.',
    body: `if (!Number.isInteger(page) || page < 0) {
  throw new RangeError(\`There is no page \${page}\`);
}
const start = page * ${n + 20};
const chosen = rows.slice(start, start + ${n + 20}).map((row) => ({ ...row, tags: [...row.tags] }));
return { rows: chosen, last: start + chosen.length >= rows.length };`,
  }),
];

export const ROW_FIELDS = `  id: string;
  status: 'draft' | 'open' | 'closed';
  amount: number;
  tags: string[];`;

export function methods(seed) {
  return routines(seed, '').replace(/^(?=.)/gm, '  ');
}

export function functions(seed) {
  return routines(seed, 'export function ');
}

/** A file that needs no import. */
export function arithmetic(seed) {
  return `export interface Row {\n${ROW_FIELDS}\n}\n\n${functions(seed)}\n`;
}

/** Mostly a few routines, and now and then many. */
function routines(seed, prefix) {
  const count = [5, 12, 7, 3, 38, 9, 6, 21, 4, 14, 8, 28, 10][seed % 13];
  return Array.from({ length: count }, (_, index) => {
    const { signature, summary, body } = BODIES[(seed + index) % BODIES.length](index + 1);
    return `/** ${summary} */\n${prefix}${signature} {\n${body.replace(/^/gm, '  ')}\n}`;
  }).join('\n\n');
}
