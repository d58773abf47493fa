// Finds the constant that already holds a service, so that a call need not look it up again:
//
//   const logger = container.resolve(Logger);
//   new Server(logger);
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { isOrdinary, type Lookup, type Token } from '../../survey/locators/facts';
import { testBlockOf } from '../../survey/order/test-blocks';
import { isConst, isFunctionValue, wrapped } from '../../syntax/nodes';
import { dominates, scopeOf, statementOf } from '../../syntax/scopes';
import { firstOf } from '../../util/collections';
import { isSingle } from '../rules/lifetime';
import { isSameContainer } from '../rules/scope';
import type { Fake } from './model';
import { runsWhileFileLoads, type Variables } from './variables';

export class Constants {
  constructor(
    private readonly survey: Survey,
    private readonly variables: Variables,
  ) {}

  /** `lifted` are the lookups that become parameters, whose variables may go. */
  holding(lookup: Lookup, token: Token, call: ts.Node, lifted: ReadonlySet<Lookup>): Fake | undefined {
    const constant = this.fetched(lookup, token, call, lifted) ?? this.registered(lookup, token, call);
    return constant && { code: [constant.name.getText()], home: statementOf(constant)?.parent };
  }

  private fetched(
    lookup: Lookup,
    token: Token,
    call: ts.Node,
    lifted: ReadonlySet<Lookup>,
  ): ts.VariableDeclaration | undefined {
    const { survey } = this;
    const supply = survey.graph.supplyOf(token);
    const isAlike = (it: Lookup): boolean =>
      it.node.getSourceFile() === call.getSourceFile() &&
      !lifted.has(it) &&
      isOrdinary(it) &&
      !it.isAsync &&
      typeArgumentOf(it) === typeArgumentOf(lookup) &&
      isSameContainer(survey, it.container, lookup.container);
    return firstOf((survey.building.lookupsOf.get(token) ?? []).filter(isAlike), ({ node }) => {
      const { parent } = node;
      if (!ts.isVariableDeclaration(parent) || parent.type || !this.isReadyAt(parent, call)) return undefined;
      const { pending, byTests, certain } = survey.timing().at(node);
      const changes = pending | (scopeOf(node) === scopeOf(call) && !runsWhileFileLoads(node) ? 0n : byTests);
      const isSettled = (changes & supply.involves) === 0n && (supply.requires & ~certain) === 0n;
      return isSettled && isSingle(survey, token) ? parent : undefined;
    });
  }

  /** The value of the only registration that there is. */
  private registered(lookup: Lookup, token: Token, call: ts.Node): ts.VariableDeclaration | undefined {
    const { survey } = this;
    const [only, other] = [token, undefined]
      .flatMap((it) => survey.building.registrationsOf.get(it) ?? [])
      .filter(({ container }) => container.locator === token.locator);
    const value = only && !other && only.provides === 'value' && only.token && !only.name ? only.value : undefined;
    const constant = value && ts.isIdentifier(value) ? survey.origins.localDeclarationOf(value) : undefined;
    if (!constant || !ts.isVariableDeclaration(constant) || !this.isReadyAt(constant, call)) return undefined;
    const bit = survey.events().bitOf(token);
    const isMadeOnce = ts.isSourceFile(scopeOf(constant));
    const { certain, pending } = survey.timing().at(call);
    const isSettled =
      (certain & bit) !== 0n && (pending & bit) === 0n && (isMadeOnce || dominates(wrapped(only.node), call));
    const isSwapped = survey.locators.resets.some(
      ({ container, drops }) => container.locator === token.locator && drops === 'swap',
    );
    return isSettled && !isSwapped && isSameContainer(survey, only.container, lookup.container) ? constant : undefined;
  }

  private isReadyAt(constant: ts.VariableDeclaration, call: ts.Node): boolean {
    if (!isConst(constant) || !ts.isIdentifier(constant.name) || !this.variables.isVisible(constant, call))
      return false;
    const home = scopeOf(constant);
    let place = call;
    for (let scope = scopeOf(place); scope !== home; scope = scopeOf(place)) {
      const role = testBlockOf(scope)?.role;
      if (role && role !== 'suite' && this.survey.project.inTest(call) && runsWhileFileLoads(constant)) return true;
      // A declared function may be called before the constant is set.
      if (!isFunctionValue(scope))
        return this.survey.project.inTest(call) && !ts.isSourceFile(scope) && constant.end <= scope.pos;
      place = scope;
    }
    return dominates(constant, place);
  }
}

/** With no type argument, both have the type that the token gives. */
function typeArgumentOf({ node }: Lookup): string | undefined {
  const written = ts.isCallExpression(node) ? node.typeArguments?.[0]?.getText() : undefined;
  return ts.isCallExpression(node) && written === node.arguments[0]?.getText() ? undefined : written;
}
