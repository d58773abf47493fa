import { ts } from '../../compiler';
import { UsageError } from '../../errors';
import { callOf, findFirst, isAccess, nameOf, rootOf, unwrap } from '../../syntax/nodes';
import { unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { isExternal, nodeOf, type Origin } from '../symbols/origins';
import { isLocal } from '../symbols/references';
import type { Container, Lookup, Operations } from './facts';

export const LOOKUP_METHODS = [
  'get',
  'resolve',
  'locate',
  'make',
  'lookup',
  'find',
  'fetch',
  'use',
  'inject',
  'service',
  'getService',
  'require',
  'retrieve',
  'obtain',
];
const REGISTERING_METHODS = [
  'register',
  'set',
  'add',
  'bind',
  'provide',
  'put',
  'singleton',
  'registerSingleton',
  'registerInstance',
  'define',
];

/** A locator that the user named with `--locator`. */
export class NamedLocator {
  private readonly name: string;
  private readonly method: string | undefined;
  private readonly origins: ReadonlySet<Origin>;

  constructor(
    private readonly symbols: Symbols,
    given: string,
  ) {
    const [, file, path] = given.match(/^(?:(.*)#)?(.*)$/s)!;
    const steps = path
      .replace(/\(\)/g, '')
      .replace(/^(globalThis|global|window)\./, '')
      .split('.');
    this.name = steps[0];
    this.method =
      steps.length > 1 && !/^(instance|current|getInstance)$/.test(steps.at(-1)!) ? steps.at(-1) : undefined;
    const { index, references, project } = symbols;
    const renamed = index.renamings
      .map((it) => symbols.origins.ofDeclaration(it))
      .filter((it) => it && references.namesOf(it).includes(this.name));
    const isInFile = (origin: Origin): boolean =>
      !file ||
      (isExternal(origin)
        ? origin.module === file
        : project.relative(origin.getSourceFile().fileName).startsWith(file.replace(/^\.\//, '')));
    const named = [...index.usesOf(this.name).map((use) => symbols.origins.byName(use)), ...renamed];
    this.origins = new Set(
      named.filter((it): it is Origin => it !== undefined && (isExternal(it) || !isLocal(it)) && isInFile(it)),
    );
    if (this.origins.size === 0)
      throw new UsageError(
        `--locator ${given}: the project uses nothing called ${this.name}${file ? ` from ${file}` : ''}`,
      );
  }

  /** Whether a lookup that was found by behaviour goes through this locator. */
  owns({ node }: Lookup): boolean {
    return ts.isCallExpression(node) ? this.isCalledBy(node) : isAccess(node) && this.is(node.expression);
  }

  /** Its calls, known by their names alone. Nothing is assumed about what they do. */
  operations(): Operations {
    const { index, references } = this.symbols;
    const declarations = [...this.origins].flatMap((origin) => nodeOf(origin) ?? []);
    const container: Container = { id: 'root', locator: { name: this.name, implementation: new Set(declarations) } };
    const bare = [...this.origins].flatMap((origin) => references.to(origin)).flatMap((use) => callOf(use) ?? []);
    const calls = (methods: readonly string[]): ts.CallExpression[] =>
      methods
        .flatMap((method) => index.usesOf(method))
        .flatMap((use) => (isAccess(use) && this.is(use.expression) && callOf(use)) || []);
    const keyed = (call: ts.CallExpression): boolean => call.arguments.length > 0;
    const operation = (node: ts.CallExpression): Pick<Lookup, 'node' | 'container' | 'receiver'> & { key: ts.Node } => {
      const callee = unwrap(node.expression);
      return { node, container, key: node.arguments[0], receiver: isAccess(callee) ? callee.expression : undefined };
    };
    const lookups = unique([
      ...(this.method ? [] : bare),
      ...calls(this.method ? [this.method] : LOOKUP_METHODS),
    ]).filter(keyed);
    return {
      lookups: lookups.map((call) => ({
        ...operation(call),
        kind: 'one',
        hasOptions: true,
        extraWork: declarations[0] ?? call,
      })),
      registrations: calls(REGISTERING_METHODS.filter((it) => it !== this.method))
        .filter(keyed)
        .map((call) => ({ ...operation(call), provides: 'unknown', value: call.arguments[1], by: 'call' })),
      resets: [],
    };
  }

  private isCalledBy(call: ts.CallExpression): boolean {
    const callee = unwrap(call.expression);
    if (!isAccess(callee)) return this.is(callee);
    return this.is(callee.expression) && (this.method === undefined || nameOf(callee) === this.method);
  }

  private is(expression: ts.Expression): boolean {
    const { origins, values } = this.symbols;
    const { holders, ends } = values.trace(expression);
    // What a lookup returns is a service, and no longer the locator.
    if (findFirst(expression, (it) => ts.isCallExpression(it) && it.arguments.length > 0)) return false;
    const candidates = [
      origins.byName(expression),
      origins.byName(rootOf(expression)),
      ...holders,
      ...ends,
      ...values.classesMade(expression),
    ];
    return candidates.some((candidate) => candidate !== undefined && this.origins.has(candidate));
  }
}
