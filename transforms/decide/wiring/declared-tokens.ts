// Declares each new token of a framework once, where the classes that take it can import it while they load:
//
//   export const WORDS_FACTORY = new InjectionToken<() => Words>('WordsFactory', { providedIn: 'root', factory: ... });
import { ts } from '../../compiler';
import type { Survey } from '../../survey';
import { lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { code, exported, type Code } from '../../syntax/code';
import { namesIn, statementOf } from '../../syntax/scopes';
import { firstOf, isDefined, pushTo } from '../../util/collections';
import { constantCase, freeName } from '../shape/words';
import type { Addition } from './additions';
import { filesNamedIn } from './new-files';
import type { Placer } from './placer';
import type { Provision } from './provision';

/**
 * The best first. `shared` is a new `tokens.ts`. `bare` is that file too, but the token has no value there, and so loads
 * no service: the applications provide it. `service` is the foot of the service's file, and `class` is above the class.
 */
type Place = 'shared' | 'bare' | 'service' | 'class';

export interface DeclaredToken {
  name: string;
  provision: Provision;
  owner: ClassInfo;
  place: Place;
  home: string;
  /** The files that name it, or its provider. */
  users: Set<string>;
  /** Some class finds it in the root injector, and some in a module's list. */
  isInRoot: boolean;
  isListed: boolean;
}

/** A class that takes a token, and the files that would name it. */
export interface Taker {
  owner: ClassInfo;
  files: readonly string[];
  /** The class is built only under applications whose lists we can add to. */
  isUnderApplications: boolean;
}

export class DeclaredTokens {
  private readonly byService = new Map<string, DeclaredToken[]>();

  constructor(
    private readonly survey: Survey,
    private readonly placer: Placer,
  ) {}

  private get all(): DeclaredToken[] {
    return [...this.byService.values()].flat();
  }

  get additions(): Addition[] {
    return this.all.flatMap((token) => declarationsOf(token).map((text, index) => this.additionOf(token, text, index)));
  }

  tokenFor(provision: Provision, taker: Taker): DeclaredToken | undefined {
    // The shared file loads every service that it names, which has upset the order of loading if any class has given way.
    const places: Place[] = this.placer.hasGivenWay
      ? ['service', 'shared', 'bare', 'class']
      : ['shared', 'bare', 'service', 'class'];
    const known = this.byService.get(provision.service)?.find((it) => this.canServe(it, taker));
    const token = known ?? firstOf(places, (place) => this.declare(provision, place, taker));
    if (token && !known) pushTo(this.byService, provision.service, token);
    for (const file of taker.files) token?.users.add(file);
    return token;
  }

  private declare(provision: Provision, place: Place, taker: Taker): DeclaredToken | undefined {
    const { owner } = taker;
    const home = this.homeAt(place, provision, owner);
    if (!home) return undefined;
    const existing = this.survey.project.file(home);
    const taken = new Set([
      ...(existing ? namesIn(existing) : []),
      ...this.tokensIn(home).flatMap(({ name }) => namesOf(name)),
    ]);
    const stems = [provision.label, `${provision.label}Token`].map((it) => constantCase(it));
    const name = freeName(stems, (it) => namesOf(it).some((own) => taken.has(own)));
    const token = { name, provision, owner, place, home, users: new Set<string>(), isInRoot: false, isListed: false };
    const earlierUsers = place === 'shared' ? this.tokensIn(home).flatMap(({ users }) => [...users]) : [];
    return this.canServe(token, taker) && !this.loadsAny(this.filesLoadedBy(token), earlierUsers) ? token : undefined;
  }

  private homeAt(place: Place, provision: Provision, owner: ClassInfo): string | undefined {
    const { project, programs } = this.survey;
    const own = owner.file.fileName;
    const isNear = (file: string): boolean => project.packages.of(file) === project.packages.of(own);
    if (place === 'class')
      return (lineageOf(owner).find(({ file }) => file === provision.lookupFile) ?? owner).file.fileName;
    if (place !== 'service') {
      const modules = this.survey.locators.registrations.flatMap(({ module }) =>
        module && !project.inTest(module) ? module : [],
      );
      const candidates = [...filesNamedIn(this.survey, provision.receiver), ...outermostFirst(modules)];
      const neighbour = candidates.find(isNear) ?? own;
      return this.placer.newFiles.beside(neighbour, ['tokens', 'injection-tokens'], own);
    }
    const file = provision.serviceFile;
    if (!file || !project.isEditable(file) || !isNear(file.fileName)) return undefined;
    const loaded = programs.order.closureOf(file.fileName);
    return this.filesNamedBy(provision).every((it) => loaded.has(it)) ? file.fileName : undefined;
  }

  private canServe(token: DeclaredToken, { owner, files, isUnderApplications }: Taker): boolean {
    const { home, place } = token;
    const { packages } = this.survey.project;
    // A class loads its parents' files in any case.
    if (place === 'class') return lineageOf(owner).some(({ file }) => file.fileName === home);
    if (packages.of(home) !== packages.of(owner.file.fileName)) return false;
    if (place === 'service') return !this.loadsAny([home], files);
    const loaded = [token, ...this.tokensIn(home)].flatMap((it) => this.filesLoadedBy(it));
    return (
      this.placer.mayUseBootstrap(owner) && (place === 'shared' || isUnderApplications) && !this.loadsAny(loaded, files)
    );
  }

  private tokensIn(home: string): DeclaredToken[] {
    return this.all.filter((it) => it.home === home);
  }

  private loadsAny(files: readonly string[], others: readonly string[]): boolean {
    return files.some((file) => this.survey.programs.order.loadsAny(file, others));
  }

  private filesLoadedBy({ place, provision }: DeclaredToken): string[] {
    return place === 'bare' ? [] : this.filesNamedBy(provision);
  }

  private filesNamedBy({ write, injector = [] }: Provision): string[] {
    return filesNamedIn(this.survey, [...write(''), ...injector]);
  }

  private additionOf({ owner, home, place, isInRoot }: DeclaredToken, text: Code, index: number): Addition {
    const made = { owner, code: text, registrations: index === 0 && isInRoot && place !== 'bare' ? 1 : 0 };
    const file = place === 'class' ? this.survey.project.file(home) : undefined;
    const beside = file && (file.statements.find(ts.isClassDeclaration) ?? statementOf(owner.node));
    return beside
      ? { ...made, kind: 'declaration', beside, side: 'before' }
      : { ...made, kind: 'statement', at: { atEndOf: home }, standsApart: true };
  }
}

function outermostFirst(nodes: readonly ts.Node[]): string[] {
  return nodes.map((node) => node.getSourceFile().fileName).sort((a, b) => a.split('/').length - b.split('/').length);
}

/** A token's name, and its provider's. */
function namesOf(token: string): [string, string] {
  return [token, `${token}_PROVIDER`];
}

export function keyOf({ home, name }: DeclaredToken): Code {
  return [exported(home, name)];
}

/** What a module lists to provide the token. */
export function providerOf(token: DeclaredToken): Code {
  const { home, name, place, provision } = token;
  return place === 'bare' ? provision.lists.provide(keyOf(token), provision) : [exported(home, namesOf(name)[1])];
}

function declarationsOf({ name, provision, home, place, users, isInRoot, isListed }: DeclaredToken): Code[] {
  const { label, type, lists } = provision;
  const keyword = [...users].every((user) => user === home) ? 'const' : 'export const';
  const hasValue = place !== 'bare';
  const token = lists.declareToken?.(label, type, hasValue && isInRoot ? provision : undefined);
  const provider = hasValue && isListed ? lists.provide([name], provision) : undefined;
  return [
    token && code`${keyword} ${name} = ${token}`,
    provider && code`${keyword} ${namesOf(name)[1]} = ${provider}`,
  ].filter(isDefined);
}
