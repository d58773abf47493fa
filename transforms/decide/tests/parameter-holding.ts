// Finds the parameter through which a function is handed a service already:
//
//   locator.register('world', world);
//   createShip(world);   // createShip needs no second `world`
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { isOrdinary, type Token } from '../../survey/locators/facts';
import { nodeOf } from '../../survey/symbols/origins';
import { holderOf } from '../../survey/symbols/values';
import { describeCode } from '../../syntax/code';
import { callOf, isConst, isFunction, isOptionalParameter, type FunctionNode } from '../../syntax/nodes';
import type { Context } from '../context';
import type { Carrier, Demand, Request } from '../model';

export interface Holding {
  parameter: ts.ParameterDeclaration;
  /** What tests pass for it, directly or to a function that hands it on. They have yet to be checked. */
  inTests: { call: ts.CallExpression; argument: ts.Expression }[];
}

/** The parameter of a function carrier that serves a demand. */
export function parameterOfFunction(
  { survey, restrictions }: Context,
  { kind, fn }: Carrier,
  { node, request }: Demand,
): ts.ParameterDeclaration | undefined {
  return kind === 'function' && fn && !restrictions.notHeld.has(node)
    ? parameterHoldingAt(survey, fn, node, request)?.parameter
    : undefined;
}

/** `at` is where the service is wanted, in a plain function. */
export function parameterHoldingAt(
  survey: Survey,
  fn: FunctionNode,
  at: ts.Node,
  request: Request,
): Holding | undefined {
  const { lookup, type, presence } = request;
  const { token } = lookup;
  const constant = token && isOrdinary(lookup) && !presence ? registeredConstant(survey, token) : undefined;
  if (!token || !constant) return undefined;

  const isVisible = (it: ts.ParameterDeclaration): boolean =>
    survey.project.checker.resolveName(it.name.getText(), at, ts.SymbolFlags.Value, false)?.valueDeclaration === it;
  for (const parameter of fn.parameters.filter((it) => !type || it.type?.getText() === describeCode(type))) {
    const inTests = argumentsInTests(survey, parameter, constant);
    if (inTests && isVisible(parameter) && isSettledAt(survey, fn, token)) return { parameter, inTests };
  }
  return undefined;
}

/** The constant that the program's only registration of a token gives. */
function registeredConstant({ graph, origins, project }: Survey, token: Token): ts.Node | undefined {
  const [only, another] = graph.providersOf(token);
  const value =
    only && !another && only.provides === 'value' && only.token && !project.inTest(only.node) ? only.value : undefined;
  const declaration = value && ts.isIdentifier(value) ? nodeOf(origins.byName(value)) : undefined;
  return declaration && isConst(declaration) ? declaration : undefined;
}

function isSettledAt({ programTiming, events }: Survey, fn: FunctionNode, token: Token): boolean {
  const { certain, pending } = programTiming().atStartOf(fn);
  return (certain & ~pending & events().bitOf(token)) !== 0n;
}

/** Nothing, unless every call in the program passes the constant, or a parameter that is always given it. */
function argumentsInTests(
  survey: Survey,
  first: ts.ParameterDeclaration,
  constant: ts.Node,
): Holding['inTests'] | undefined {
  const { references, origins, project } = survey;
  const inTests: Holding['inTests'] = [];
  const parameters = new Set([first]);
  for (const parameter of parameters) {
    const fn = parameter.parent;
    if (!isFunction(fn) || !ts.isIdentifier(parameter.name) || isOptionalParameter(parameter)) return undefined;
    const holder = holderOf(fn);
    if (!ts.isFunctionDeclaration(holder) && !isConst(holder)) return undefined;
    if (references.writesTo(parameter).length > 0 || survey.callers.of(fn).some(({ isAssumed }) => isAssumed))
      return undefined;
    for (const use of references.to(origins.ofDeclaration(holder) ?? holder)) {
      const call = callOf(use);
      const argument = call?.arguments.at(fn.parameters.indexOf(parameter));
      if (!call || !argument || call.arguments.some(ts.isSpreadElement)) return undefined;
      const passed = ts.isIdentifier(argument) ? nodeOf(origins.byName(argument)) : undefined;
      if (project.inTest(call)) inTests.push({ call, argument });
      else if (passed && ts.isParameter(passed)) parameters.add(passed);
      else if (passed !== constant) return undefined;
    }
  }
  return inTests;
}
