import { ts } from '../../compiler';
import { describeCode } from '../../syntax/code';
import {
  accessOn,
  findAll,
  isAccess,
  isJavaScript,
  isPlainAssignment,
  isPrimitive,
  isThis,
  nameOf,
  soleReturnOf,
  unwrap,
  wrapped,
} from '../../syntax/nodes';
import { namesIn, scopeOf, usesOfThis } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { mixedInto } from '../../survey/building/mixins';
import type { Lookup } from '../../survey/locators/facts';
import { effectiveConstructor, instanceFieldsOf, kinOf, type ClassInfo } from '../../survey/symbols/classes';
import { isLocal } from '../../survey/symbols/references';
import { importBindingsOf } from '../../syntax/modules';
import { unique } from '../../util/collections';
import type { Need, Request } from '../model';
import { replacedPart } from '../requests';
import { isSingle } from '../rules/lifetime';
import { camelCase, pascalCase } from './words';

/** The name of the variable, field or getter that receives a value. */
export function holderNameOf(value: ts.Node): string | undefined {
  if (ts.isBindingElement(value)) return nameOf(value);
  const { parent } = ts.isAwaitExpression(wrapped(value).parent) ? wrapped(wrapped(value).parent) : wrapped(value);
  const scope = scopeOf(value);
  if (ts.isGetAccessor(scope) && soleReturnOf(scope) === wrapped(value)) return nameOf(scope);
  if (isPlainAssignment(parent))
    return !isAccess(parent.left) || isThis(parent.left.expression) ? nameOf(parent.left) : undefined;
  return ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent)
    ? nameOf(parent.name)
    : undefined;
}

/** What the service is called by its token, or else by its type. */
export function serviceNameOf({ lookup, type, injection, runtimeArguments }: Request): string {
  const label =
    lookup.token?.cls || lookup.token?.text !== undefined
      ? lookup.token.label
      : lookup.token?.label.replace(/^Symbol(\.for)?/, '').replace(/^.*\./, '');
  const typeName =
    type &&
    describeCode(type)
      .replace(/^Promise<|\[\]| \| \w+|<.*/g, '')
      .match(/^[A-Z]\w+$/)?.[0];
  const prefix =
    runtimeArguments.length > 0 && typeof lookup.key === 'object'
      ? lookup.key.getText().match(/^[`'"](\w+)/)?.[1]
      : undefined;
  const qualifier = describeCode(injection?.name ?? injection?.tag?.[1] ?? []).replace(/^.*\./, '');
  const name = pascalCase(
    label?.replace(/(_TOKEN|_KEY|(?<=[a-z])(Token|Key))$/, (it) =>
      lookup.token?.cls || lookup.token?.text ? it : '',
    ) ??
      typeName ??
      prefix ??
      'service',
  );
  return /\w/.test(qualifier) ? qualified(name, qualifier) : name;
}

/** `PromptHandlerId` and `HandlerService` give `PromptHandlerService`: no word is said twice. */
function qualified(name: string, qualifier: string): string {
  const wordsIn = (text: string): string[] => pascalCase(text).split(/(?=[A-Z][a-z])/);
  const [own, extra] = [wordsIn(name), wordsIn(qualifier.replace(/(?<=[a-z])(Id|Name)$/, ''))];
  return [...extra, ...own.filter((word) => !extra.includes(word))].join('');
}

function verbFor(survey: Survey, { lookup: { kind, token }, presence }: Request): string {
  if (presence ?? kind === 'optional') return 'find';
  if (kind !== 'one') return { all: 'getAll', presence: 'has', release: 'release' }[kind as string]!;
  const isKnown = token && survey.graph.supplyOf(token).unknown?.token !== token;
  return isKnown && !isSingle(survey, token) ? 'create' : 'get';
}

/** Names for a need's parameter, the best first. */
export function candidateNames(
  survey: Survey,
  { request, mode, demands }: Pick<Need, 'request' | 'mode' | 'demands'>,
): string[] {
  const lookups: Lookup[] = [...demands.flatMap((demand) => demand.lookups), request.lookup];
  const holders = lookups.flatMap(({ node }) => holderNameOf(replacedPart(node))?.replace(/^[_#]+/, '') || []);
  const service = serviceNameOf(request);
  if (mode === 'factory') {
    const verb = verbFor(survey, request);
    const isNamed = service !== 'Service' || holders.length === 0;
    return unique(
      [...(isNamed ? [verb === 'getAll' ? plural(service) : service] : []), ...holders]
        .map((name) => withVerb(verb, pascalCase(name)))
        .concat(`resolve${service}`, `${camelCase(service)}Factory`),
    );
  }
  const own = camelCase(request.lookup.kind === 'all' ? plural(service) : service);
  const typeName =
    request.type?.length === 1 && typeof request.type[0] !== 'string' ? camelCase(describeCode(request.type)) : own;
  const [holder = own, ...otherHolders] = holders.filter((name) => name.length > 1);
  return unique([holder, own, typeName, ...otherHolders, nameBesideNamesake(survey, request, demands, own)]);
}

/** A service may be a use case that is named with a verb already, such as `GetSettings`. */
function withVerb(verb: string, name: string): string {
  if (!/^(Get|Create|Find|Make)[A-Z]/.test(name)) return verb + name;
  if (verb === 'create') return name.startsWith('Make') ? `build${name}` : `make${name}`;
  return verb === 'get' || verb === 'find' ? `provide${name}` : verb + name;
}

function plural(name: string): string {
  return name.endsWith('s') ? name : `${name.replace(/(?<=[^aeiou])y$/, 'ie')}s`;
}

/** Where a member has the service's name already, the parameter's says how the two differ. */
function nameBesideNamesake(survey: Survey, { lookup, type }: Request, demands: Need['demands'], own: string): string {
  const fillsNamesake = demands.every(({ node }) => {
    const { parent } = wrapped(node);
    const isField = ts.isPropertyDeclaration(parent) || (isPlainAssignment(parent) && isAccess(parent.left));
    return isField && holderNameOf(node)?.replace(/^_/, '') === own;
  });
  if (fillsNamesake && demands.length > 0) return `initial${pascalCase(own)}`;
  if (lookup.kind === 'all') return `all${pascalCase(own)}`;
  const values = (lookup.token ? survey.graph.providersOf(lookup.token) : []).flatMap(({ value }) => value ?? []);
  const isData = type ? /^(string|number|boolean)\b/.test(describeCode(type)) : values.some(isPrimitive);
  return own + (isData ? 'Value' : own.endsWith('Service') ? 'Instance' : 'Service');
}

/** Every name that a new constructor parameter would hide or clash with. */
export function namesInConstruction(cls: ClassInfo): Set<string> {
  const code = [
    ...instanceFieldsOf(cls).flatMap(({ initializer }) => initializer ?? []),
    ...(cls.ctor ? [cls.ctor] : (effectiveConstructor(cls)?.parameters.map(({ name }) => name) ?? [])),
  ];
  return new Set(code.flatMap((node) => [...namesIn(node)]));
}

/** The same, without the constants that hold a lookup of their own name, which give way to the parameter. */
export function namesOtherThanLookups({ lookupAt }: Survey, cls: ClassInfo): Set<string> {
  const names = namesInConstruction(cls);
  // A bundler renames a parameter that hides one of the module's own names.
  const declared = [...findAll(cls.file, ts.isVariableDeclaration), ...cls.file.statements]
    .filter((it) => !isLocal(it))
    .flatMap((it) => nameOf(it) ?? []);
  for (const name of [...declared, ...importBindingsOf(cls.file).map(({ local }) => local)]) names.add(name);
  for (const { name, initializer, parent } of cls.ctor ? findAll(cls.ctor, ts.isVariableDeclaration) : []) {
    const isInlined =
      parent.flags & ts.NodeFlags.Const &&
      (parent as ts.VariableDeclarationList).declarations.length === 1 &&
      parent.parent.parent === cls.ctor!.body;
    if (isInlined && initializer && lookupAt.get(initializer)?.token?.text === name.getText())
      names.delete(name.getText());
  }
  return names;
}

/** Every member that an instance has or is asked for, in the class, its parents and its subclasses. */
export function memberNamesOf(survey: Survey, cls: ClassInfo): Set<string> {
  const names = [...kinOf(cls), ...mixedInto(survey, cls)].flatMap(({ node }) => [
    ...survey.origins.membersOf(node).instance.keys(),
    ...node.members.flatMap(usesOfThis).flatMap((use) => nameOf(accessOn(use)) ?? []),
  ]);
  return new Set([
    ...names,
    ...survey.instances.namesTestedOn(cls),
    ...Object.getOwnPropertyNames(Object.prototype),
    ...(kinOf(cls).some(({ foreignBase }) => foreignBase) ? COMMON_INHERITED : []),
  ]);
}

/** Whether other code writes a member of this name on instances or the prototype, or reads one that nothing declares. */
export function isUsedFromOutside(
  { references, methods, classes, origins }: Survey,
  cls: ClassInfo,
  name: string,
): boolean {
  const owners = (object: ts.Node): (ClassInfo | undefined)[] =>
    nameOf(object) === 'prototype' && isAccess(object)
      ? [classes.at(origins.byName(object.expression))]
      : methods.classesOf(object, true);
  const undeclaredReads = references.readsNamed(name).filter((use) => isJavaScript(use) && !origins.of(use));
  return [...references.writesNamed(name), ...undeclaredReads].some(
    (use) =>
      isAccess(use) &&
      !isThis(use.expression) &&
      owners(unwrap(use.expression)).some((it) => it && kinOf(cls).includes(it)),
  );
}

/** Members of the platform's and React's base classes that a service is often named after. */
const COMMON_INHERITED = [
  'context',
  'props',
  'state',
  'name',
  'message',
  'domain',
  'id',
  'title',
  'style',
  'options',
  'logger',
  'config',
  'events',
];

/** `_` where the class names its private fields so. */
export function privatePrefixOf({ origins }: Survey, { node }: ClassInfo): string {
  const { instance, assigned } = origins.membersOf(node);
  const isPrivateField = (member: ts.Node): boolean =>
    !ts.isFunctionLike(member) &&
    (isJavaScript(node) ||
      (ts.getCombinedModifierFlags(member as ts.Declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0);
  const fields = [...instance, ...assigned].filter(([, member]) => isPrivateField(member)).map(([name]) => name);
  return fields.filter((name) => name.startsWith('_')).length > fields.length / 2 ? '_' : '';
}
