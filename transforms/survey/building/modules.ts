// Finds every module in which a framework builds a class. A mention of the class that is not understood may be one more:
//
//   export const Auth = () => applyDecorators(UseGuards(AuthGuard));   // built in the module of each class that has @Auth()
//   imports: [LibraryModule.forRoot({ guards: [AuthGuard] })]          // built somewhere
import { ts } from '../../compiler';
import type { Module, ProviderLists } from '../../containers/providers';
import {
  accessOn,
  callOf,
  isFunction,
  isFunctionValue,
  type Access,
  type Invocation,
  isObjectMember,
  nameOf,
  receiverOfArgument,
  wrapped,
} from '../../syntax/nodes';
import { isInType, isShortCircuit, scopeOf } from '../../syntax/scopes';
import { entryOf, isDefined, unique } from '../../util/collections';
import type { Survey } from '..';
import { familyOf, type ClassInfo } from '../symbols/classes';
import { holderOf } from '../symbols/values';
import { moduleGraphOf, type ModuleGraph } from './module-graph';

/** The classes in whose modules a mention has the class built. Nothing if it may be built anywhere. */
type Hosts = ClassInfo[] | undefined;

/** Members of an array that hand none of its elements on. */
const LEAVES_LIST_ALONE = ['push', 'unshift', 'length', 'includes'];

/** The modules that build a class, or nothing if it may also be built in one that we could not find. */
export function modulesBuilding(survey: Survey, cls: ClassInfo): Module[] | undefined {
  const locator = survey.building.of(cls).container?.locator;
  const graph = locator && moduleGraphOf(survey, locator);
  if (!graph) return undefined;
  const found: Module[] = [];
  const classes = new Set([cls]);
  for (const member of classes) {
    const [own, hosts] = [modulesListing(survey, graph, member), hostsOf(survey, graph, member)];
    const isBuilt = survey.building.of(member).container !== undefined;
    if (!own || !hosts || (member !== cls && isBuilt && own.length + hosts.length === 0)) return undefined;
    found.push(...own);
    for (const host of hosts) classes.add(host);
  }
  return unique(found);
}

/** The first mention of a class that may provide it in a list that we could not read. */
export function unreadMentionOf(survey: Survey, graph: ModuleGraph, cls: ClassInfo): ts.Node | undefined {
  const isInList = (use: ts.Node): boolean =>
    ts.isArrayLiteralExpression(wrapped(use).parent) && !survey.project.inTest(use);
  return mentionsOf(survey, cls).find((use) => isInList(use) && !new Mentions(survey, graph.lists).hostsAt(use));
}

function modulesListing({ building, project }: Survey, graph: ModuleGraph, cls: ClassInfo): Module[] | undefined {
  // A module's own class is built in that module.
  const own = graph.optionsOf(cls.node, graph.lists.moduleDecorator);
  if (own) return [own];
  const registrations = building.of(cls).container?.registrations ?? [];
  const modules = registrations.filter(({ by }) => by === 'list').map(({ module }) => module);
  // A class that only tests list is built by the program in some other way.
  const isOnlyInTests =
    modules.length > 0 && registrations.every(({ node }) => project.inTest(node)) && !project.isTest(cls.file);
  return modules.every(isDefined) && !isOnlyInTests ? modules : undefined;
}

function hostsOf(survey: Survey, graph: ModuleGraph, cls: ClassInfo): Hosts {
  if (graph.optionsOf(cls.node, graph.lists.moduleDecorator)) return [];
  return allHosts(mentionsOf(survey, cls).map((use) => new Mentions(survey, graph.lists).hostsAt(use)));
}

function mentionsOf({ references }: Survey, cls: ClassInfo): ts.Node[] {
  return references.to(cls.node).filter((use) => !isInType(use));
}

function allHosts(each: readonly Hosts[]): Hosts {
  return each.every(isDefined) ? each.flat() : undefined;
}

/** Follows a value that is the class, or holds it, outwards. */
class Mentions {
  private readonly seen = new Set<ts.Node>();

  constructor(
    private readonly survey: Survey,
    private readonly lists: ProviderLists,
  ) {}

  hostsAt(use: ts.Node): Hosts {
    const node = wrapped(use);
    const { parent } = node;
    if (this.seen.has(node)) return [];
    this.seen.add(node);

    const call = receiverOfArgument(node)?.call;
    const access = accessOn(node);
    if (call) return this.asArgument(call);
    if (access) return this.withMember(node, access);
    if (ts.isDecorator(parent)) return hostRound(this.survey, parent);
    if (isObjectMember(parent) && !ts.isSpreadAssignment(parent)) return this.asProperty(parent);
    if (ts.isSpreadAssignment(parent)) return this.hostsAt(parent.parent);
    if (passesValueOn(parent)) return this.hostsAt(parent);
    if (ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isExportAssignment(parent))
      return ts.isExportAssignment(parent) || !isBindingPattern(parent.name) ? this.throughUsesOf(parent) : undefined;
    const fn = ts.isReturnStatement(parent) || ts.isArrowFunction(parent) ? scopeOf(node) : undefined;
    if (fn && isFunction(fn))
      return holderOf(fn) === fn && isFunctionValue(fn) ? this.hostsAt(fn) : this.throughUsesOf(holderOf(fn));
    return ts.isNewExpression(parent) || ts.isExpressionWithTypeArguments(parent) || isComparison(parent)
      ? []
      : undefined;
  }

  private throughUsesOf(declaration: ts.Node): Hosts {
    const uses = this.survey.references.to(declaration).filter((use) => !isInType(use));
    return allHosts(uses.map((use) => this.hostsAt(callOf(use) ?? use)));
  }

  private asArgument(call: Invocation): Hosts {
    const name = nameOf(call.expression);
    const role = entryOf(this.lists.calls, name);
    if (role === 'hosts') return hostRound(this.survey, call);
    if (role === 'enhances' || role === 'passes-on' || name === 'forwardRef' || name === 'concat')
      return this.hostsAt(call);
    if (role || this.survey.lookupAt.has(call)) return [];
    return ts.isDecorator(call.parent) ? hostRound(this.survey, call) : undefined;
  }

  /** A list of providers has been read, and is among the class's registrations. */
  private asProperty(property: ts.ObjectLiteralElementLike): Hosts {
    const { property: providers, closedProperties, namingProperties } = this.lists;
    const isAccountedFor = [providers, ...closedProperties, ...namingProperties].includes(nameOf(property) ?? '');
    return isAccountedFor ? [] : this.hostsAt(property.parent);
  }

  private withMember(object: ts.Node, access: Access): Hosts {
    const isClass = this.survey.classes.at(this.survey.origins.byName(object)) !== undefined;
    if (isClass || LEAVES_LIST_ALONE.includes(nameOf(access) ?? '')) return [];
    return nameOf(access) === 'concat' ? this.hostsAt(callOf(access) ?? access) : undefined;
  }
}

function passesValueOn(node: ts.Node): boolean {
  return (
    ts.isArrayLiteralExpression(node) ||
    ts.isSpreadElement(node) ||
    ts.isConditionalExpression(node) ||
    isShortCircuit(node)
  );
}

function isBindingPattern(name: ts.Node): boolean {
  return ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name);
}

function isComparison(node: ts.Node): boolean {
  return ts.isBinaryExpression(node) && /^(instanceof|[!=]==?)$/.test(node.operatorToken.getText());
}

/** A subclass inherits what its parent's decorators say. */
function hostRound({ classes }: Survey, node: ts.Node): Hosts {
  const host = classes.at(ts.findAncestor(node, ts.isClassLike));
  return host && familyOf(host);
}
