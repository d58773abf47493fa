// Makes up the tokens that new factories are registered under, in the style of the tokens beside them.
import { ts } from '../../compiler';
import type { LookupKind } from '../../containers/adapter';
import { code, exported, piecesOf, quoted, type Code } from '../../syntax/code';
import { hasModifier, isAccess, nameOf, receiverOfArgument, unwrap } from '../../syntax/nodes';
import { isInType, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Locator, Token } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { initializerOf } from '../../syntax/declarations';
import { firstOf } from '../../util/collections';
import type { Need } from '../model';
import type { Requests } from '../requests';
import type { Addition } from './additions';
import { Portable } from '../requests/portable';
import { notLoadedAt } from '../rules/import-cycle';
import { candidateNames, serviceNameOf } from '../shape/names';
import { camelCase, constantCase, freeName, pascalCase } from '../shape/words';

export interface FactoryKey {
  name: string;
  code: Code;
  /** The statement that its declaration follows, if it has one. */
  declaredAfter?: ts.Node;
}

const tokenIds = new WeakMap<Token, number>();
let tokenCount = 0;

/** Equal for requests that do the same at run time, whatever types they were written with. */
export function serviceOf(requests: Requests, { request, mode }: Need): string {
  const { token, kind, name, tag, hasOptions, extraWork, isAsync, isOwnModuleOnly } = request.lookup;
  const isHandedOver = piecesOf(request.call, 'hole').length > 0;
  const container = isHandedOver ? 'given' : requests.identityOf(request).slice(request.key.length);
  const isSimple =
    !name && !tag && !hasOptions && !extraWork && !request.presence && request.runtimeArguments.length === 0;
  if (!token || !isSimple) return `${mode} ${request.key} ${container}`;
  if (!tokenIds.has(token)) tokenIds.set(token, tokenCount++);
  return [mode, tokenIds.get(token), kind, isAsync, isOwnModuleOnly, container].join();
}

const ROLES: Partial<Record<LookupKind, string>> = {
  optional: 'Finder',
  all: 'ListFactory',
  presence: 'Check',
  release: 'Releaser',
};

/** What a need's new token is called, before it is spelt in the project's way. */
export function labelOfNeed({ request, mode }: Need): string {
  const service = serviceNameOf(request);
  if (mode === 'plain') return service;
  const role = ROLES[request.presence ? 'optional' : request.lookup.kind];
  return service + (role ?? (service.endsWith('Factory') ? 'Provider' : 'Factory'));
}

export class FactoryKeys {
  readonly additions: Addition[] = [];
  private readonly taken = new Set<string>();

  constructor(private readonly survey: Survey) {}

  create(need: Need, owner: ClassInfo, locator: Locator, isByName: boolean): FactoryKey {
    const { survey } = this;
    const { lookup } = need.request;
    const isTaken = (name: string, isName: boolean): boolean =>
      this.taken.has(name) ||
      survey.locators.tokens.isTaken(locator, name) ||
      (isName && survey.index.usesOf(name).length + survey.index.propertiesNamed(name).length > 0);
    const label = labelOfNeed(need);
    const stems = isByName ? candidateNames(survey, need) : [label, `${label}Token`, pascalCase(owner.name) + label];
    const choose = (example: string | undefined, isName = true): string => {
      const spell =
        isByName || example === undefined
          ? String
          : example === example.toUpperCase() && example.length > 2
            ? constantCase
            : /^[a-z]/.test(example)
              ? camelCase
              : String;
      const name = freeName(
        stems.map((stem) => spell(stem)),
        (it) => isTaken(it, isName),
      );
      this.taken.add(name);
      return name;
    };

    const examples = isByName
      ? []
      : [lookup.key, ...(survey.building.of(owner).container?.registrations.map(({ key }) => key) ?? [])];
    const declared = firstOf(examples, (example) =>
      typeof example === 'object' ? this.declareBeside(example, owner, choose) : undefined,
    );
    if (declared) return declared;
    const name = choose(lookup.token?.text, isByName);
    return { name, code: [quoted(name)] };
  }

  /** A new entry would show in code that lists the table, and break a type that must cover all of it. */
  private isReadWhole(table: ts.Node): boolean {
    const { origins, references } = this.survey;
    const origin = origins.byName(table);
    const uses = references.membersNamed(nameOf(table) ?? '').get(origin) ?? [];
    const isListed = (use: ts.Node): boolean =>
      isInType(use)
        ? ts.findAncestor(
            use,
            (it) => ts.isMappedTypeNode(it) || (ts.isTypeReferenceNode(it) && nameOf(it.typeName) === 'Record'),
          ) !== undefined
        : receiverOfArgument(use) !== undefined || ts.isForInStatement(use.parent);
    return uses.some(isListed);
  }

  /** Adds the token to the table, or beside the constant, that an existing token comes from. */
  private declareBeside(
    example: ts.Node,
    owner: ClassInfo,
    choose: (example: string) => string,
  ): FactoryKey | undefined {
    const { survey } = this;
    const use = unwrap(example);
    const declaration = ts.isIdentifier(use) || isAccess(use) ? nodeOf(survey.origins.byName(use)) : undefined;
    const value = declaration && initializerOf(declaration);
    const maker =
      value &&
      (ts.isStringLiteral(value)
        ? ''
        : ts.isCallExpression(value)
          ? value.expression.getText().match(/^Symbol(\.for)?$/)?.[0]
          : undefined);
    const name = nameOf(declaration);
    const text = new Portable(survey, undefined).expression(isAccess(use) ? use.expression : use, false);
    if (
      !declaration ||
      maker === undefined ||
      !name ||
      !text ||
      !survey.project.isEditable(declaration.getSourceFile()) ||
      notLoadedAt(survey, text, owner.node)
    )
      return undefined;
    if (survey.project.packageOf(declaration) !== survey.project.packageOf(owner.node)) return undefined;
    const valueFor = (key: string): Code => (maker ? code`${maker}(${quoted(key)})` : [quoted(key)]);

    const isInTable =
      ts.isPropertyAssignment(declaration) && !ts.findAncestor(declaration, ts.isVariableDeclaration)?.type;
    if (isAccess(use) && (isInTable || ts.isEnumMember(declaration)) && !this.isReadWhole(use.expression)) {
      const key = choose(name);
      this.additions.push({
        kind: 'element',
        owner,
        registrations: 0,
        list: declaration.parent as ts.ObjectLiteralExpression | ts.EnumDeclaration,
        code: code`${key}${isInTable ? ':' : ' ='} ${valueFor(key)}`,
      });
      return { name: key, code: code`${text}.${key}` };
    }
    const statement = statementOf(declaration);
    if (
      !ts.isVariableDeclaration(declaration) ||
      !statement ||
      !hasModifier(statement, ts.SyntaxKind.ExportKeyword) ||
      !ts.isSourceFile(statement.parent)
    )
      return undefined;
    const key = choose(name);
    const isItsType = (it: ts.Statement): boolean =>
      ts.isInterfaceDeclaration(it) && nameOf(it) === name && it.pos === statement.end;
    const beside = statement.parent.statements.find(isItsType) ?? statement;
    this.additions.push({
      kind: 'declaration',
      owner,
      registrations: 0,
      beside,
      side: 'after',
      code: code`export const ${key} = ${valueFor(key)}`,
    });
    return { name: key, code: [exported(statement.parent.fileName, key)], declaredAfter: beside };
  }
}
