import { ts } from '../../compiler';
import {
  argumentsOf,
  findFirst,
  hasModifier,
  isJavaScript,
  isOptionalParameter,
  isSuper,
  type FunctionNode,
} from '../../syntax/nodes';
import { thisOwnerOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { isComparedWithOther, isTestedForOtherName } from '../../survey/entries/subclasses';
import { effectiveConstructor, superCallsTo, type ClassInfo } from '../../survey/symbols/classes';
import { firstOf } from '../../util/collections';
import type { DecideOptions } from '../model';
import { because, type LeftCode, type Reason } from '../reasons';
import { unclearImportAt } from './unclear-import';

/** A function's signatures: its overloads, then its implementation. */
export function signaturesOf(fn: FunctionNode): FunctionNode[] {
  if (ts.isExpression(fn)) return [fn];
  const isSame = (member: ts.Node): member is typeof fn =>
    member.kind === fn.kind &&
    (member as typeof fn).name?.getText() === fn.name?.getText() &&
    hasModifier(member, ts.SyntaxKind.StaticKeyword) === hasModifier(fn, ts.SyntaxKind.StaticKeyword);
  const siblings: ts.Node[] = [];
  fn.parent.forEachChild((sibling) => void siblings.push(sibling));
  return siblings.filter(isSame);
}

/** Where new parameters go: after the required ones, in every overload alike. */
export function insertionIndexOf({ building, classes }: Survey, fn: FunctionNode | undefined): number {
  if (!fn) return 0;
  const required = signaturesOf(fn).map(
    ({ parameters }) => parameters.findLastIndex((it) => !isOptionalParameter(it)) + 1,
  );
  // In JavaScript, a parameter that some call leaves out is optional in effect.
  const cls = ts.isConstructorDeclaration(fn) && isJavaScript(fn) ? classes.at(fn.parent) : undefined;
  return Math.min(...required, cls ? building.fewestArgumentsTo(cls) : Infinity);
}

export function usesArguments(fn: ts.Node): ts.Node | undefined {
  return findFirst(fn, (node) => ts.isIdentifier(node) && node.text === 'arguments' && thisOwnerOf(node) === fn);
}

/** A spread that hides where the new arguments go. */
export function spreadBefore(call: ts.CallExpression | ts.NewExpression, index: number): ts.Node | undefined {
  return argumentsOf(call).slice(0, index).find(ts.isSpreadElement);
}

/** Where code could tell an instance of a thin subclass from one of the class. */
function subclassShowsAt(survey: Survey, cls: ClassInfo, keepsSignature: boolean): ts.Node | undefined {
  const getsSubclass = !keepsSignature && survey.building.of(cls).entries.some(({ form }) => form === 'subclass');
  return getsSubclass
    ? survey.instances
        .classifiedAt(cls)
        .find((it) => !isComparedWithOther(survey, cls, it) && !isTestedForOtherName(cls, it))
    : undefined;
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
  const { elsewhere, unreadable, publishedBy, news, indirectNews, arityRead } = survey.building.of(cls);
  const unseenBuilder =
    elsewhere ?? survey.instances.remadeAt(cls, 'rebuilt') ?? subclassShowsAt(survey, cls, keepsSignature);
  if (unseenBuilder) return unclearImportAt(unseenBuilder, name) ?? because('built-elsewhere', unseenBuilder, name);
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
    const calls = [...news, ...indirectNews, ...superCallsTo(cls)];
    const open =
      parameters.find(({ dotDotDotToken }) => dotDotDotToken) ??
      (ctor && signaturesOf(ctor).length > 1 ? ctor : undefined) ??
      (!ctor && cls.foreignBase ? cls.foreignBase : undefined);
    const extra = calls.find((call) => argumentsOf(call).length > parameters.length || spreadBefore(call, Infinity));
    return open ? because('unusual-constructor', open, name) : extra && because('unusual-call', extra, name);
  }

  if (arityRead) return because('unusual-constructor', arityRead, name);
  if (unreadable) {
    const line = unreadable.text.slice(0, Math.max(0, unreadable.text.indexOf(name))).split('\n').length;
    return because('unreadable-file', `${project.relative(unreadable.path)}:${line}`, name);
  }
  const ignored = news.find((call) => !project.isEditable(call.getSourceFile()));
  if (ignored) return because('ignored-caller', ignored, name);
  const calls = [...news, ...superCallsTo(cls)];
  const spread = firstOf(calls, (call) => spreadBefore(call, insertionIndexOf(survey, effectiveConstructor(cls))));
  return spread && because('unusual-call', spread, name);
}
