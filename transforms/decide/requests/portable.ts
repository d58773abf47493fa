import { ts } from '../../compiler';
import { exported, referenceTo, type Code } from '../../syntax/code';
import { isCommonJs, loadedSpecifier, WHOLE_MODULE } from '../../syntax/modules';
import {
  contains,
  decoratorsOf,
  hasModifier,
  isAccess,
  isFunction,
  isPrimitive,
  isStatic,
  isThis,
  nameOf,
  soleReturnOf,
  unwrap,
} from '../../syntax/nodes';
import { alwaysRunsIn, isReference, isTopLevel, scopeOf, thisOwnerOf } from '../../syntax/scopes';
import type { Survey } from '../../survey';
import { effectiveConstructor, familyOf, lineageOf, type ClassInfo } from '../../survey/symbols/classes';
import { nodeOf } from '../../survey/symbols/origins';
import { objectOf } from '../../syntax/declarations';
import { isLocal } from '../../survey/symbols/references';
import { copyText } from './copy-text';
import { portableType } from './portable-types';
import { isRepeatable } from './repeatable';

/** Rewrites expressions inside a class so that they mean the same outside it. */
export class Portable {
  /** The aliases and parameters that it saw through. */
  readonly via: ts.Node[] = [];

  /** `keeps` is a function whose own parameters travel with the code. */
  constructor(
    private readonly survey: Survey,
    private readonly cls: ClassInfo | undefined,
    private readonly keeps?: ts.Node,
  ) {}

  expression(root: ts.Node, typed = true): Code | undefined {
    return copyText(root, (node) => {
      const specifier = loadedSpecifier(node);
      if (specifier !== undefined) return this.loaded(node, specifier, WHOLE_MODULE);
      if (!typed && (ts.isAssertionExpression(node) || ts.isNonNullExpression(node) || ts.isSatisfiesExpression(node)))
        return this.expression(node.expression, false);
      if (ts.isIdentifier(node)) return isReference(node) ? this.name(node, typed) : 'descend';
      if (ts.isTypeNode(node)) return typed ? portableType(this.survey, node) : undefined;
      if (!isAccess(node)) return isThis(node) && unwrap(node) === node ? this.ownClass(node) : 'descend';
      const inline = loadedSpecifier(unwrap(node.expression));
      if (inline !== undefined && nameOf(node)) return this.loaded(node, inline, nameOf(node)!);
      const hidden = this.hiddenStatic(node, typed);
      if (hidden !== 'descend') return hidden;
      return isThis(node.expression) && !this.ownClass(unwrap(node.expression))
        ? this.member(nodeOf(this.survey.origins.byName(node)), typed)
        : 'descend';
    });
  }

  /** Turns holes for a parent's parameters into what this class passes for them. */
  rebased(text: Code, typed = true): Code | undefined {
    const lineage = this.cls ? lineageOf(this.cls) : [];
    const pieces = text.map((piece): Code | undefined => {
      if (typeof piece === 'string' || piece.kind !== 'hole' || !ts.isParameter(piece.parameter)) return [piece];
      const ctor = piece.parameter.parent;
      const heir = lineage
        .slice(
          0,
          Math.max(
            0,
            lineage.findIndex((it) => it.ctor === ctor),
          ),
        )
        .findLast((it) => it.ctor);
      const argument = heir?.superCall?.arguments[ctor.parameters.indexOf(piece.parameter)];
      if (!heir) return [piece];
      const inHeir = new Portable(this.survey, heir);
      const passed = argument && inHeir.stable(argument, typed);
      this.via.push(...inHeir.via);
      return passed && this.rebased(passed, typed);
    });
    return pieces.every((piece) => piece !== undefined) ? pieces.flat() : undefined;
  }

  /** An expression that was evaluated once, and may now be evaluated again or later. */
  stable(value: ts.Expression, typed = true): Code | undefined {
    const inner = unwrap(value);
    if (!isRepeatable(this.survey, inner)) return undefined;
    const text = this.expression(value, typed);
    return text && typed && ts.isAsExpression(value) ? ['(', ...text, ')'] : text;
  }

  private loaded(use: ts.Node, specifier: string, name: string): Code {
    const { project, lookupAt } = this.survey;
    const isInKey =
      ts.findAncestor(use, (it) => it.parent !== undefined && lookupAt.get(it.parent)?.key === it) !== undefined;
    return [
      {
        ...exported(project.moduleNameOf(specifier, use), name),
        isInline: isInKey && isCommonJs(use.getSourceFile()),
      },
    ];
  }

  /** A static member that can't be named outside its class gives way to what it holds. */
  private hiddenStatic(access: ts.Node, typed: boolean): Code | undefined | 'descend' {
    const { origins, references } = this.survey;
    const member = nodeOf(origins.byName(access));
    if (!member || !ts.isClassElement(member) || !isStatic(member)) return 'descend';
    const isSealed = member.name !== undefined && ts.isPrivateIdentifier(member.name);
    if (!isSealed && !(ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier))
      return 'descend';
    const value = ts.isPropertyDeclaration(member) && references.writesTo(member).length === 0 && member.initializer;
    if (value && isRepeatable(this.survey, unwrap(value))) return this.through(member, value, typed);
    return isSealed ? undefined : 'descend';
  }

  private ownClass(self: ts.Node): Code | undefined {
    const owner = thisOwnerOf(self);
    return owner && isStatic(owner) && ts.isClassLike(owner.parent) ? [referenceTo(owner.parent)] : undefined;
  }

  private name(name: ts.Identifier, typed: boolean): Code | undefined {
    const { origins, values, project } = this.survey;
    const declaration = origins.localDeclarationOf(name);
    if (name.text === 'undefined' || (declaration && this.keeps && contains(this.keeps, declaration)))
      return [name.text];
    if (!declaration || !project.owns(declaration) || !isLocal(declaration)) {
      // A private constant is not worth exporting.
      const isPrivate =
        declaration &&
        ts.isVariableDeclaration(declaration) &&
        isTopLevel(declaration) &&
        !hasModifier(declaration.parent.parent, ts.SyntaxKind.ExportKeyword);
      const value =
        isPrivate && origins.byName(name) === declaration && values.isFixed(declaration)
          ? declaration.initializer
          : undefined;
      const isAlias =
        value &&
        (isPrimitive(value) ||
          (!ts.isObjectLiteralExpression(unwrap(value)) && isRepeatable(this.survey, unwrap(value))));
      return isAlias && !this.isExportedLater(declaration!)
        ? this.through(declaration!, value, typed)
        : [referenceTo(name)];
    }
    if (!values.isFixed(declaration)) return undefined;
    if (ts.isParameter(declaration)) return this.hole(declaration, typed);
    const required =
      ts.isVariableDeclaration(declaration) && declaration.initializer
        ? loadedSpecifier(declaration.initializer)
        : undefined;
    if (required !== undefined) {
      this.via.push(declaration);
      return this.loaded(name, required, WHOLE_MODULE);
    }
    if (ts.isVariableDeclaration(declaration))
      return declaration.initializer && this.through(declaration, declaration.initializer, typed);
    if (!ts.isBindingElement(declaration) || declaration.initializer) return undefined;
    if (ts.isParameter(declaration.parent.parent)) return this.hole(declaration, typed);
    const object = objectOf(declaration);
    const key = nameOf(declaration.propertyName ?? declaration);
    if (!object || key === undefined) return undefined;
    const specifier = loadedSpecifier(object);
    if (specifier !== undefined) this.via.push(declaration);
    const holder = specifier === undefined ? this.through(declaration, object as ts.Expression, typed) : undefined;
    return specifier === undefined ? holder && [...holder, `.${key}`] : this.loaded(name, specifier, key);
  }

  private isExportedLater(declaration: ts.Node): boolean {
    return [...this.survey.origins.exportsOf(declaration.getSourceFile()).values()].includes(declaration);
  }

  /** What a member of the instance holds, in terms of the constructor's arguments. */
  member(member: ts.Node | undefined, typed: boolean): Code | undefined {
    const { origins, values, references } = this.survey;
    const owner = member && ts.findAncestor(member, ts.isClassLike);
    const isOverridden =
      this.cls &&
      familyOf(this.cls).some(
        ({ node }) => !this.holdsTheSame(origins.instanceMember(node, nameOf(member) ?? ''), member),
      );
    if (!member || !owner || !this.cls || isOverridden) return undefined;
    if (ts.isGetAccessor(member)) {
      const value = soleReturnOf(member);
      this.via.push(member);
      return value && this.expression(value, typed);
    }
    const writes = references.writesTo(member);
    if (ts.isParameter(member)) return writes.length === 0 ? this.hole(member, typed) : undefined;
    const given = values.assignedTo(member);
    if (ts.isPropertyDeclaration(member) && writes.length === 0 && isFilledByContainer(this.survey, member))
      return this.hole(member, typed);
    const isSetOnce =
      given.length === 1 &&
      writes.every((write) => ts.isConstructorDeclaration(scopeOf(write)) && alwaysRunsIn(write, scopeOf(write)));
    return isSetOnce ? this.through(member, given[0], typed) : undefined;
  }

  /** A subclass may declare a parameter property again, and pass the same value up. */
  private holdsTheSame(override: ts.Node | undefined, member: ts.Node | undefined): boolean {
    if (override === member) return true;
    const { classes, origins, references } = this.survey;
    const heir = override && ts.isParameter(override) ? classes.at(override.parent.parent) : undefined;
    if (!heir?.parent || references.writesTo(override!).length > 0) return false;
    const position = heir.superCall?.arguments.findIndex((it) => origins.byName(it) === override) ?? -1;
    const received = effectiveConstructor(heir.parent)?.parameters[position];
    return received !== undefined && this.holdsTheSame(received, member);
  }

  private through(alias: ts.Node, value: ts.Expression, typed: boolean): Code | undefined {
    if (this.via.filter((it) => it === alias).length > 8) return undefined;
    this.via.push(alias);
    return this.stable(value, typed);
  }

  /** A default can stand in for a missing argument if it is the same wherever it is written, and only `new` builds the class. */
  private hasPlainDefault({ initializer, parent }: ts.ParameterDeclaration): boolean {
    if (!initializer) return true;
    const { classes, building } = this.survey;
    const cls = classes.at(parent.parent)!;
    const text = new Portable(this.survey, undefined).stable(initializer);
    return text !== undefined && cls.children.length === 0 && !building.of(cls).container;
  }

  private hole(
    parameter: ts.ParameterDeclaration | ts.PropertyDeclaration | ts.BindingElement,
    typed: boolean,
  ): Code | undefined {
    const holder = ts.isPropertyDeclaration(parameter) ? parameter : ts.findAncestor(parameter, isFunction);
    const isOfClass =
      holder &&
      !ts.isMethodDeclaration(holder) &&
      this.cls &&
      lineageOf(this.cls).some(({ node }) => node === holder.parent);
    if (
      !isOfClass ||
      !(ts.isPropertyDeclaration(holder) || ts.isConstructorDeclaration(holder)) ||
      (ts.isParameter(parameter) && (parameter.dotDotDotToken || !this.hasPlainDefault(parameter)))
    )
      return undefined;
    const isRedirected = this.survey.building
      .decoratorsOf(parameter)
      .some(({ is }) => is.role === 'redirect-decorator');
    if (isRedirected) return undefined;
    this.via.push(parameter);
    return this.rebased([{ kind: 'hole', parameter }], typed);
  }
}

/** A property with an injecting decorator, or one that an `inject(...)` function initialises. */
function isFilledByContainer({ locators, origins }: Survey, property: ts.PropertyDeclaration): boolean {
  const { initializer } = property;
  const callee =
    initializer && ts.isCallExpression(initializer)
      ? locators.libraries.exportOf(origins.byName(initializer.expression))
      : undefined;
  return initializer ? callee?.is.role === 'inject-function' : decoratorsOf(property).length > 0;
}
