// The places in a project that make a new object from an old one's class or prototype.
import { ts } from '../../compiler';
import { objectOf } from '../../syntax/declarations';
import { accessOn, callOf, isAccess, isThis, nameOf, receiverOfArgument, unwrap, wrapped } from '../../syntax/nodes';
import { followValue } from '../building/class-flow';
import type { ClassUses } from '../building/class-step';
import type { Symbols } from '../symbols';
import { typeAt } from '../symbols/types';

export interface Remake {
  at: ts.Node;
  /** Its type does not say what it is given. */
  takesAnything: boolean;
}

export interface Reflection {
  /** `new original.constructor()` */
  rebuilds: Remake[];
  /** `Object.create(Object.getPrototypeOf(original))` */
  copies: Remake[];
  /** `thing.constructor.name` */
  namings: Remake[];
  makesProxies: boolean;
}

const OPEN_TYPES = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter | ts.TypeFlags.NonPrimitive;

export function findReflection(symbols: Symbols): Reflection {
  const { index, project } = symbols;
  const remake = (at: ts.Node, original: ts.Node): Remake => ({
    at,
    takesAnything: !isThis(original) && !project.inTest(at) && (typeAt(symbols, original).flags & OPEN_TYPES) !== 0,
  });
  const classReads = index.usesOf('constructor').filter((use) => isAccess(use) || ts.isBindingElement(use));
  const prototypeReads = index.usesOf('getPrototypeOf').flatMap((use) => callOf(use) ?? []);
  const isCopiedFrom = (read: ts.Node): boolean =>
    followValue(symbols, read).escapes.some((it) => /^(create|setPrototypeOf)$/.test(calleeGiven(it)));
  return {
    rebuilds: classReads.flatMap((read) => {
      const uses = followValue(symbols, read);
      const found = rebuildAmong(uses) && remake(read, objectOf(read) ?? read);
      return found ? { ...found, takesAnything: found.takesAnything && isSurelyBuilt(uses) } : [];
    }),
    copies: prototypeReads.filter(isCopiedFrom).map((call) => remake(call, call.arguments[0] ?? call)),
    namings: index
      .usesOf('constructor')
      .filter(isAccess)
      .filter((read) => nameOf(accessOn(read)) === 'name')
      .map((read) => remake(read.parent, unwrap(read.expression))),
    makesProxies: index.usesOf('Proxy').some((use) => ts.isNewExpression(use.parent) && !project.inTest(use)),
  };
}

/** Functions that are given a class or a prototype only to list or describe it. */
const DESCRIBERS = /^(getOwnProperty\w+|ownKeys|getPrototypeOf|defineProperty|\w*Metadata\w*|entries|values)$/;

/** A use that we can't follow, and that does more than read a member. */
function isHandedOn(escape: ts.Node): boolean {
  return !accessOn(escape) && !DESCRIBERS.test(calleeGiven(escape));
}

/** Decorators hand `target.constructor` to libraries all the time, and build nothing. */
function isSurelyBuilt({ indirectNews, escapes }: ClassUses): boolean {
  return indirectNews.length > 0 || escapes.some((it) => calleeGiven(it) === 'construct');
}

/** Where the class that was read from an instance may be called again. */
export function rebuildAmong({ indirectNews, escapes }: ClassUses): ts.Node | undefined {
  return (
    indirectNews.at(0) ?? escapes.find((it) => isHandedOn(it) || /^(call|apply|bind)$/.test(nameOf(accessOn(it)) ?? ''))
  );
}

/** Whether the prototype that was read from an instance may become another object's. */
export function becomesParent(read: ts.Node, { escapes }: ClassUses): boolean {
  return escapes.some(isHandedOn) || nameOf(wrapped(read).parent) === '__proto__';
}

function calleeGiven(argument: ts.Node): string {
  return nameOf(receiverOfArgument(argument)?.call.expression) ?? '';
}
