// Finds a call's row in the table of harmless calls, by what its name stands for.
import { ts } from '../../../compiler';
import { argumentsOf, type Invocation } from '../../../syntax/nodes';
import type { Libraries } from '../../locators/libraries';
import type { Symbols } from '../../symbols';
import { isExternal, type External } from '../../symbols/origins';
import { harmlessCallOf, type HarmlessCall } from './harmless-calls';

/** A container's own classes (containers, modules, tokens, errors) and its maker only store what they are given. */
const MADE_BY_CONTAINER_LIBRARY: HarmlessCall = { package: '', names: '', uses: 'keeps' };

export class KnownCalls {
  constructor(
    private readonly symbols: Symbols,
    private readonly libraries: Libraries,
  ) {}

  /** The export of a package, or the global, behind a name and any constants that pass it on. */
  externalAt(name: ts.Node): External | undefined {
    const origin = this.symbols.values.constant(name);
    return isExternal(origin) ? origin : undefined;
  }

  of(call: Invocation): HarmlessCall | undefined {
    const callee = this.externalAt(call.expression);
    if (!callee) return undefined;
    const row = harmlessCallOf(callee);
    if (row) return argumentsOf(call).length >= (row.minimumArguments ?? 0) ? row : undefined;
    const exported = callee.path.length === 1 ? this.libraries.exportOf(callee)?.is : undefined;
    const isMade = exported && (ts.isNewExpression(call) || (exported.role === 'container' && exported.isMaker));
    return isMade ? MADE_BY_CONTAINER_LIBRARY : undefined;
  }

  /** Whether it is a library's, and neither harmless nor a container's, whose calls are read elsewhere. */
  mayChangeArguments(call: Invocation): boolean {
    const callee = this.externalAt(call.expression);
    return callee !== undefined && !harmlessCallOf(callee) && !this.libraries.exportOf(callee);
  }

  /** Whether a library's class, as a parent, does nothing while it is built. */
  isInertBase(base: ts.Expression): boolean {
    const origin = this.externalAt(base);
    return origin !== undefined && harmlessCallOf(origin) !== undefined;
  }
}
