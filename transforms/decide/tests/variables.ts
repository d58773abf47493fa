// Whether an expression such as `mailer` or `mailer.object` means the same at two steps of a run.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { branchesAround, isWithin, type Runs, type Visit } from '../../survey/order/runs';
import { testBlockOf } from '../../survey/order/test-blocks';
import { contains, isAsync, isConst, isFunction, nameOf, propertyOf, returnsOf, walk } from '../../syntax/nodes';
import { isInType, isReference, scopeOf, statementOf } from '../../syntax/scopes';
import { isDefined, unique } from '../../util/collections';

export class Variables {
  constructor(
    private readonly survey: Survey,
    private readonly runs: Runs,
  ) {}

  /** The declarations, outside some code, of the names in it. `atOnce` leaves out what only its functions name. */
  namedIn(code: ts.Node, atOnce = false): ts.Declaration[] {
    const declarations: ts.Declaration[] = [];
    walk(code, (node) => {
      const isValue = ts.isIdentifier(node) && isReference(node) && !isInType(node);
      const declaration = isValue ? this.survey.origins.localDeclarationOf(node) : undefined;
      if (declaration && contains(code.getSourceFile(), declaration) && !contains(code, declaration))
        declarations.push(declaration);
      return !atOnce || !isFunction(node);
    });
    return unique(declarations);
  }

  /** The innermost block or function that declares a name in some code. */
  homeOf(code: ts.Node): ts.Node | undefined {
    const homes = this.namedIn(code).map((it) => (ts.isParameter(it) ? it.parent : statementOf(it)?.parent));
    return homes.filter(isDefined).sort((a, b) => a.end - a.pos - (b.end - b.pos))[0];
  }

  /** What a name means at a place. */
  meaningOf(name: string, at: ts.Node): ts.Symbol | undefined {
    return this.survey.project.checker.resolveName(name, at, ts.SymbolFlags.Value, false);
  }

  isVisible(declaration: ts.Declaration, at: ts.Node): boolean {
    const name = ts.getNameOfDeclaration(declaration);
    const meaning = name && ts.isIdentifier(name) ? this.meaningOf(name.text, at) : undefined;
    const declarations = meaning && this.survey.project.checker.getExportSymbolOfSymbol(meaning).declarations;
    return declarations?.includes(declaration) ?? false;
  }

  /** The declaration, if it sets the variable, and every later write. */
  settersOf(variable: ts.Declaration): ts.Node[] {
    const declaration = ts.isBindingElement(variable) ? ts.walkUpBindingElementsAndPatterns(variable) : variable;
    const isSet = ts.isVariableDeclaration(declaration) && declaration.initializer !== undefined;
    const mayChange = ts.isParameter(declaration) || (ts.isVariableDeclaration(declaration) && !isConst(declaration));
    return [...(isSet ? [declaration] : []), ...(mayChange ? this.survey.references.writesTo(variable) : [])];
  }

  /** Whether a variable may be given another value between two steps. */
  changesBetween(variable: ts.Declaration, { run, index }: Visit, other: number): boolean {
    const setters = this.settersOf(variable);
    const [from, to] = [Math.min(index, other), Math.max(index, other)];
    const isTracked = (setter: ts.Node): boolean =>
      ts.isVariableDeclaration(setter) ||
      (ts.isBinaryExpression(setter) &&
        (run.isOpen ? run.steps.some(({ node }) => node === setter) : this.runs.isAccountedFor(setter)));
    if (!setters.every(isTracked)) return true;
    const own = run.steps[index].branch;
    return run.steps.some(({ node, branch, isOtherTests }, position) => {
      const isBetween = from < position && position < to;
      if (isOtherTests) return isBetween && setters.some((it) => !runsWhileFileLoads(it));
      const mayComeLater = branchesAround(branch).some((it) => it.isDeferred && !isWithin(own, it));
      return setters.includes(node) && (isBetween || (mayComeLater && position < to));
    });
  }

  /** Whether a name, at a visit, means what another meant at some step. It may be a local function's result that returns the other. */
  isSame(name: ts.Expression, visit: Visit, other: ts.Expression, index: number): boolean {
    const [[variable], [wanted]] = [name, other].map((it) => (ts.isIdentifier(it) ? this.namedIn(it) : []));
    if (!variable || !wanted || this.changesBetween(wanted, visit, index)) return false;
    if (variable === wanted) return true;
    const setters = this.settersOf(variable);
    const isSetSince = visit.run.steps.slice(index, visit.index).some(({ node }) => setters.includes(node));
    return isConst(variable) && isSetSince && this.returnedInto(variable) === wanted;
  }

  /** The variable that a local function returns, alone or as a property, to a constant. */
  private returnedInto(constant: ts.Declaration): ts.Declaration | undefined {
    const declaration = ts.isBindingElement(constant) ? constant.parent.parent : constant;
    const call = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
    const [fn, another] = call && ts.isCallExpression(call) ? this.survey.values.calleesOf(call) : [];
    const [result, second] = fn && !another && !isAsync(fn) ? returnsOf(fn) : [];
    const key =
      ts.isBindingElement(constant) && !constant.dotDotDotToken ? nameOf(constant.propertyName ?? constant) : undefined;
    const value = key === undefined ? (declaration === constant ? result : undefined) : propertyOf(result, key);
    return value && !second && ts.isIdentifier(value) ? this.survey.origins.localDeclarationOf(value) : undefined;
  }

  /** Whether a variable certainly has its value by a step. */
  isSetBy(variable: ts.Declaration, { run, index }: Visit): boolean {
    const setters = this.settersOf(variable);
    const isSetHere = run.steps
      .slice(0, index)
      .some(({ node, branch }) => setters.includes(node) && isWithin(run.steps[index].branch, branch));
    const isBoundWithItsScope = setters.length === 0 && !ts.isVariableDeclaration(variable);
    const isClassFurtherDown = ts.isClassDeclaration(variable) && variable.pos > run.steps[index].node.pos;
    return isSetHere || (isBoundWithItsScope && !isClassFurtherDown);
  }
}

export function runsWhileFileLoads(node: ts.Node): boolean {
  const scope = scopeOf(node);
  return ts.isSourceFile(scope) || testBlockOf(scope)?.role === 'suite';
}
