// Who is on the other side of a call or a declaration: the functions that get an argument, and the code that reads a member.
import { ts } from '../../compiler';
import { objectOf } from '../../syntax/declarations';
import {
  isAccess,
  isFunction,
  isStatic,
  isSuper,
  nameOf,
  rootOf,
  unwrap,
  type FunctionNode,
  type Invocation,
} from '../../syntax/nodes';
import { memberOf } from '../../syntax/scopes';
import { groupBy, lazy, memo, unique } from '../../util/collections';
import type { Symbols } from '../symbols';
import { effectiveConstructor, familyOf, foreignBaseOf, lineageOf } from '../symbols/classes';
import { isExternal, nodeOf } from '../symbols/origins';

/** The members of built-in objects. A call of such a name on an untyped object is most likely theirs. */
const BUILT_IN_MEMBERS: ReadonlySet<string> = new Set(
  [Array, Map, Set, Promise, Function, String, Object].flatMap(({ prototype }) =>
    Object.getOwnPropertyNames(prototype),
  ),
);

export class Receivers {
  private readonly methodsByName = lazy(() =>
    groupBy(
      this.symbols.classes.all.flatMap(({ node }) => node.members.filter(ts.isMethodDeclaration)),
      (method) => (method.body && !isStatic(method) ? nameOf(method) : undefined),
    ),
  );

  /** The project's functions that a call may run, or nothing where it may run a library's. */
  readonly calleesOf = memo((call: Invocation): readonly FunctionNode[] | undefined => {
    const { classes, origins, values } = this.symbols;
    const built = isSuper(call.expression)
      ? classes.at(memberOf(call)?.parent)?.parent
      : ts.isNewExpression(call)
        ? classes.at(origins.of(call.expression))
        : undefined;
    if (built) {
      const ctor = effectiveConstructor(built);
      return ctor ? [ctor] : foreignBaseOf(built) ? undefined : [];
    }
    const traced = values.calleesOf(call);
    if (traced.length > 0) return unique(traced.flatMap((callee) => this.withOverrides(callee)));
    return this.callbacksCalledAt(call) ?? this.methodsByNameAlone(call);
  });

  /** The code that may read a declaration, also on an object of unknown type. */
  readonly usesOf = memo((declaration: ts.Node): readonly ts.Node[] => {
    const name = nameOf(declaration);
    const isMember = name !== undefined && ownerOf(declaration) && !isStatic(declaration);
    const untyped =
      isMember && !BUILT_IN_MEMBERS.has(name) ? this.symbols.references.membersNamed(name).get(undefined) : [];
    const possible = (untyped ?? []).filter((use) => !ts.isIdentifier(use) && !this.isOnLibraryObject(use));
    return [...this.knownUsesOf(declaration), ...possible];
  });

  /** The code that reads a declaration: by its own name, or as a member of a parent or an interface. */
  readonly knownUsesOf = memo((declaration: ts.Node): readonly ts.Node[] => {
    const { classes, origins, references } = this.symbols;
    const name = nameOf(declaration);
    const cls = classes.at(ownerOf(declaration));
    if (name === undefined || !cls || isStatic(declaration)) return references.to(declaration);
    const inherited = lineageOf(cls).flatMap(({ node }) => origins.instanceMember(node, name) ?? []);
    const promised = lineageOf(cls)
      .flatMap(({ node }) => node.heritageClauses?.flatMap(({ types }) => types) ?? [])
      .flatMap(({ expression }) => nodeOf(origins.ofType(expression)) ?? [])
      .flatMap((type) => (ts.isInterfaceDeclaration(type) ? type.members.filter((it) => nameOf(it) === name) : []));
    return unique([declaration, ...inherited, ...promised].flatMap((it) => references.to(it)));
  });

  constructor(private readonly symbols: Symbols) {}

  /** The functions of the project that an expression may be, or nothing if it may be something else. */
  functionsAt(expression: ts.Node): FunctionNode[] | undefined {
    const ends = this.symbols.values.trace(expression).ends.map(nodeOf);
    return ends.every((end): end is FunctionNode => end !== undefined && isFunction(end)) ? ends : undefined;
  }

  private withOverrides(callee: FunctionNode): FunctionNode[] {
    const cls = this.symbols.classes.at(callee.parent);
    const namesakes = (cls && this.methodsByName().get(nameOf(callee) ?? '')) ?? [];
    const family = cls ? familyOf(cls).map(({ node }): ts.Node => node) : [];
    return [callee, ...namesakes.filter(({ parent }) => family.includes(parent))];
  }

  /** `done(value)`, where `done` is a parameter and every caller passes a function of the project. */
  private callbacksCalledAt({ expression }: Invocation): FunctionNode[] | undefined {
    const parameter = nodeOf(this.symbols.origins.byName(expression));
    if (!parameter || !ts.isParameter(parameter)) return undefined;
    const given = this.symbols.values.argumentsFor(parameter).map((it) => this.functionsAt(it));
    return given.length > 0 && !given.includes(undefined) ? given.flatMap((it) => it ?? []) : undefined;
  }

  /** `game.scenes.addScene(x)` on an object of unknown type runs one of the project's methods of that name. */
  private methodsByNameAlone({ expression }: Invocation): readonly FunctionNode[] | undefined {
    const callee = unwrap(expression);
    const name = nameOf(callee);
    if (name === undefined || !isAccess(callee) || BUILT_IN_MEMBERS.has(name)) return undefined;
    const origin = this.symbols.origins.of(callee);
    const isOpen = !origin || (!isExternal(origin) && this.symbols.project.owns(origin) && hasNoBody(origin));
    if (!isOpen || this.isOnLibraryObject(callee)) return undefined;
    const inLiterals = this.symbols.index.propertiesNamed(name).flatMap((it) => this.functionsAt(it) ?? []);
    const found = [...(this.methodsByName().get(name) ?? []), ...inLiterals];
    return found.length > 0 ? found : undefined;
  }

  private isOnLibraryObject(access: ts.Node): boolean {
    const { origins, values } = this.symbols;
    const object = objectOf(access);
    if (!object) return false;
    if (isExternal(origins.declaredTypes.of(object))) return true;
    return values.trace(object).ends.some((end) => {
      const made = !isExternal(end) && ts.isNewExpression(end) ? end.expression : end;
      return isExternal(made) || (ts.isExpression(made) && isExternal(origins.byName(rootOf(made))));
    });
  }
}

function hasNoBody(member: ts.Node): boolean {
  return ts.isTypeElement(member) || (ts.isMethodDeclaration(member) && !member.body);
}

/** The class whose instances or statics hold this declaration. */
export function ownerOf(declaration: ts.Node): ts.Node | undefined {
  if (ts.isClassElement(declaration)) return declaration.parent;
  if (ts.isParameter(declaration))
    return ts.isParameterPropertyDeclaration(declaration, declaration.parent) ? declaration.parent.parent : undefined;
  return isAccess(declaration) ? memberOf(declaration)?.parent : undefined;
}

const byProject = new WeakMap<Symbols['index'], Receivers>();

/** One for each project, so that every search shares what it has worked out. */
export function receiversOf(symbols: Symbols): Receivers {
  const receivers = byProject.get(symbols.index) ?? new Receivers(symbols);
  byProject.set(symbols.index, receivers);
  return receivers;
}
