// `--trust NAME`: the user vouches that building one class, or calling one function, sooner does no harm.
// A name is `Mailer`, `connect`, `Mailer.open` or `src/mailer.ts#Mailer`, or what a package exports, such as `getRepository`.
import { ts } from '../../compiler';
import { stemOf } from '../../project/resolver';
import { isFunction, isInvocation, isObjectMember, nameOf, unwrap, wrapped } from '../../syntax/nodes';
import type { Survey } from '../../survey';
import type { Symbols } from '../../survey/symbols';
import { GLOBAL, isExternal, nodeOf } from '../../survey/symbols/origins';
import { holderOf } from '../../survey/symbols/values';
import { initializerOf } from '../../syntax/declarations';
import type { DecideOptions } from '../model';

/** The name by which a class, a function, or a call into a package can be trusted. */
export function nameToTrust(node: ts.Node): string | undefined {
  if (isInvocation(node)) return nameOf(node.expression);
  if (!isFunction(node)) return nameOf(node) ?? nameOf(node.parent);
  const holder = holderOf(node);
  const [name, { parent }] = [nameOf(holder), holder];
  // A key such as `useFactory` names no function in particular.
  if (isObjectMember(holder) && !ts.isVariableDeclaration(wrapped(parent).parent)) return undefined;
  const owner = ts.isClassLike(parent)
    ? nameOf(parent)
    : isObjectMember(holder)
      ? nameOf(wrapped(parent).parent)
      : undefined;
  return name !== undefined && owner !== undefined ? `${owner}.${name}` : name;
}

/** Whether it calls or builds something that a package exports. */
export function callsPackage({ origins }: Symbols, node: ts.Node): boolean {
  const callee = isInvocation(node) ? origins.byName(node.expression) : undefined;
  return isExternal(callee) && callee.module !== GLOBAL;
}

/** The classes, functions and calls into packages that a name stands for. */
export function trustedBy(symbols: Symbols, written: string): ts.Node[] {
  const { classes, index, origins, project } = symbols;
  const [name, place] = [written.slice(written.indexOf('#') + 1), written.slice(0, Math.max(0, written.indexOf('#')))];
  const word = name.slice(name.lastIndexOf('.') + 1);
  const uses = index.usesOf(word);
  const declarations = [
    ...classes.all.flatMap(({ node }) => [node, ...node.members]),
    ...uses.flatMap((use) => nodeOf(origins.byName(use)) ?? []),
  ];
  const declared = declarations
    .map((it) => unwrap(initializerOf(it) ?? it))
    .filter((it) => (ts.isClassLike(it) || isFunction(it)) && nameToTrust(it) === name);
  const calls = uses
    .map((use) => wrapped(use).parent)
    .filter(isInvocation)
    .filter((call) => callsPackage(symbols, call) && [nameToTrust(call), call.expression.getText()].includes(name));
  const isInPlace = (node: ts.Node): boolean =>
    place === '' || stemOf(project.relative(node.getSourceFile().fileName)) === stemOf(place.replace(/^\.\//, ''));
  return [...new Set([...declared, ...calls])].filter(isInPlace);
}

export class Trust {
  private static readonly byOptions = new WeakMap<DecideOptions, { survey: Survey; trust: Trust }>();

  private constructor(private readonly nodes: ReadonlySet<ts.Node>) {}

  static of(survey: Survey, options: DecideOptions): Trust {
    const known = Trust.byOptions.get(options);
    if (known?.survey === survey) return known.trust;
    const trust = new Trust(new Set(options.trust?.flatMap((name) => trustedBy(survey, name))));
    Trust.byOptions.set(options, { survey, trust });
    return trust;
  }

  covers(node: ts.Node): boolean {
    return this.nodes.has(node);
  }
}
