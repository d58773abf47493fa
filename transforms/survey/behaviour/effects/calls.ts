// What a call or a `new` does. It is harmless only if we can read all that it may run, or the table vouches for it.
import { isBuiltin } from 'node:module';
import { ts } from '../../../compiler';
import { objectOf } from '../../../syntax/declarations';
import {
  argumentsOf,
  decoratorsOf,
  isFunction,
  isFunctionValue,
  isNullish,
  isSuper,
  isThis,
  nameOf,
  rootOf,
  stringOf,
  unwrap,
  type FunctionNode,
  type Invocation,
} from '../../../syntax/nodes';
import { scopeOf } from '../../../syntax/scopes';
import { unique } from '../../../util/collections';
import { familyOf, foreignBaseOf } from '../../symbols/classes';
import { GLOBAL, isExternal, nodeOf, type Origin } from '../../symbols/origins';
import { harmlessCallOf, type HarmlessCall } from './harmless-calls';
import { DESCRIBING, FILLING, ONLY_OF_PRIMITIVES, PUBLISHING, READING, VISITING } from './methods';
import { isOfLoadingModule, readContents, readDeeply } from './names';
import { isPrimitiveValue, isTypedAsCollection } from './primitives';
import type { Reading } from './reading';

export function readInvocation(reading: Reading, call: Invocation): void {
  const callee = unwrap(call.expression);
  const row = reading.known.of(call);
  if (row) readHarmless(reading, call, row);
  else if (ts.isNewExpression(call)) readNew(reading, call);
  else if (isFunctionValue(callee)) reading.runInPlace(callee);
  else if (nameOf(callee) === 'require') readRequire(reading, call);
  else if (!isSuper(callee)) readCall(reading, call);

  // A method's name is not read as a property, but a variable that holds a function is read.
  if (!row) reading.visit(objectOf(callee) ?? callee);
  if (ts.isElementAccessExpression(callee)) reading.visit(callee.argumentExpression);
  for (const argument of argumentsOf(call)) reading.visit(argument);
}

function readNew(reading: Reading, creation: ts.NewExpression): void {
  const { classes, origins } = reading.symbols;
  const cls = classes.at(origins.of(creation.expression));
  if (cls) reading.work.builds.push(cls);
  else reading.note('unknown', creation);
}

/** A module that a function loads runs when that function first does. */
function readRequire(reading: Reading, call: ts.CallExpression): void {
  if (!ts.isSourceFile(scopeOf(call)) && !isBuiltin(stringOf(call.arguments[0]) ?? '')) reading.note('unknown', call);
}

function readHarmless(reading: Reading, call: Invocation, row: HarmlessCall): void {
  const [first, ...others] = argumentsOf(call);
  if (row.environment && reading.changing.environment(row.environment)) reading.note('read', call);
  if (!first || row.uses === 'keeps') return;
  if (row.uses === 'parses') {
    if (!isWellFormed(reading, first, row)) reading.note('unknown', call);
    for (const argument of others) readArgument(reading, argument, call);
  } else if (row.uses === 'changes-first') {
    if (!reading.ownership.isOwn(first, reading.frame) && !isOfLoadingModule(reading, first))
      reading.note('unknown', call);
    for (const argument of others) readContents(reading, argument, call);
  } else if (row.uses === 'reads') {
    for (const argument of argumentsOf(call)) readArgument(reading, argument, call);
  } else {
    for (const argument of argumentsOf(call)) {
      if (isFunctionValue(argument)) reading.runInPlace(argument);
      else readDeeply(reading, argument, call);
    }
  }
}

function isWellFormed({ symbols, frame }: Reading, argument: ts.Node, { parse }: HarmlessCall): boolean {
  // A module that throws while it loads does so whenever it loads.
  if (frame.loading) return true;
  const value = nodeOf(symbols.values.constant(argument));
  if (value && ts.isRegularExpressionLiteral(value)) return true;
  if (!value || !(ts.isStringLiteralLike(value) || ts.isNumericLiteral(value))) return false;
  try {
    parse?.(value.text);
    return true;
  } catch {
    return false;
  }
}

/** An argument that is run if it is a function, and gone through if it is not. */
function readArgument(reading: Reading, argument: ts.Node, call: Invocation): void {
  const ends = reading.symbols.values.trace(argument).ends.map(nodeOf);
  if (ends.some((it) => it && isFunction(it))) runCallback(reading, argument, call);
  else readContents(reading, argument, call);
}

function runCallback(reading: Reading, callback: ts.Node, call: Invocation): void {
  const inner = unwrap(callback);
  if (isFunctionValue(inner)) return reading.runInPlace(inner);
  const isBoundToThis = ts.isCallExpression(inner) && inner.arguments.some(isThis);
  for (const end of reading.symbols.values.trace(inner).ends) {
    if (isReadable(end))
      reading.work.calls.push({ fn: end, building: isBoundToThis ? reading.frame.building : undefined });
    else if (!isExternal(end) || !isHarmlessWithAnything(harmlessCallOf(end))) reading.note('unknown', call);
  }
}

function isHarmlessWithAnything(row: HarmlessCall | undefined): boolean {
  return row !== undefined && (row.uses === 'keeps' || row.uses === 'reads-deeply');
}

/** A function whose body is what runs. A decorator may put anything in its place. */
function isReadable(origin: Origin): origin is FunctionNode {
  return !isExternal(origin) && isFunction(origin) && origin.body !== undefined && decoratorsOf(origin).length === 0;
}

function readCall(reading: Reading, call: ts.CallExpression): void {
  const { symbols, known } = reading;
  const callee = unwrap(call.expression);
  const [name, object] = [nameOf(callee) ?? '', objectOf(callee)];
  const external = known.externalAt(callee);
  if (external?.module === GLOBAL && external.path[0] === 'console' && name !== 'bind')
    return reading.note('visible', call);
  if (symbols.values.calleesOf(call).length > 0) return readProjectCall(reading, call, object);
  if (object && readBuiltInMethod(reading, call, object, name)) return;
  const isSeen = object !== undefined && PUBLISHING.has(name) && !isOfLoadingModule(reading, rootOf(callee));
  reading.note(isSeen ? 'visible' : 'unknown', call);
}

function readProjectCall(reading: Reading, call: ts.CallExpression, object: ts.Node | undefined): void {
  const { symbols, ownership, frame, work } = reading;
  const { values, origins, classes } = symbols;
  const building = object && ownership.classOf(object, frame);
  const callees = values.calleesOf(call);
  const name = nameOf(call.expression) ?? '';
  const receivers = building ? [building] : callees.flatMap(({ parent }) => classes.at(parent) ?? []);
  const overrides =
    object && !isSuper(object)
      ? receivers.flatMap(familyOf).flatMap(({ node }) => origins.instanceMember(node, name) ?? [])
      : [];
  const functions = unique([...callees, ...overrides.filter(isFunction).filter(({ body }) => body)]);
  work.calls.push(...functions.map((fn) => ({ fn, building })));

  // Anything may stand behind an interface, and an abstract method is answered by the subclasses.
  const isAbstract = (end: Origin): boolean => !isExternal(end) && ts.isMethodDeclaration(end) && !end.body;
  const isEmpty = (end: Origin): boolean => !isExternal(end) && isNullish(end);
  const { ends } = values.trace(call.expression);
  const isRead = ends.every((end) => isReadable(end) || isAbstract(end) || isEmpty(end)) && functions.every(isReadable);
  const isThroughInterface = !building && ts.isTypeElement(nodeOf(origins.of(call.expression)) ?? call);
  if (!isRead || isThroughInterface) reading.note(PUBLISHING.has(name) ? 'visible' : 'unknown', call);
}

/** Returns false if it is no method that we know. */
function readBuiltInMethod(reading: Reading, call: ts.CallExpression, object: ts.Node, name: string): boolean {
  const { symbols, ownership, changing, known, frame } = reading;
  const [first] = call.arguments;
  const runCallbacks = (): true => {
    const isReplacer = (it: ts.Node): boolean => name.startsWith('replace') && isFunctionValue(it);
    const callbacks =
      VISITING.has(name) || name === 'subscribe' ? call.arguments.slice(0, 1) : call.arguments.filter(isReplacer);
    for (const callback of callbacks) runCallback(reading, callback, call);
    if (name === 'concat') for (const list of call.arguments) readContents(reading, list, call);
    return true;
  };

  if (name === 'bind') return bindsFunction(reading, object, first);
  if (ONLY_OF_PRIMITIVES.has(name)) return true;
  if (DESCRIBING.has(name))
    return call.arguments.every((it) => ts.isCallExpression(it) && known.of(it)?.package === 'rxjs');
  if (READING.has(name) || FILLING.has(name)) {
    if (ownership.isOwnBuiltIn(object, frame) || inheritsBuiltIn(reading, object)) return runCallbacks();
  }
  if (name === 'test' && isStatelessPattern(nodeOf(symbols.values.constant(object)))) return true;
  if (isPrimitiveValue(symbols, object) || isTextMethod(name, call)) return runCallbacks();
  if (!READING.has(name)) return false;
  if (changing.isStillCollection(object)) return runCallbacks();
  if (!isTypedAsCollection(symbols, object)) return false;
  reading.note('read', call);
  return runCallbacks();
}

/** `save.bind(this)`, and not `socket.bind(port)`. */
function bindsFunction({ symbols }: Reading, object: ts.Node, receiver: ts.Node | undefined): boolean {
  if (receiver && (isThis(receiver) || isNullish(receiver))) return true;
  if (receiver && objectOf(object)?.getText() === unwrap(receiver).getText()) return true;
  return symbols.values.trace(object).ends.some((end) => !isExternal(end) && isFunction(end));
}

/** `this.on(...)` in a class that extends an emitter. */
function inheritsBuiltIn({ ownership, known, frame }: Reading, object: ts.Node): boolean {
  const cls = ownership.classOf(object, frame);
  const base = cls && foreignBaseOf(cls);
  return base !== undefined && known.isInertBase(base);
}

/** With the flag `g` or `y`, a pattern remembers where it stopped. */
function isStatelessPattern(value: ts.Node | undefined): boolean {
  return (
    value !== undefined && ts.isRegularExpressionLiteral(value) && !/[gy]\w*$/.test(value.text.replace(/^.*\//, ''))
  );
}

/** Where no type says so, the arguments do: a router's `replace` takes no pattern, and a stream's `split` no text. */
function isTextMethod(name: string, { arguments: [first] }: ts.CallExpression): boolean {
  if (!first) return false;
  const isPattern = ts.isRegularExpressionLiteral(first);
  return name === 'split'
    ? isPattern || stringOf(first) !== undefined
    : isPattern && /^(replace|replaceAll|match)$/.test(name);
}
