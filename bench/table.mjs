const YARDSTICKS = ['jscodeshift', 'printing', 'tsc'];

/** A Markdown table of each contender's median time, its range, its peak memory, and its time against the yardsticks. */
export function resultsTable(results) {
  const medians = new Map(results.map(({ id, runs }) => [id, median(runs.map((run) => run.seconds))]));
  const yardsticks = medians.has('workspace') ? [...YARDSTICKS, 'unverified'] : YARDSTICKS;
  const rows = results.map(({ id, title, runs }) => {
    const seconds = runs.map((run) => run.seconds);
    const ratioTo = (yardstick) =>
      medians.has(yardstick) ? (medians.get(id) / medians.get(yardstick)).toFixed(2) : '';
    return [
      title,
      `${medians.get(id).toFixed(2)} s`,
      `${Math.min(...seconds).toFixed(2)}–${Math.max(...seconds).toFixed(2)} s`,
      `${Math.round(Math.max(...runs.map((run) => run.mebibytes)))} MiB`,
      ...yardsticks.map(ratioTo),
    ];
  });
  return markdown(['command', 'median', 'range', 'peak memory', ...yardsticks.map((id) => `÷ ${id}`)], rows);
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

function markdown(header, rows) {
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  const line = (cells) =>
    `| ${cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join(' | ')} |`;
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : ':'.padStart(width, '-')));
  return [header, rule, ...rows].map(line).join('\n');
}
