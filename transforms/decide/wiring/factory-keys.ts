import { ts } from '../../compiler';
import { code, exported, quoted, type Code } from '../../syntax/code';
import { hasModifier, isAccess, nameOf, receiverOfArgument, unwrap } from '../../syntax/nodes';
import { isInType, statementOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import type { Locator } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { initializerOf } from '../../syntax/declarations';
import { firstOf } from '../../util/collections';
import type { Addition, Need } from '../model';
import { Portable } from '../requests/portable';
import { notLoadedAt } from '../rules/import-cycle';
import { candidateNames, serviceNameOf } from '../shape/names';
import { camelCase, constantCase, freeName, pascalCase } from '../shape/words';

export interface FactoryKey {
  name: string;
  code: Code;
}

/** Makes up the tokens that new factories are registered under, in the style of the tokens beside them. */
export class FactoryKeys {
  readonly additions: Addition[] = [];
  private readonly taken = new Set<string>();

  constructor(private readonly survey: Survey) {}

  create(need: Need, owner: ClassInfo, locator: Locator, isByName: boolean): FactoryKey {
    const { survey } = this;
    const { lookup, presence } = need.request;
    const isTaken = (name: string): boolean =>
      this.taken.has(name) ||
      survey.locators.tokens.isTaken(locator, name) ||
      survey.index.usesOf(name).length + survey.index.propertiesNamed(name).length > 0;
    const service = serviceNameOf(need.request);
    const role =
      (presence ?? lookup.kind === 'optional')
        ? 'Finder'
        : ({ all: 'ListFactory', presence: 'Check', release: 'Releaser' }[lookup.kind as string] ??
          (service.endsWith('Factory') ? 'Provider' : 'Factory'));
    const stems = isByName ? candidateNames(survey, need) : [service + role, pascalCase(owner.name) + service + role];
    const choose = (example: string | undefined): string => {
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
        isTaken,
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
    const name = choose(lookup.token?.text);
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
    this.additions.push({
      kind: 'declaration',
      owner,
      registrations: 0,
      beside:
        statement.parent.statements.findLast(
          (it) => ts.isInterfaceDeclaration(it) && nameOf(it) === name && it.pos === statement.end,
        ) ?? statement,
      side: 'after',
      code: code`export const ${key} = ${valueFor(key)}`,
    });
    return { name: key, code: [exported(statement.parent.fileName, key)] };
  }
}
