// Writes the changes that let tests pass their fakes.
import { ts } from '../../compiler';
import type { Builder, TestEdit, Variable } from '../../decide/tests/model';
import type { Survey } from '../../survey';
import { code, joinCode, type Code } from '../../syntax/code';
import { isCommonJs } from '../../syntax/modules';
import { statementOf } from '../../syntax/scopes';
import type { FileWriter } from '../file-writer';
import { GAP } from '../text/edits';
import { editList } from '../text/lists';
import { standInText } from './stand-ins';

/** The node, or the path of the file, that an edit changes. */
export function placeOfTestEdit(edit: TestEdit): ts.Node | string {
  if (edit.kind === 'helper') return edit.path;
  if (edit.kind === 'statement') return edit.beside;
  if (edit.kind === 'builder') return edit.builder.before;
  return edit.kind === 'share' ? edit.constant : edit.kind === 'remove' ? edit.statement : edit.before;
}

export function writeTestEdit(survey: Survey, writer: FileWriter, edit: TestEdit): void {
  const { layout } = writer;
  switch (edit.kind) {
    case 'helper':
      return writeHelper(survey, writer, edit);
    case 'move': {
      const text = layout.takeText(edit.statement, edit.before);
      const comments = layout.removeWithComments(edit.statement);
      const [leading, trailing] = partitionComments(writer, edit.statement, comments);
      return layout.insertLinesBefore(edit.before, [...leading, [text, ...trailing].join(' ')]);
    }
    case 'name': {
      const { value, variable, before } = edit;
      const target = declare(writer, variable, before);
      layout.insertLinesBefore(before, [writer.statement(`${target} = ${layout.takeText(value, before)}`)]);
      const property = ts.isPropertyAssignment(value.parent) && value.parent.name.getText() === variable.name;
      return layout.edits.replace((property ? value.parent : value).getStart(), value.end, variable.name);
    }
    case 'share': {
      const { constant, variable } = edit;
      const start = constant.parent.getStart();
      return layout.replaceRange(start, (constant.type ?? constant.name).end, declare(writer, variable, constant));
    }
    case 'evaluate':
      return layout.insertLinesBefore(edit.before, [writer.statement(layout.takeText(edit.argument, edit.before))]);
    case 'statement': {
      const lines = [writer.statement(writer.write(edit.code, edit.beside))];
      return edit.side === 'after'
        ? layout.insertStatementsAfter(edit.beside, lines)
        : layout.insertLinesBefore(edit.beside, lines);
    }
    case 'remove':
      return layout.remove(edit.statement);
    case 'builder':
      return writeBuilder(writer, edit.builder);
  }
}

function partitionComments({ file }: FileWriter, statement: ts.Statement, comments: string[]): [string[], string[]] {
  const count = comments.length - (ts.getTrailingCommentRanges(file.text, statement.end)?.length ?? 0);
  return [comments.slice(0, count), comments.slice(count)];
}

/** Declares a suite's variable before its hook. Returns what goes before the `=` that sets it. */
function declare(writer: FileWriter, { name, type, hook }: Variable, at: ts.Node): string {
  const typed = writer.write(type ? code`${name}: ${type}` : [name], at);
  if (!hook) return `const ${typed}`;
  const siblings: readonly ts.Node[] =
    ts.isBlock(hook.parent) || ts.isSourceFile(hook.parent) ? hook.parent.statements : [];
  const previous = siblings[siblings.indexOf(hook) - 1];
  const declaration = writer.statement(`let ${typed}`);
  if (previous && ts.isVariableStatement(previous) && statementOf(previous))
    writer.layout.insertStatementsAfter(previous, [declaration]);
  else writer.layout.insertLinesBefore(hook, [declaration, GAP]);
  return name;
}

function writeBuilder(writer: FileWriter, builder: Builder): void {
  const { layout } = writer;
  const { name, before, parameters, callee, returns, calls } = builder;
  const write = (text: Code): string => writer.write(text, before);
  layout.insertLinesBefore(before, [
    GAP,
    write(code`function ${name}(${joinCode(parameters, ', ')})${returns ? code`: ${returns}` : ''} {`),
    layout.style.indent + writer.statement(write(code`return ${callee}(${joinCode(builder.arguments, ', ')})`)),
    '}',
    GAP,
  ]);
  for (const { call, remove, add, index } of calls) {
    const added = add.map((it) => [writer.write(it, call)]);
    const empties = call.arguments?.every((it) => remove.has(it)) && added.length === 0;
    if (!call.arguments || empties) layout.replace(call, `${name}(${added.join(', ')})`);
    else {
      layout.replaceRange(call.getStart(), call.expression.end, name);
      editList(layout, call.arguments, { add: added, index: Math.min(index, call.arguments.length), remove });
    }
  }
}

function writeHelper({ origins, project }: Survey, writer: FileWriter, edit: TestEdit & { kind: 'helper' }): void {
  const { layout, file, isTypeScript } = writer;
  const existing = project.file(edit.path);
  const missing = [...edit.standIns].filter((name) => !existing || !origins.exportsOf(existing).has(name)).sort();
  if (missing.length === 0) return;
  const text = standInText(missing, layout.style, isTypeScript, !isTypeScript && isCommonJs(edit.like));
  // It needs no container, and so none of its polyfills.
  writer.imports.bare.length = 0;
  if (existing) layout.edits.insert(file.end, layout.style.eol + text);
  else layout.edits.replace(0, file.end, text);
}
