import { ts } from '../../compiler';
import {
  accessOn,
  callOf,
  calleeOfDecorator,
  decoratorsOf,
  findFirst,
  isAccess,
  isSuper,
  isThis,
  nameOf,
  receiverOfArgument,
  wrapped,
  writeTo,
} from '../../syntax/nodes';
import { memberOf, usesOfThis } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { familyOf, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { isRepeatable } from '../requests/repeatable';

/** What it takes for a method to be sure of its `this`. */
export interface Binding {
  /** A use that no binding can mend. */
  obstacle?: ts.Node;
  inConstructor: string[];
  wherePassed: ts.Node[];
  /** Field initialisers that pass the method on, and so must run after it is bound. */
  passingFields: ts.Node[];
}

const NONE: Binding = { inConstructor: [], wherePassed: [], passingFields: [] };
const KEEPS_IDENTITY =
  /listener|^(on|off|once|add|delete|has|includes|indexOf|(un)?subscribe|remove\w*|unregister\w*)$/i;

/** Looks at every way in which a method that is about to use `this` is reached. */
export function bindingFor(
  survey: Survey,
  cls: ClassInfo,
  method: ts.MethodDeclaration,
  sparesCallers: boolean,
): Binding {
  const { methods, building, project } = survey;
  const name = nameOf(method);
  if (name === undefined) return { ...NONE, obstacle: methods.detachedUses(cls, '')[0]?.node };
  const family = familyOf(cls);
  const borrowed = family
    .flatMap((it) => building.of(it).prototypes)
    .find((use) => {
      const access = accessOn(use);
      return (
        !access ||
        nameOf(access) === undefined ||
        (nameOf(access) === name && !writeTo(access) && !isCalledOnInstance(access, cls))
      );
    });
  const usedThis = usesOfThis(method).some(isThis);
  const obstacle =
    borrowed ??
    method.parameters.find((it) => nameOf(it) === 'this' && it.type?.getText() !== cls.name) ??
    (usedThis ? undefined : takingDecorator(survey, method));
  if (obstacle) return { ...NONE, obstacle };

  // `super.method()` needed no instance either, so its callers may have been passed on freely.
  const callers = family
    .flatMap(({ node }) => node.members)
    .filter(
      (it) =>
        ts.isMethodDeclaration(it) &&
        usesOfThis(it).every((use) => isSuper(use)) &&
        usesOfThis(it).some((use) => nameOf(accessOn(use)) === name),
    );
  const names = [...new Set([name, ...callers.flatMap((it) => nameOf(it) ?? [])])].filter(
    (it) => !isBoundAlready(survey, cls, it),
  );
  const uses = names.flatMap((it) => methods.detachedUses(cls, it).map((use) => ({ ...use, name: it })));
  if (usedThis) return { ...NONE, obstacle: uses.find(({ isSure }) => isSure)?.node };
  if (uses.length === 0) return NONE;

  const isCompared = names.some((it) =>
    methods.of(cls, it).some(({ node }) => ts.isBinaryExpression(wrapped(node).parent) && !writeTo(node)),
  );
  const canBindThere = ({ node, isSure }: (typeof uses)[number]): boolean =>
    isSure &&
    isAccess(node) &&
    !accessOn(node) &&
    !isSuper(node.expression) &&
    !ts.isOptionalChain(node) &&
    isRepeatable(survey, node.expression) &&
    !findFirst(node, ts.isCallExpression) &&
    (sparesCallers ? node.getSourceFile() === cls.file : project.isEditable(node.getSourceFile())) &&
    !KEEPS_IDENTITY.test(nameOf(receiverOfArgument(node)?.call.expression) ?? '');
  if (!isCompared && uses.every(canBindThere)) return { ...NONE, wherePassed: uses.map(({ node }) => node) };

  const holders = uses
    .flatMap(({ node }) => memberOf(node) ?? [])
    .filter((member) => ts.isPropertyDeclaration(member) || ts.isConstructorDeclaration(member));
  const inParent = holders.find((member) =>
    lineageOf(cls)
      .slice(1)
      .some(({ node }) => node === member.parent),
  );
  return {
    obstacle:
      inParent ??
      uses.find(({ isOffPrototype }) => isOffPrototype)?.node ??
      (name.startsWith('#') ? uses[0].node : undefined),
    inConstructor: [...new Set(uses.map((use) => use.name))],
    wherePassed: [],
    passingFields: holders,
  };
}

/** `Parent.prototype.method.call(this)` inside a subclass. */
function isCalledOnInstance(access: ts.Node, cls: ClassInfo): boolean {
  const [receiver] = callOf(accessOn(access) ?? access)?.arguments ?? [];
  return (
    accessOn(access) !== undefined &&
    receiver !== undefined &&
    isThis(receiver) &&
    familyOf(cls).some(({ node }) => node === memberOf(access)?.parent)
  );
}

function isBoundAlready({ references, origins }: Survey, cls: ClassInfo, name: string): boolean {
  const member = origins.instanceMember(cls.node, name);
  const isInLineage = (node: ts.Node): boolean => lineageOf(cls).some(({ ctor }) => ctor && ctor === memberOf(node));
  const bindsAll = lineageOf(cls).some(({ ctor }) => ctor && /\b(auto[bB]ind|bindAll)\(this\b/.test(ctor.getText()));
  const isDecorated = member !== undefined && decoratorsOf(member).some((it) => /bind|bound/i.test(it.getText()));
  return (
    bindsAll ||
    isDecorated ||
    references.writesNamed(name).some((use) => isInLineage(use) && /\.bind\(this\)$/.test(writeTo(use)!.getText()))
  );
}

/** A decorator of the project's that keeps the bare function, as a table of routes does. */
function takingDecorator({ origins, project }: Survey, method: ts.MethodDeclaration): ts.Node | undefined {
  return decoratorsOf(method).find((decorator) => {
    const declaration = nodeOf(origins.of(calleeOfDecorator(decorator)));
    const text = declaration && project.owns(declaration) ? declaration.getText() : '';
    return /\.value\b|\btarget\[/.test(text) && !/\.(apply|call|bind)\(\s*this\b/.test(text);
  });
}
