// Finds the user's registrations that a new statement can follow, and the way in which each of them registers.
import { ts } from '../../compiler';
import { rootsOf } from '../../containers/surface';
import type { Survey } from '../../survey';
import type { Container, Locator, Registration, Reset, Token } from '../../survey/locators/facts';
import type { Moment } from '../../survey/order/timing';
import { nodeOf } from '../../survey/symbols/origins';
import { holderOf } from '../../survey/symbols/values';
import { code, exported, isIdentifierName, piecesOf, propertyRead, sliceOf, type Code } from '../../syntax/code';
import { contains, findFirst, isAccess, isFunction, isObjectMember, nameOf, unwrap } from '../../syntax/nodes';
import { alwaysRunsIn, scopeOf, statementOf } from '../../syntax/scopes';
import { groupBy, lazy, memo } from '../../util/collections';
import { Portable } from '../requests/portable';
import { isRepeatable } from '../requests/repeatable';
import { censusOf, isSameContainer } from '../rules/scope';

/** A container or its wrapper, as new code at some place names it. */
export interface Operand {
  code: Code;
  /** The user's expression that the code repeats. */
  node?: ts.Node;
  /** The same as any file can name it, where a package exports it. */
  global?: Code;
}

/** A way to register a function under a key. */
export interface Registrar {
  on: Operand;
  /** With `isCalled` the container supplies the function's result, and not the function. */
  write(on: Code, key: Code, fn: Code, options: { mayRepeat?: boolean; isCalled?: boolean }): Code;
  /** Its statement can be written so that it does no harm where the key is registered already. */
  canRepeat: boolean;
}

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

  /** Whether a second registration of a token stands beside the first, and does not replace it. */
  private readonly addsUp = memo((locator: Locator): boolean => {
    const own = this.survey.locators.registrations.filter((it) => it.container.locator === locator && it.by === 'call');
    return own.some(({ isMulti }) => isMulti);
  });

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

  /** Registrations that add up are taken out in groups: a module is unloaded, or a snapshot restored. */
  mayBeUnloaded({ isMulti, container }: Registration): boolean {
    const takesGroup = (it: Reset): boolean => it.drops === 'disposal' && it.container.locator === container.locator;
    return Boolean(isMulti) && this.survey.locators.resets.some(takesGroup);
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
  rootOf(container: Container): Code | undefined {
    const { id, locator } = container;
    const root = this.exportedRootOf(container);
    if (root) return root;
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

  operandAt(anchor: Registration): Operand | undefined {
    const text = this.containerAt(anchor);
    const [first] = piecesOf(text ?? [], 'slice');
    const node =
      anchor.receiver &&
      first &&
      findFirst(anchor.receiver, (it) => it.getStart() === first.start && it.end === first.end);
    return text && { code: text, node, global: this.exportedRootOf(anchor.container) };
  }

  rootOperandOf(container: Container): Operand | undefined {
    const text = this.rootOf(container);
    return text && { code: text, global: this.exportedRootOf(container) };
  }

  /** The container that a statement after a reset would register on, if one can be written there. */
  containerOfReset({ node, container, receiver, wrapper }: Reset): Operand | undefined {
    const statement = statementOf(node);
    const hasRoom = statement ? !ts.isReturnStatement(statement) : ts.isArrowFunction(scopeOf(node));
    if (!hasRoom || !this.survey.project.isEditable(node.getSourceFile())) return undefined;
    return receiver && !wrapper && isRepeatable(this.survey, receiver)
      ? { code: [sliceOf(receiver)], node: receiver, global: this.exportedRootOf(container) }
      : this.rootOperandOf(container);
  }

  /** How to register a function beside this registration, in its own way. */
  registrarAt(anchor: Registration): Registrar | undefined {
    const on = this.operandAt(anchor);
    return this.wrapperBeside(anchor) ?? (on && this.registrarOn(anchor.container.locator, on));
  }

  registrarOn(locator: Locator, on: Operand): Registrar | undefined {
    const { function: register, supplier } = locator.library?.adapter.write ?? {};
    if (!register) return undefined;
    const write: Registrar['write'] = (container, key, fn, { mayRepeat, isCalled }) =>
      ((isCalled && supplier) || register)(container, key, fn, { ...this.optionsFor(locator), mayRepeat });
    const asksFirst = write(on.code, [], [], { mayRepeat: true }).length > write(on.code, [], [], {}).length;
    return { on, write, canRepeat: asksFirst || !this.addsUp(locator) };
  }

  /** A function may register a second time if it replaces its token, or if some code takes out a token that it registers. */
  mayRunAgain({ node, container, isMulti }: Registration): boolean {
    const { resets, registrations } = this.survey.locators;
    const scope = scopeOf(node);
    const undoesIt = ({ token }: Reset): boolean =>
      !token || registrations.some((it) => it.token === token && scopeOf(it.node) === scope);
    const takenOut = resets.filter((it) => it.drops === 'token' && it.container.locator === container.locator);
    return isFunction(scope) && (!isMulti || takenOut.some(undoesIt));
  }

  /** The project's own way to register a value, from the same class or file as the wrapper that the anchor calls. */
  private wrapperBeside({ wrapper, receiver, container }: Registration): Registrar | undefined {
    const sibling = wrapper && this.valueWrappers().get(homeOf(wrapper))?.[0].node;
    if (!sibling || !ts.isCallExpression(sibling) || (receiver && !isRepeatable(this.survey, receiver)))
      return undefined;
    const callee = unwrap(sibling.expression);
    const method = receiver && isAccess(callee) ? nameOf(callee) : undefined;
    const canRepeat = !this.addsUp(container.locator);
    if (receiver && method) {
      const on = { code: [sliceOf(receiver)], node: receiver };
      return { on, write: (it, key, fn) => code`${it}${propertyRead(method)}(${key}, ${fn})`, canRepeat };
    }
    const name = new Portable(this.survey, undefined).expression(callee, false);
    return name && { on: { code: name }, write: (it, key, fn) => code`${it}(${key}, ${fn})`, canRepeat };
  }

  private exportedRootOf({ id, locator }: Container): Code | undefined {
    const adapter = locator.library?.adapter;
    const root = rootsOf(adapter?.exports ?? {}).at(0);
    return adapter && id === 'root' && root && isIdentifierName(root) ? [exported(adapter.package, root)] : undefined;
  }
}

function homeOf(wrapper: NonNullable<Registration['wrapper']>): ts.Node {
  const holder = holderOf(wrapper);
  return ts.isClassElement(holder) || isObjectMember(holder) ? holder.parent : wrapper.getSourceFile();
}
