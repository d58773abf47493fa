// Runs a program, migrates it, runs it again, and says what differs.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { CASES, parseCase } from './case-file.mjs';
import { checkOutcomes } from './check-outcomes.mjs';
import { checkText } from './check-text.mjs';
import { execute } from './execute.mjs';
import { layOut, writeFile } from './lay-out.mjs';
import { Shortfall } from './shortfall.mjs';
import { plan } from './warm-compilers.mjs';

const diffOf = (plan) => plan.files.map((file) => file.diff).join('');
const newFolder = () => fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'unlocate-case-')));
const diffFileOf = (name) => path.join(CASES, `${name}.diff`);
const textOf = (file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '');

async function executeAt(when, root, spec) {
  try {
    return await execute(root, spec);
  } catch (error) {
    throw error instanceof Shortfall ? new Shortfall(`${when}: ${error.message}`) : error;
  }
}

function describeDifference(before, after) {
  const [oldLines, newLines] = [before.split('\n'), after.split('\n')];
  const at = Math.max(
    0,
    oldLines.findIndex((line, i) => line !== newLines[i]),
  );
  const excerpt = (lines) => JSON.stringify(lines.slice(at, at + 4).join('\n'));
  return `BEHAVIOUR CHANGED at output line ${at + 1}\nbefore: ${excerpt(oldLines)}\nafter:  ${excerpt(newLines)}`;
}

async function judgeStep(root, spec, step, verdict) {
  const options = { cwd: root, ...step.options };
  const read = (name) => textOf(path.join(root, name));

  const first = await plan(options);
  for (const file of first.files) writeFile(first.root, file.path, file.after);
  verdict.diff += diffOf(first);
  verdict.outcomes.push(...first.lookups.map((lookup) => lookup.outcome));
  verdict.problems.push(
    ...checkOutcomes(first, step.outcomes, Object.keys(spec.files)),
    ...checkText(first, step, read),
  );
  if (first.files.length === 0) return;

  const printed = await executeAt('after', root, spec);
  if (printed !== verdict.printed) verdict.problems.push(describeDifference(verdict.printed, printed));
  const second = await plan(options);
  if (second.files.length > 0) verdict.problems.push(`a second run changes more\n${diffOf(second).slice(0, 900)}`);
}

/** Judges the text of a case. It holds when the verdict has no problems. */
export async function judge(text, { keep = false, beforeOnly = false } = {}) {
  const root = newFolder();
  const verdict = { problems: [], outcomes: [], printed: '', diff: '', keptIn: keep ? root : undefined };
  try {
    const spec = parseCase(text);
    layOut(root, spec);
    verdict.printed = await executeAt('before', root, spec);
    for (const step of beforeOnly ? [] : spec.steps) await judgeStep(root, spec, step, verdict);
  } catch (error) {
    verdict.problems.push(error instanceof Shortfall ? error.message : error.stack.split('\n').slice(0, 7).join('\n'));
  } finally {
    if (!keep) fs.rmSync(root, { recursive: true, force: true });
  }
  return verdict;
}

/** Judges a case by name, and compares its diff with the recorded one. `update` records it, if all else holds. */
export async function judgeFixture(name, { update = false, ignoreDiff = false, ...options } = {}) {
  const verdict = await judge(fs.readFileSync(path.join(CASES, `${name}.case`), 'utf8'), options);
  if (options.beforeOnly || ignoreDiff || verdict.problems.length > 0) return verdict;

  const file = diffFileOf(name);
  if (textOf(file) === verdict.diff) return verdict;
  if (!update)
    verdict.problems.push(`the diff is not the one in ${name}.diff; record it with --update or UPDATE_DIFFS=1`);
  else if (verdict.diff) fs.writeFileSync(file, verdict.diff);
  else fs.rmSync(file);
  return verdict;
}

/** Whether a case still gets its recorded diff and its outcomes. Nothing is compiled or run, so this is quick. */
export async function plansAsRecorded(name) {
  const root = newFolder();
  try {
    const spec = parseCase(textOf(path.join(CASES, `${name}.case`)));
    layOut(root, spec);
    let diff = '';
    for (const step of spec.steps) {
      const planned = await plan({ cwd: root, verify: false, ...step.options });
      if (checkOutcomes(planned, step.outcomes, Object.keys(spec.files)).length > 0) return false;
      for (const file of planned.files) writeFile(planned.root, file.path, file.after);
      diff += diffOf(planned);
    }
    return diff === textOf(diffFileOf(name));
  } catch {
    // The full judgement reports the error.
    return false;
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}
