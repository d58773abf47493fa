// Whether a subclass can stand in for a class at an entry, and nothing sees the difference.
//
//   for (const Kind of [Title, Credits]) console.log(Kind.name); // a subclass has another name
import { ts } from '../../compiler';
import {
  accessOn,
  callOf,
  findFirst,
  isAccess,
  isNullish,
  isThis,
  nameOf,
  stringOf,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { scopeOf, usesOfThis } from '../../syntax/scopes';
import { firstOf } from '../../util/collections';
import type { ClassUses } from '../building/class-step';
import type { Symbols } from '../symbols';
import { lineageOf, type ClassInfo } from '../symbols/classes';
import { nodeOf } from '../symbols/origins';
import { constructorOf, superCallOf } from '../symbols/values';
import type { Mention } from './entry';

/** What a subclass has of its own, and does not inherit. */
const OWN_TO_EACH_CLASS = /^(name|prototype|toString|hasOwnProperty)$/;

/** `buildsAll` says that every instance of the class is built through this one mention. */
export function obstacleToSubclass(
  symbols: Symbols,
  { cls, node }: Mention,
  uses: ClassUses,
  buildsAll: boolean,
): ts.Node | undefined {
  // A class expression in a function is another class at every call.
  const makesEveryInstance = buildsAll && ts.isSourceFile(scopeOf(node));
  return (
    cls.node.typeParameters?.find((it) => !it.default) ??
    readsNewTarget(symbols, cls) ??
    uses.operands[0] ??
    uses.statics.find((read) => !isInherited(symbols, cls, read)) ??
    uses.compared.find((it) => !(isInstanceTest(it) ? makesEveryInstance : isComparedWithOther(symbols, cls, it)))
  );
}

function isInherited(symbols: Symbols, cls: ClassInfo, read: ts.Node): boolean {
  if (ts.isObjectBindingPattern(read)) {
    return read.elements.every(
      (it) => !it.dotDotDotToken && isSameOnSubclass(symbols, cls, nameOf(it.propertyName ?? it)),
    );
  }
  return isAccess(read) && !writeTo(read) && isSameOnSubclass(symbols, cls, nameOf(read));
}

/** A static method or getter gets the subclass as `this`, and may write to it, or read its name or a private name. */
function isSameOnSubclass(symbols: Symbols, cls: ClassInfo, name: string | undefined, depth = 0): boolean {
  if (name === undefined || OWN_TO_EACH_CLASS.test(name) || name.startsWith('#') || depth > 3) return false;
  const member = nodeOf(symbols.origins.member(cls.node, name));
  const selves = member && (ts.isMethodDeclaration(member) || ts.isAccessor(member)) ? usesOfThis(member) : [];
  return selves.filter(isThis).every(({ parent }) => {
    return isAccess(parent) && !writeTo(parent) && isSameOnSubclass(symbols, cls, nameOf(parent), depth + 1);
  });
}

function isInstanceTest(use: ts.Node): boolean {
  const { parent } = wrapped(use);
  return ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword;
}

/** `Kind === Other` and `Kind !== undefined` come out the same for a subclass, unless `Other` gets one too. */
export function isComparedWithOther({ classes, origins }: Symbols, cls: ClassInfo, use: ts.Node): boolean {
  const other = comparedWith(wrapped(use));
  const otherClass = other && classes.at(origins.byName(other));
  return other !== undefined && (isNullish(other) || (otherClass !== undefined && otherClass !== cls));
}

/** `thing.constructor.name === 'Circle'` is false for any other class, and for a subclass of that. */
export function isTestedForOtherName(cls: ClassInfo, use: ts.Node): boolean {
  const node = wrapped(use);
  const others = ts.isSwitchStatement(node.parent)
    ? node.parent.caseBlock.clauses.filter(ts.isCaseClause).map(({ expression }) => expression)
    : [comparedWith(node)];
  return nameOf(use) === 'name' && others.every((other) => ![undefined, '', cls.name].includes(stringOf(other)));
}

/** The other side of `a === b` or of `expect(a).toBe(b)`. */
function comparedWith(node: ts.Node): ts.Node | undefined {
  const { parent } = node;
  if (ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText()))
    return parent.left === node ? parent.right : parent.left;
  const matcher = ts.isCallExpression(parent) && nameOf(parent.expression) === 'expect' ? accessOn(parent) : undefined;
  return matcher && /^(toBe|toEqual)$/.test(nameOf(matcher) ?? '') ? callOf(matcher)?.arguments[0] : undefined;
}

/** `new.target` is the subclass. */
function readsNewTarget(symbols: Symbols, cls: ClassInfo): ts.Node | undefined {
  return firstOf(lineageOf(cls), ({ ctor }) =>
    ctor?.getText().includes('new.target')
      ? findFirst(ctor, (it) => ts.isMetaProperty(it) && !isComparedWithOther(symbols, cls, it))
      : undefined,
  );
}

/** A class expression that does nothing but supply its parent's arguments. It is a builder, and has no work of its own. */
export function isThinSubclass(node: ts.Node): boolean {
  const isBare = ts.isClassExpression(node) && !node.name && node.members.length === 1;
  return isBare && superCallOf(node) !== undefined && constructorOf(node)?.body?.statements.length === 1;
}
