// Registers the function behind each factory parameter that a container fills in: one token for a service, for the whole project.
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { servicesPropertyOf } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { code, piecesOf, propertyKey, type Code } from '../../syntax/code';
import { chainOf, isJavaScript } from '../../syntax/nodes';
import { statementOf } from '../../syntax/scopes';
import { groupBy, isDefined, memo, pushTo, unique } from '../../util/collections';
import type { Need, Restrictions } from '../model';
import type { Requests } from '../requests';
import { factoryCode, fillHoles } from '../requests/factory-code';
import { landmarkOf, type Addition } from './additions';
import type { Entry } from './blocks';
import { serviceOf, type FactoryKey, type FactoryKeys } from './factory-keys';
import { FactoryPlaces, type User, type Writing } from './factory-places';
import type { Placer } from './placer';
import { shareFunction } from './shared-function';
import { isInJavaScript } from './spots';

/** One token, the classes that take it, and the places that register it. */
interface Factory {
  key: FactoryKey;
  users: User[];
  writings: Writing[];
}

// Fewer lines than this are easier to read twice than behind a call.
const MIN_FACTORIES_FOR_FUNCTION = 3;

export class FactoryRegistrations {
  private readonly byService = new Map<string, Factory[]>();
  private readonly places: FactoryPlaces;

  constructor(
    private readonly survey: Survey,
    private readonly requests: Requests,
    private readonly restrictions: Restrictions,
    private readonly placer: Placer,
    private readonly keys: FactoryKeys,
  ) {
    this.places = new FactoryPlaces(survey, placer);
  }

  /** The token for a need of these classes, which share `owner`'s constructor. `given` is the key that it must have. */
  keyFor(
    need: Need,
    owner: ClassInfo,
    classes: readonly ClassInfo[],
    build: ContainerBuild,
    given?: FactoryKey,
  ): FactoryKey | undefined {
    const user = { need, owner, classes, build };
    const service = `${build.locator.name} ${serviceOf(this.requests, need)}`;
    for (const factory of (this.byService.get(service) ?? []).filter(({ key }) => !given || key === given)) {
      const writings = this.places.alsoServing(factory.users, factory.writings, user);
      if (!writings) continue;
      factory.users.push(user);
      factory.writings = writings;
      return factory.key;
    }
    // Only where one token can't be registered for all without being registered twice does a service get a second.
    const writings = this.places.serving(user);
    if (!writings) return undefined;
    const key = given ?? this.keys.create(need, owner, build.locator, build.parameters !== undefined);
    pushTo(this.byService, service, { key, users: [user], writings });
    return key;
  }

  /** The statements for the bootstrap's blocks, and whatever else the factories take. */
  write(): { entries: Entry[]; additions: Addition[] } {
    const ids = new Map<unknown, number>();
    const idOf = memo((list: unknown) => ids.set(list, ids.size).size);
    const listOf = ({ anchor, at }: Writing): unknown => (anchor && statementOf(anchor.node)?.parent) ?? landmarkOf(at);
    const factories = [...this.byService.values()].flat();
    const groups = groupBy(factories, ({ writings }) =>
      writings.map((it) => `${idOf(listOf(it))} ${!it.passed}`).join(),
    );
    const written = [...groups.values()].flatMap((group) => this.inOneFunction(group) ?? this.inPlace(group));
    return {
      entries: written.filter((it) => 'spot' in it),
      additions: written.filter((it) => 'kind' in it),
    };
  }

  private inPlace(factories: readonly Factory[]): (Entry | Addition)[] {
    return factories.flatMap((factory) =>
      factory.writings.map(
        (writing) => this.inTable(factory, writing) ?? entryOf(factory, writing, this.statementOf(factory, writing)),
      ),
    );
  }

  /** These factories are all registered in the same lists. One call in each does, if they follow the same registration there. */
  private inOneFunction(factories: readonly Factory[]): (Entry | Addition)[] | undefined {
    const [first] = factories;
    const places = first.writings;
    const isAtSamePlaces = ({ writings }: Factory): boolean =>
      writings.every(
        (it, index) => landmarkOf(it.at) === landmarkOf(places[index].at) && it.mayRepeat === places[index].mayRepeat,
      );
    const mayMove = ({ users }: Factory): boolean => !this.restrictions.wireBeside.has(users[0].owner);
    const sharing = factories.filter((it) => isAtSamePlaces(it) && mayMove(it) && !this.inTable(it, places[0]));
    if (places.length < 2 || sharing.length < MIN_FACTORIES_FOR_FUNCTION) return undefined;

    const named = sharing.flatMap(({ key, users }) => [...key.code, ...users[0].need.request.call]);
    const shared = shareFunction(this.survey, this.placer.newFiles, places, named);
    if (!shared) return undefined;
    const { path, name, head, inside, calls } = shared;
    const body = sharing.map((factory): Addition => {
      const { owner } = factory.users[0];
      return {
        kind: 'in-function',
        path,
        name,
        head,
        owner,
        registrations: 1,
        code: this.statementOf(factory, inside),
      };
    });
    return [
      ...body,
      ...places.map((place, index) => ({ ...entryOf(sharing[0], place, calls[index]), registrations: 0 })),
      ...this.inPlace(factories.filter((it) => !sharing.includes(it))),
    ];
  }

  private functionOf({ users: [{ need }] }: Factory, { at, passed, followsResolver }: Writing): Code {
    const { lookup } = need.request;
    const written = factoryCode(this.survey, need.request, !isInJavaScript(at), true);
    if (followsResolver || !passed || piecesOf(written, 'hole').length === 0) return written;
    const services = lookup.isOnArgument ? [`.${servicesPropertyOf(lookup.container.locator)}`] : [];
    return fillHoles(written, () => [...passed.code, ...services]);
  }

  private statementOf(factory: Factory, writing: Writing): Code {
    const { registrar, mayRepeat } = writing;
    const options = { mayRepeat, isCalled: factory.users[0].need.mode === 'plain' };
    return registrar.write(registrar.on.code, factory.key.code, this.functionOf(factory, writing), options);
  }

  /** One more entry, where the anchor registers a table that is written out in its call. */
  private inTable(factory: Factory, writing: Writing): Addition | undefined {
    const { anchor, followsResolver } = writing;
    const writeEntry = anchor?.container.locator.library?.adapter.write.functionEntry;
    if (!anchor || !writeEntry || followsResolver || anchor.wrapper || !ts.isCallExpression(anchor.node))
      return undefined;
    const list = anchor.node.arguments.at(0);
    if (!list || !ts.isObjectLiteralExpression(list)) return undefined;
    // The container's type is inferred from a table that makes it, and so can't be named inside it.
    if (ts.isVariableDeclaration(chainOf(anchor.node).parent) && !isJavaScript(list)) return undefined;
    const entry = code`${propertyKey(factory.key.name)}: ${writeEntry(this.functionOf(factory, writing))}`;
    return { kind: 'element', list, code: entry, owner: factory.users[0].owner, registrations: 1 };
  }
}

function entryOf({ key, users }: Factory, writing: Writing, text: Code): Entry {
  return {
    spot: writing,
    owner: users[0].owner,
    code: text,
    registrations: 1,
    repeats: unique([writing.registrar.on.node, writing.passed?.node].filter(isDefined)),
    follows: key.declaredAfter,
  };
}
