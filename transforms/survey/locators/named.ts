/** A locator that the user names with `--locator`, as `Name`, `Name.method` or `file#Name.path.method`. */
import { ts } from '../../compiler';
import { callOf, isAccess, nameOf, unwrap } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import { isLocal } from '../symbols/references';
import type { Container, Lookup, Operations } from './facts';
import { LOOKUP_METHODS, REGISTERING_METHODS, STEP_TO_INSTANCE } from './telling-names';

export class NamedLocator {
  readonly name: string;
  /** The file or package that it must come from. */
  readonly file: string | undefined;
  /** Everything of that name that the project uses. */
  readonly origins: ReadonlySet<Origin>;
  /** The properties after the name. The last may be the lookup method. */
  private readonly steps: readonly string[];

  constructor(
    private readonly symbols: Symbols,
    readonly given: string,
  ) {
    const split = given.lastIndexOf('#');
    const [name, ...steps] = given
      .slice(split + 1)
      .replaceAll('()', '')
      .replace(/^(globalThis|global|window)\./, '')
      .split('.');
    this.name = name;
    this.file = split > 0 ? given.slice(0, split) : undefined;
    this.steps = steps.filter((step) => !STEP_TO_INSTANCE.test(step));
    this.origins = new Set(this.findOrigins());
  }

  /** Whether a lookup that was found by behaviour goes through this locator. */
  owns({ node, receiver, container }: Lookup): boolean {
    if (container.locator.holder) return container.locator.name === this.name || this.isAt(receiver ?? node, []);
    if (!ts.isCallExpression(node)) return [node, receiver ?? node].some((it) => this.is(it) || this.isAt(it, []));
    const callee = unwrap(node.expression);
    return this.is(callee) || (isAccess(callee) && this.is(callee.expression));
  }

  /** Its calls, known by their names alone. Nothing is assumed about what they do. */
  operations(): Operations {
    const { index, references } = this.symbols;
    const declarations = [...this.origins].flatMap((origin) => nodeOf(origin) ?? []);
    const container: Container = { id: 'root', locator: { name: this.name, implementation: new Set(declarations) } };
    const method = this.steps.at(-1);
    const keyedCalls = (uses: readonly ts.Node[]): ts.CallExpression[] =>
      unique(uses.flatMap((use) => callOf(use) ?? [])).filter((call) => call.arguments.length > 0);
    const callsOn = (path: readonly string[], methods: readonly string[]): ts.CallExpression[] =>
      keyedCalls(methods.flatMap(index.usesOf).filter((use) => isAccess(use) && this.isAt(use.expression, path)));
    const operation = (node: ts.CallExpression): Pick<Lookup, 'node' | 'container' | 'receiver'> & { key: ts.Node } => {
      const callee = unwrap(node.expression);
      return { node, container, key: node.arguments[0], receiver: isAccess(callee) ? callee.expression : undefined };
    };

    const direct = method ? callsOn(this.steps.slice(0, -1), [method]) : [];
    const path = direct.length > 0 ? this.steps.slice(0, -1) : this.steps;
    const bare = method ? [] : keyedCalls([...this.origins].flatMap((origin) => references.to(origin)));
    const lookups = direct.length > 0 ? direct : unique([...bare, ...callsOn(path, LOOKUP_METHODS)]);
    const registrations = callsOn(path, REGISTERING_METHODS).filter((call) => !lookups.includes(call));
    return {
      lookups: lookups.map((call) => ({
        ...operation(call),
        kind: 'one',
        hasOptions: true,
        extraWork: declarations[0] ?? call,
      })),
      registrations: registrations.map((call) => ({
        ...operation(call),
        provides: 'unknown',
        value: call.arguments[1],
        by: 'call',
      })),
      resets: [],
    };
  }

  private findOrigins(): Origin[] {
    const { index, origins, references, project } = this.symbols;
    const { name, file } = this;
    const renamed = index.renamings
      .map((it) => origins.ofDeclaration(it))
      .filter((it) => it && references.namesOf(it).includes(name));
    const isInFile = (origin: Origin): boolean =>
      file === undefined ||
      (isExternal(origin)
        ? origin.module === file
        : project.relative(origin.getSourceFile().fileName).startsWith(file.replace(/^\.\//, '')));
    return [...index.usesOf(name).map((use) => origins.byName(use)), ...renamed].filter(
      (it): it is Origin => it !== undefined && (isExternal(it) || !isLocal(it)) && isInFile(it),
    );
  }

  private is(expression: ts.Node): boolean {
    return this.isAt(expression, this.steps);
  }

  /** Whether an expression is the named thing, followed by exactly these properties. Any other property is a service. */
  private isAt(expression: ts.Node, path: readonly string[]): boolean {
    const { origins, values } = this.symbols;
    const node = unwrap(expression);
    // What a lookup returns is a service, and no longer the locator.
    if (ts.isCallExpression(node) && node.arguments.length > 0) return false;
    if (ts.isCallExpression(node) && this.isAt(node.expression, path)) return true;
    if (isAccess(node)) {
      const step = nameOf(node) ?? '';
      if (STEP_TO_INSTANCE.test(step) && this.isAt(node.expression, path)) return true;
      if (step === path.at(-1)) return this.isAt(node.expression, path.slice(0, -1));
    }
    if (path.length > 0) return false;
    const { holders, ends } = values.trace(node);
    const meanings = [origins.byName(node), ...holders, ...ends, ...values.classesMade(node)];
    return meanings.some((it) => it !== undefined && this.origins.has(it));
  }
}
