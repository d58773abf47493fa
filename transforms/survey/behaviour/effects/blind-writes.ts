// Writes that don't name the property which they change, so that no search by name finds them:
//   Object.assign(settings, loaded);
//   settings[key] = value;
//   merge(settings, overrides);
import { ts } from '../../../compiler';
import {
  accessOn,
  callOf,
  isFunctionValue,
  isThis,
  nameOf,
  receiverOfArgument,
  unwrap,
  wrapped,
  writeTo,
} from '../../../syntax/nodes';
import { scopeOf, shareLoop } from '../../../syntax/scopes';
import { lazy } from '../../../util/collections';
import type { Symbols } from '../../symbols';
import { GLOBAL, isExternal, nodeOf } from '../../symbols/origins';
import { isLocal } from '../../symbols/references';
import type { KnownCalls } from './known-calls';
import { VISITING } from './methods';
import type { SourceFinder, Sources } from './sources';

/** Functions that write into their first argument. They go by name, since many packages offer each of them. */
const MERGERS: readonly string[] =
  'assign assignIn extend merge mergeWith defaults defaultsDeep set unset defineProperty defineProperties deleteProperty'.split(
    ' ',
  );

export class BlindWrites {
  private readonly targets = lazy((): ts.Node[] => {
    const { index, origins, project } = this.symbols;
    const merged = MERGERS.flatMap((name) => index.usesOf(name))
      .filter((use) => callOf(use) && this.isMerger(use))
      .flatMap((use) => callOf(use)?.arguments[0] ?? []);
    const keyed = index.computedAccesses.filter(writeTo).map(({ expression }) => expression);
    // What a test writes counts where it names a module's variable, which the program's code may read too.
    const isModulesVariable = (target: ts.Node): boolean => {
      const declaration = nodeOf(origins.byName(target));
      return declaration !== undefined && !project.inTest(declaration);
    };
    return [...keyed, ...merged]
      .map(unwrap)
      .filter((it) => (project.inTest(it) ? isModulesVariable(it) : !this.isUnderConstruction(it)));
  });

  private readonly written = lazy(() => new Set(this.targets().flatMap((it) => [...this.sources.of(it).nodes])));

  /** Whether one of them has a target that we can't follow back, and so may be any plain object. */
  readonly mayHitAnything = lazy(() =>
    this.targets().some((it) => !isThis(it) && !this.symbols.project.inTest(it) && this.sources.of(it).isOpen),
  );

  constructor(
    private readonly symbols: Symbols,
    private readonly known: KnownCalls,
    private readonly sources: SourceFinder,
  ) {}

  /** Whether one of them is known to reach an object with these sources. */
  reach({ nodes }: Sources): boolean {
    return [...nodes].some((node) => this.written().has(node));
  }

  private isMerger(callee: ts.Node): boolean {
    const origin = this.symbols.origins.byName(callee);
    return isExternal(origin) && (origin.module !== GLOBAL || ['Object', 'Reflect'].includes(origin.path[0]));
  }

  /** An object that is filled before any other code gets it. */
  private isUnderConstruction(target: ts.Node): boolean {
    const { origins, references } = this.symbols;
    if (isThis(target)) return ts.isConstructorDeclaration(runnerOf(target));
    if (this.isNew(target)) return true;
    const variable = ts.isIdentifier(target) ? nodeOf(origins.byName(target)) : undefined;
    if (!variable || !ts.isVariableDeclaration(variable) || !isLocal(variable)) return false;
    const scope = runnerOf(variable);
    const comesLater = (use: ts.Node): boolean =>
      use.pos >= target.pos && (use === target || !shareLoop(use, target, scopeOf(variable)));
    return (
      variable.initializer !== undefined &&
      this.isNew(unwrap(variable.initializer)) &&
      runnerOf(target) === scope &&
      references.to(variable).every((use) => (accessOn(use) && runnerOf(use) === scope) || comesLater(use))
    );
  }

  private isNew(value: ts.Node): boolean {
    if (ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value) || ts.isNewExpression(value))
      return true;
    return ts.isCallExpression(value) && this.known.of(value)?.isFresh === true;
  }
}

/** The function that runs a node, looking through the callbacks of `forEach` and its kind. */
function runnerOf(node: ts.Node): ts.Node {
  const scope = scopeOf(node);
  const call = isFunctionValue(scope) ? receiverOfArgument(wrapped(scope))?.call : undefined;
  return call && VISITING.has(nameOf(call.expression) ?? '') ? runnerOf(call) : scope;
}
