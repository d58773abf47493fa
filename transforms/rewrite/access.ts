import { ts } from '../compiler';
import { isClassLift, type AnyLift, type Demand, type Need, type Owner } from '../decide/model';
import { reachOf } from '../decide/obstacles';
import { usesParameter } from '../decide/shape/constructors';
import { freeName, pascalCase } from '../decide/shape/words';
import { propertyRead, referenceTo } from '../syntax/code';
import { callOf, isAccess, isFunction, unwrap } from '../syntax/nodes';
import { memberOf, namesIn, usesOfThis } from '../syntax/scopes';
import { effectiveConstructor } from '../survey/symbols/classes';
import type { FileWriter } from './file-writer';
import { Survey } from '../survey';
import { Registration } from '../survey/locators/facts';
import { Origin, isExternal } from '../survey/symbols/origins';

/** The name of the one object that a constructor takes, where it is not destructured. */
export function objectParameterOf({ takesObject, carrier: { cls }, needs }: AnyLift): string | undefined {
  if (!takesObject || !cls) return undefined;
  const [first] = cls.ctor?.parameters ?? [];
  if (first) return ts.isIdentifier(first.name) ? first.name.text : undefined;
  const passesOn =
    !cls.ctor && (effectiveConstructor(cls) !== undefined || needs.some(({ passedUp }) => passedUp.length > 0));
  return passesOn ? 'dependencies' : undefined;
}

/** A need as its constructor's own code reads it. */
export function parameterRead(writer: FileWriter, lift: AnyLift, need: Need): string {
  const object = objectParameterOf(lift);
  return object === undefined
    ? need.name
    : object + writer.write(propertyRead(need.nameInContainer ?? need.name), writer.file);
}

/** How the code at each demand names what was injected. */
export class Access {
  private readonly captured = new Map<ts.Node, { names: Map<Need, string>; owner: Owner }>();

  constructor(private readonly survey: Survey) {}

  at(writer: FileWriter, lift: AnyLift, need: Need, demand: Demand): string {
    if (lift.carrier.fn || !isClassLift(lift)) return need.name;
    const { kind, cls } = lift.carrier;
    if (kind === 'seam') return `${writer.write([referenceTo(cls.node)], demand.node)}.${lift.property}.${need.name}`;
    if (usesParameter(this.survey, lift, demand)) return parameterRead(writer, lift, need);
    const member = memberOf(demand.node)!;
    if (reachOf(demand.node) !== 'field') return this.capture(need, member, cls);
    if (need.mode !== 'plain' || !this.mindsReceiver(demand)) return `this.${need.field}`;
    return isFunction(member) && member.body!.pos <= demand.node.pos
      ? this.capture(need, member, cls)
      : `(0, this.${need.field})`;
  }

  /** A function that was called on nothing must not be called on the instance, unless it is known to ignore `this`. */
  private mindsReceiver({ node, request: { lookup } }: Demand): boolean {
    const { graph, values } = this.survey;
    const ignoresThis = (end: Origin): boolean =>
      !isExternal(end) && isFunction(end) && (ts.isArrowFunction(end) || usesOfThis(end).length === 0);
    const isKnown = ({ provides, value }: Registration): boolean =>
      provides === 'value' && value !== undefined && values.trace(value).ends.every(ignoresThis);
    return callOf(node) !== undefined && !isAccess(unwrap(node)) && !graph.providersOf(lookup.token!).every(isKnown);
  }

  /** Inside a `function` or another class `this` is something else, so the member reads the field first. */
  private capture(need: Need, member: ts.ClassElement, owner: Owner): string {
    const { names } = this.captured.get(member) ?? { names: new Map<Need, string>() };
    this.captured.set(member, { names, owner });
    const taken = new Set([...namesIn(member), ...names.values()]);
    const name = names.get(need) ?? freeName([need.name, `own${pascalCase(need.name)}`], (it) => taken.has(it));
    names.set(need, name);
    return name;
  }

  /** Declares the variables that `at` has promised. */
  writeCaptures(edit: (owner: Owner, member: ts.Node, write: (writer: FileWriter) => void) => void): void {
    for (const [member, { names, owner }] of this.captured) {
      const body = isFunction(member) && member.body && ts.isBlock(member.body) ? member.body : undefined;
      if (body)
        edit(owner, member, (writer) =>
          writer.layout.insertAtStartOf(
            body,
            capturing(names, writer.layout.style.bracePadding).map((it) => writer.statement(it)),
          ),
        );
    }
  }
}

function capturing(names: ReadonlyMap<Need, string>, padding: string): string[] {
  const alike = [...names].filter(([{ field }, name]) => field === name).map(([, name]) => name);
  const others = [...names].filter(([{ field }, name]) => field !== name);
  return [
    ...(alike.length > 0 ? [`const {${padding}${alike.join(', ')}${padding}} = this`] : []),
    ...others.map(([{ field }, name]) => `const ${name} = this.${field}`),
  ];
}
