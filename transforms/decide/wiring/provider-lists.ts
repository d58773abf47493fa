import { ts } from '../../compiler';
import type { ProviderLists } from '../../containers/adapter';
import { asType, code, joinCode, piecesOf, sliceOf, type Code } from '../../syntax/code';
import { argumentsOfDecorator, propertyOf } from '../../syntax/nodes';
import { namesIn, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { ContainerBuild } from '../../survey/building';
import { modulesBuilding } from '../../survey/building/modules';
import type { ClassInfo } from '../../survey/symbols/classes';
import { unique } from '../../util/collections';
import type { Addition, Need } from '../model';
import { factoryCode, fillHoles, typeCode } from '../requests/factory-code';
import { portableType } from '../requests/portable-types';
import { serviceNameOf } from '../shape/names';
import { constantCase, freeName } from '../shape/words';
import type { FactoryKey, FactoryKeys } from './factory-keys';

/** Provides the functions behind factory parameters to classes that a framework builds from its modules. */
export class ProvidedFactories {
  private readonly keysByRequest = new Map<string, FactoryKey>();
  private readonly byModule = new Map<
    ts.ObjectLiteralExpression,
    { property: string; providers: Map<string, { owner: ClassInfo; code: Code }> }
  >();
  private readonly constants = new Map<string, Addition & { name: string }>();

  constructor(
    private readonly survey: Survey,
    private readonly keys: FactoryKeys,
  ) {}

  get additions(): Addition[] {
    const inModules = [...this.byModule].flatMap(([module, { property, providers }]): Addition[] => {
      const list = propertyOf(module, property);
      const all = [...providers.values()];
      if (list && ts.isArrayLiteralExpression(list))
        return all.map((provider) => ({ kind: 'element', registrations: 1, list, ...provider }));
      const { owner } = all[0];
      const elements = joinCode([...(list ? [code`...${sliceOf(list)}`] : []), ...all.map((it) => it.code)], ', ');
      if (!list)
        return [
          { kind: 'element', owner, registrations: all.length, list: module, code: code`${property}: [${elements}]` },
        ];
      const label = ts.isShorthandPropertyAssignment(list.parent) ? `${property}: ` : '';
      return [
        {
          kind: 'replacement',
          owner,
          registrations: all.length,
          file: list.getSourceFile(),
          start: list.getStart(),
          end: list.end,
          code: code`${label}[${elements}]`,
        },
      ];
    });
    return [...inModules, ...this.constants.values()];
  }

  keyFor(need: Need, owner: ClassInfo, classes: readonly ClassInfo[], build: ContainerBuild): FactoryKey | undefined {
    const { survey } = this;
    const lists = build.locator.library!.adapter.providers!;
    const [hole, ...others] = unique(piecesOf(need.request.call, 'hole').map(({ parameter }) => parameter));
    const named =
      hole && !ts.isBindingElement(hole)
        ? (hole.type ?? (hole.initializer as ts.CallExpression | undefined)?.arguments[0])
        : undefined;
    const declared = named && portableType(survey, named);
    const injector = declared && asType(declared, false);
    if (others.length > 0 || (hole && (!injector || need.request.receiver.length > 1))) return undefined;
    const write = (name: string): Code => fillHoles(factoryCode(survey, need.request, true, true), () => [name]);

    const modules = classes.map((cls) => this.modulesOf(cls, lists, hole !== undefined));
    const id = `${need.request.key} ${hole ? 'own' : 'root'}`;
    if (modules.some((own) => own.length === 0))
      return (
        lists.selfProviding &&
        this.declareToken(`${id} ${owner.file.fileName}`, need, owner, (label) =>
          lists.selfProviding!(label, typeCode(survey, need), write, injector),
        )
      );
    if (modules.flat().some((module) => !survey.project.isEditable(module.getSourceFile()))) return undefined;

    const key = this.keysByRequest.get(id) ?? this.keys.create(need, owner, build.locator, false);
    this.keysByRequest.set(id, key);
    for (const module of modules.flat()) {
      if (!this.byModule.has(module))
        this.byModule.set(module, { property: lists.properties[0], providers: new Map() });
      const { providers } = this.byModule.get(module)!;
      if (!providers.has(key.name)) providers.set(key.name, { owner, code: lists.provide(key.code, write, injector) });
    }
    return key;
  }

  /** Where a provider must be listed to be seen by a class, and by the injector that the class was given. */
  private modulesOf(
    cls: ClassInfo,
    { ownInjectors }: ProviderLists,
    usesOwnInjector: boolean,
  ): ts.ObjectLiteralExpression[] {
    const { building } = this.survey;
    const own = building.decoratorsOf(cls.node).find(({ name }) => ownInjectors?.includes(name));
    if (own) return usesOwnInjector ? argumentsOfDecorator(own.node).filter(ts.isObjectLiteralExpression) : [];
    const { registrations } = building.of(cls).container!;
    return registrations.every(({ module }) => module) ? (modulesBuilding(this.survey, cls) ?? []) : [];
  }

  private declareToken(
    id: string,
    need: Need,
    owner: ClassInfo,
    token: (label: string) => Code,
  ): FactoryKey | undefined {
    const statement = owner.file.statements.find(ts.isClassDeclaration) ?? statementOf(owner.node);
    if (!statement) return undefined;
    if (!this.constants.has(id)) {
      const label = `${serviceNameOf(need.request)}Factory`;
      const taken = namesIn(owner.file);
      const name = freeName(
        [constantCase(label)],
        (it) =>
          taken.has(it) ||
          [...this.constants.values()].some((other) => other.name === it && other.owner.file === owner.file),
      );
      this.constants.set(id, {
        kind: 'declaration',
        name,
        owner,
        registrations: 1,
        beside: statement,
        side: 'before',
        code: code`const ${name} = ${token(label)}`,
      });
    }
    const { name } = this.constants.get(id)!;
    return { name, code: [name] };
  }
}
