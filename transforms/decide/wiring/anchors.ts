import { ts } from '../../compiler';
import { code, exported, propertyRead, sliceOf, type Code } from '../../syntax/code';
import { contains, isAccess, nameOf, unwrap, isObjectMember, isFunction } from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Container, Locator, Registration, Token } from '../../survey/locators/facts';
import type { Moment } from '../../survey/order/timing';
import { nodeOf } from '../../survey/symbols/origins';
import { holderOf } from '../../survey/symbols/values';
import { groupBy, lazy, memo } from '../../util/collections';
import { Portable } from '../requests/portable';
import { isRepeatable } from '../requests/repeatable';
import { censusOf, isSameContainer } from '../rules/scope';

/** Writes a statement that registers a function under a key. */
export type RegisterFunction = (key: Code, fn: Code) => Code;

/** The existing registrations that new statements can go after. */
export class Anchors {
  private readonly candidates = lazy(() => {
    const { locators, bootstrap, project } = this.survey;
    const isSteady = (it: Registration): boolean =>
      this.canFollow(it) && !project.inTest(it.node) && alwaysRunsIn(it.node, scopeOf(it.node));
    const byFile = groupBy(locators.registrations.filter(isSteady), ({ node }) => node.getSourceFile());
    return bootstrap.files.flatMap((file) => byFile.get(file)?.toReversed() ?? []);
  });

  /** For each class or file of wrappers, a call of the one that registers a plain value. */
  private readonly valueWrappers = lazy(() => {
    const isPlain = ({ provides, wrapper, node, key, value }: Registration): boolean =>
      provides === 'value' &&
      wrapper !== undefined &&
      ts.isCallExpression(node) &&
      node.arguments[0] === key &&
      node.arguments[1] === value &&
      !/^re(bind|place)/.test(nameOf(node.expression) ?? '');
    return groupBy(this.survey.locators.registrations.filter(isPlain), ({ wrapper }) => homeOf(wrapper!));
  });

  private readonly optionsFor = memo((locator: Locator) => ({
    hasChildren: censusOf(this.survey, locator).child !== undefined,
    hasResets: this.survey.locators.resets.some(
      ({ container, drops }) => container.locator === locator && drops === 'instances',
    ),
  }));

  constructor(private readonly survey: Survey) {}

  canFollow({ by, node, receiver }: Registration): boolean {
    const hasRoom = statementOf(node) !== undefined || ts.isArrowFunction(scopeOf(node));
    // In a loop our statement would register its token again and again, unless each round has its own container.
    const loop = ts.findAncestor(
      node.parent,
      (it) =>
        ts.isIterationStatement(it, false) ||
        (ts.isCallExpression(it) && /^(forEach|map)$/.test(nameOf(it.expression) ?? '')),
    );
    const holder = receiver && nodeOf(this.survey.origins.byName(receiver));
    const repeats = loop !== undefined && !this.survey.project.inTest(node) && !(holder && contains(loop, holder));
    return (
      by === 'call' &&
      hasRoom &&
      !repeats &&
      this.survey.project.isEditable(node.getSourceFile()) &&
      !ts.isReturnStatement(statementOf(node) ?? node)
    );
  }

  /** A registration in the bootstrap that has certainly run by this moment. One of `related` is preferred. */
  before(
    moment: Moment,
    related: readonly (Token | undefined)[],
    accepts: (anchor: Registration) => boolean,
  ): Registration | undefined {
    const hasRun = (anchor: Registration): boolean =>
      (moment.certain & (this.survey.events().ran(anchor) ?? 0n)) !== 0n && accepts(anchor);
    return (
      this.candidates().find((it) => it.token && related.includes(it.token) && hasRun(it)) ??
      this.candidates().find(hasRun)
    );
  }

  isOn(anchor: Registration, container: Container): boolean {
    return isSameContainer(this.survey, anchor.container, container) && !anchor.container.isChild;
  }

  /** The library's container, as the code at a registration names it. Empty where the registrar is a bare function. */
  containerAt({ receiver, wrapper, container, node }: Registration): Code | undefined {
    if (wrapper) return this.rootOf(container);
    if (!receiver) return /(?<![\w.])bind[<(]/.test(node.getText()) ? [] : undefined;
    let first = unwrap(receiver);
    while (ts.isCallExpression(first) && isAccess(first.expression) && !isRepeatable(this.survey, first))
      first = unwrap(first.expression.expression);
    if (this.survey.locators.libraries.containerOf(first) && isRepeatable(this.survey, first)) return [sliceOf(first)];
    // `const container = createContainer().register(...)`
    const variable = ts.findAncestor(node, (it) => ts.isVariableDeclaration(it) || (ts.isStatement(it) && 'quit')) as
      ts.VariableDeclaration | undefined;
    return variable && ts.isIdentifier(variable.name) ? [variable.name.text] : undefined;
  }

  /** The container as any file can name it. */
  rootOf({ id, locator }: Container): Code | undefined {
    const { adapter } = locator.library ?? {};
    const [root] = adapter?.roots ?? [];
    if (adapter && id === 'root' && root !== undefined && /^\w+$/.test(root)) return [exported(adapter.package, root)];
    const direct = this.survey.locators.lookups.find(
      (it) =>
        it.container.locator === locator &&
        it.container.id === id &&
        id &&
        !it.wrapper &&
        ts.isCallExpression(it.node) &&
        it.receiver &&
        !this.survey.project.inTest(it.node),
    );
    return direct && new Portable(this.survey, undefined).expression(direct.receiver!, false);
  }

  /** How to register a function beside this registration, in its own way. */
  registrarAt(anchor: Registration): RegisterFunction | undefined {
    const { wrapper, receiver, container } = anchor;
    const sibling = wrapper && this.valueWrappers().get(homeOf(wrapper))?.[0];
    if (sibling && (!receiver || isRepeatable(this.survey, receiver))) {
      const callee = unwrap((sibling.node as ts.CallExpression).expression);
      const name =
        receiver && isAccess(callee)
          ? code`${sliceOf(receiver)}${propertyRead(nameOf(callee)!)}`
          : new Portable(this.survey, undefined).expression(callee, false);
      if (name) return (key, fn) => code`${name}(${key}, ${fn})`;
    }
    return this.registrarOn(container.locator, this.containerAt(anchor), this.mayRunAgain(anchor));
  }

  registrarOn(locator: Locator, container: Code | undefined, mayRepeat = false): RegisterFunction | undefined {
    const register = locator.library?.adapter.registerFunction;
    return (
      register && container && ((key, fn) => register(container, key, fn, { ...this.optionsFor(locator), mayRepeat }))
    );
  }

  /** A registration that replaces its token, or whose token some code takes out, may be made a second time. */
  private mayRunAgain({ node, token, isMulti }: Registration): boolean {
    const isTakenOut = this.survey.locators.resets.some((it) => it.drops === 'token' && it.token === token);
    return isFunction(scopeOf(node)) && (isTakenOut || !isMulti);
  }
}

function homeOf(wrapper: NonNullable<Registration['wrapper']>): ts.Node {
  const holder = holderOf(wrapper);
  return ts.isClassElement(holder) || isObjectMember(holder) ? holder.parent : wrapper.getSourceFile();
}
