import { ts } from '../../compiler';
import { argumentsOf, findFirst, hasModifier, isOptionalParameter, isSuper } from '../../syntax/nodes';
import { thisOwnerOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { effectiveConstructor, type ClassInfo } from '../../survey/symbols/classes';
import { firstOf } from '../../util/collections';
import type { DecideOptions } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';

/** A constructor's or a method's signatures: its overloads, then its implementation. */
export function signaturesOf(
  fn: ts.ConstructorDeclaration | ts.MethodDeclaration,
): (ts.ConstructorDeclaration | ts.MethodDeclaration)[] {
  const isSame = (member: ts.Node): member is typeof fn =>
    member.kind === fn.kind &&
    (member as typeof fn).name?.getText() === fn.name?.getText() &&
    hasModifier(member, ts.SyntaxKind.StaticKeyword) === hasModifier(fn, ts.SyntaxKind.StaticKeyword);
  return (fn.parent as ts.ClassLikeDeclaration).members.filter(isSame);
}

/** Where new parameters go: after the required ones, in every overload alike. */
export function insertionIndexOf(fn: ts.ConstructorDeclaration | ts.MethodDeclaration | undefined): number {
  return fn
    ? Math.min(
        ...signaturesOf(fn).map(({ parameters }) => parameters.findLastIndex((it) => !isOptionalParameter(it)) + 1),
      )
    : 0;
}

export function usesArguments(fn: ts.Node): ts.Node | undefined {
  return findFirst(fn, (node) => ts.isIdentifier(node) && node.text === 'arguments' && thisOwnerOf(node) === fn);
}

/** A spread that hides where the new arguments go. */
export function spreadBefore(call: ts.CallExpression | ts.NewExpression, index: number): ts.Node | undefined {
  return argumentsOf(call).slice(0, index).find(ts.isSpreadElement);
}

/** Why this one class's constructor is not ours to change. */
export function constructorObstacle(
  survey: Survey,
  options: DecideOptions,
  cls: ClassInfo,
  keepsSignature: boolean,
): Reason<LeftCode> | undefined {
  const { project } = survey;
  const { name, ctor } = cls;
  const { elsewhere, unreadable, publishedBy, news } = survey.building.of(cls);
  if (elsewhere) return because('built-elsewhere', elsewhere, name);
  if (publishedBy && !options.breakPublicApi && !keepsSignature) return because('public-api', publishedBy, name);
  if (!project.isEditable(cls.file)) return because('ignored-caller', cls.node, cls.parent?.name ?? name);

  const strangeSuper =
    ctor && !cls.superCall
      ? findFirst(ctor, (node) => ts.isCallExpression(node) && isSuper(node.expression) && thisOwnerOf(node) === ctor)
      : undefined;
  const unusual = ctor && (usesArguments(ctor) ?? strangeSuper);
  if (unusual) return because('unusual-constructor', unusual, name);
  const parameters = effectiveConstructor(cls)?.parameters ?? [];
  if (keepsSignature) {
    const calls = [...news, ...cls.children.flatMap(({ superCall }) => superCall ?? [])];
    const open =
      parameters.find(({ dotDotDotToken }) => dotDotDotToken) ??
      (ctor && signaturesOf(ctor).length > 1 ? ctor : undefined) ??
      (!ctor && cls.foreignBase ? cls.foreignBase : undefined);
    const extra = calls.find((call) => argumentsOf(call).length > parameters.length || spreadBefore(call, Infinity));
    return open ? because('unusual-constructor', open, name) : extra && because('unusual-call', extra, name);
  }

  if (unreadable) {
    const line = unreadable.text.slice(0, Math.max(0, unreadable.text.indexOf(name))).split('\n').length;
    return because('unreadable-file', `${project.relative(unreadable.path)}:${line}`, name);
  }
  const ignored = news.find((call) => !project.isEditable(call.getSourceFile()));
  if (ignored) return because('ignored-caller', ignored, name);
  const calls = [...news, ...cls.children.flatMap(({ superCall }) => superCall ?? [])];
  const spread = firstOf(calls, (call) => spreadBefore(call, insertionIndexOf(effectiveConstructor(cls))));
  return spread && because('unusual-call', spread, name);
}
