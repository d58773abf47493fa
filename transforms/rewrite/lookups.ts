import { ts } from '../compiler';
import { servingNeeds, type Demand, type AnyLift, type Need } from '../decide/model';
import { conditionOf, wholeConditional } from '../decide/requests/presence';
import { serviceNameOf } from '../decide/shape/names';
import { camelCase, freeName } from '../decide/shape/words';
import { contains, findAll, isConst, nameOf, wrapped } from '../syntax/nodes';
import { memberOf, namesIn, scopeOf, statementOf } from '../syntax/scopes';
import type { Survey } from '../survey';
import { groupBy } from '../util/collections';
import type { Access } from './access';
import { replaceDeadTry } from './dead-try';
import type { FileWriter } from './file-writer';
import { sliceOfNode } from './text/edits';
import { editList } from './text/lists';

/** Replaces a class's own lookups by what was injected. */
export function rewriteLookups(survey: Survey, writer: FileWriter, access: Access, lift: AnyLift): void {
  const { layout } = writer;
  const destructured: { element: ts.BindingElement; value: string }[] = [];
  const variables = new Set<string>();

  for (const need of servingNeeds(lift)) {
    const { gone = [], rereads = [] } = need.leftovers ?? {};
    for (const leftover of gone) layout.remove(leftover);
    for (const read of rereads) layout.replace(read, `this.${need.field}`);
    for (const demand of need.demands.filter(
      ({ lookups, adopts }) => lookups.length > 0 && !(adopts && (need.adopts ?? need.absence)),
    )) {
      const { node, request } = demand;
      if (need.replaces && memberOf(node) === need.replaces) continue;
      if (gone.some((it) => contains(it, node))) continue;
      const variable = need.inlined.find((it) => it === node || it.initializer === wrapped(node));
      const value = valueAt(access.at(writer, lift, need, demand), need, demand);
      if (need.mode === 'factory') continueOptionalChain(writer, node);
      else if (replaceDeadTry(survey, writer, node, value)) continue;
      if (variable) replaceUses(survey, writer, variable, value);
      if (ts.isBindingElement(node)) destructured.push({ element: node, value: variable ? nameOf(node)! : value });
      else if (variable) layout.remove(variable.parent.parent);
      else if (request.presence) rewritePresence(writer, demand, value, variables);
      else
        layout.replace(
          node,
          ts.isShorthandPropertyAssignment(node.parent)
            ? `${node.getText()}: ${value}`
            : ts.isNewExpression(node.parent) && node.parent.expression === node && need.mode === 'factory'
              ? `(${value})`
              : value,
        );
    }
  }

  for (const [pattern, own] of groupBy(destructured, ({ element }) => element.parent as ts.ObjectBindingPattern)) {
    const declaration = pattern.parent;
    const statement = statementOf(declaration);
    const remaining = own
      .sort((a, b) => a.element.pos - b.element.pos)
      .filter(({ element, value }) => nameOf(element) !== value);
    const declarators = remaining.map(({ element, value }) => `${element.name.getText()} = ${value}`);
    if (own.length < pattern.elements.length) {
      editList(layout, pattern.elements, { add: [], index: 0, remove: new Set(own.map(({ element }) => element)) });
      layout.edits.insert(declaration.getStart(), declarators.map((it) => `${it}, `).join(''));
    } else if (statement && ts.isVariableStatement(statement) && statement.declarationList.declarations.length === 1) {
      layout.remove(statement);
      if (declarators.length > 0)
        layout.insertStatementsAfter(
          statement,
          declarators.map((it) =>
            writer.statement(`${isConst(declaration) ? 'const' : statement.getFirstToken()!.getText()} ${it}`),
          ),
        );
    } else {
      layout.replace(declaration, declarators.join(', '));
    }
  }
}

/** The service itself: the parameter, or a call of it. */
function valueAt(name: string, { mode }: Need, { request }: Demand): string {
  if (mode === 'plain') return name;
  const typeArguments =
    request.typeParameters.length > 0 ? `<${request.typeParameters.map((it) => it.name.text).join(', ')}>` : '';
  return `${name}${typeArguments}(${request.runtimeArguments.map(({ argument }) => sliceOfNode(argument)).join(', ')})`;
}

/** `locator?.get(key).run()` skips `run` too when there is no locator. */
function continueOptionalChain({ layout }: FileWriter, { parent, end }: ts.Node): void {
  if (
    ts.isOptionalChain(parent) &&
    !ts.isNonNullExpression(parent) &&
    parent.expression.end === end &&
    !parent.questionDotToken
  )
    layout.edits.insert(layout.nextToken(end), ts.isPropertyAccessExpression(parent) ? '?' : '?.');
}

function replaceUses({ references }: Survey, { layout }: FileWriter, variable: ts.Node, value: string): void {
  for (const use of nameOf(variable) === value ? [] : references.to(variable)) {
    layout.replace(use, ts.isShorthandPropertyAssignment(use.parent) ? `${use.getText()}: ${value}` : value);
  }
}

/** `has(key) ? get(key).x : y` becomes one call, whose result is tested and then used. */
function rewritePresence(writer: FileWriter, { node, request }: Demand, value: string, variables: Set<string>): void {
  const { layout } = writer;
  const test = request.presence!.node;
  const whole = wholeConditional(test, request.lookup.node);
  if (whole) return layout.replace(whole, value);

  const member = memberOf(node) ?? scopeOf(node);
  const { parent: holder } = wrapped(node);
  const isReusable =
    ts.isVariableDeclaration(holder) &&
    isConst(holder) &&
    ts.isIdentifier(holder.name) &&
    (holder.parent as ts.VariableDeclarationList).declarations.length === 1;
  const isOnlyOne =
    isReusable &&
    findAll(member, ts.isIdentifier).every(
      (it) =>
        it.text !== nameOf(holder) ||
        !namesIn(it).size ||
        (it.pos >= holder.pos && it.end <= holder.parent.parent.parent.end),
    );
  const taken = namesIn(member);
  const name = isOnlyOne
    ? nameOf(holder)!
    : freeName([camelCase(serviceNameOf(request))], (it) => taken.has(it) || variables.has(`${member.pos} ${it}`));
  variables.add(`${member.pos} ${name}`);

  const { node: condition, isNegated } = conditionOf(test);
  const statement = statementOf(test)!;
  layout.insertLinesBefore(statement, [writer.statement(`const ${name} = ${value}`)]);
  layout.replace(condition, `${name} ${isNegated ? '===' : '!=='} undefined`);
  if (isOnlyOne) layout.remove(holder.parent.parent);
  else layout.replace(node, name);
}
