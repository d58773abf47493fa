import { ts } from '../compiler';
import type { Demand, Lift, Need } from '../decide/model';
import { reachOf } from '../decide/obstacles';
import { usesParameter } from '../decide/shape/constructors';
import { freeName } from '../decide/shape/words';
import { propertyRead, referenceTo } from '../syntax/code';
import { callOf, isAccess, isFunction, unwrap } from '../syntax/nodes';
import { memberOf, namesIn, usesOfThis } from '../syntax/scopes';
import { effectiveConstructor } from '../survey/symbols/classes';
import type { FileWriter } from './file-writer';
import { Survey } from '../survey';
import { Registration } from '../survey/locators/facts';
import { Origin, isExternal } from '../survey/symbols/origins';

/** The name of the one object that a constructor takes, where it is not destructured. */
export function objectParameterOf({ takesObject, carrier: { cls }, needs }: Lift): string | undefined {
  if (!takesObject) return undefined;
  const [first] = cls.ctor?.parameters ?? [];
  if (first) return ts.isIdentifier(first.name) ? first.name.text : undefined;
  const passesOn =
    !cls.ctor && (effectiveConstructor(cls) !== undefined || needs.some(({ passedUp }) => passedUp.length > 0));
  return passesOn ? 'dependencies' : undefined;
}

/** A need as its constructor's own code reads it. */
export function parameterRead(writer: FileWriter, lift: Lift, need: Need): string {
  const object = objectParameterOf(lift);
  return object === undefined
    ? need.name
    : object + writer.write(propertyRead(need.nameInContainer ?? need.name), writer.file);
}

/** How the code at each demand names what was injected. */
export class Access {
  private readonly captured = new Map<ts.Node, Map<Need, string>>();

  constructor(private readonly survey: Survey) {}

  at(writer: FileWriter, lift: Lift, need: Need, demand: Demand): string {
    const { kind, cls } = lift.carrier;
    if (kind === 'seam') return `${writer.write([referenceTo(cls.node)], demand.node)}.${lift.property}.${need.name}`;
    if (kind === 'static' || usesParameter(this.survey, lift, demand)) return parameterRead(writer, lift, need);
    const member = memberOf(demand.node)!;
    if (reachOf(demand.node) !== 'field') return this.capture(writer, need, member);
    if (need.mode !== 'plain' || !this.mindsReceiver(demand)) return `this.${need.field}`;
    return isFunction(member) && member.body!.pos <= demand.node.pos
      ? this.capture(writer, need, member)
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

  /** Inside a `function` or an object's method `this` is something else, so the member reads the field first. */
  private capture(writer: FileWriter, need: Need, member: ts.ClassElement): string {
    const names = this.captured.get(member) ?? new Map<Need, string>();
    this.captured.set(member, names);
    if (!names.has(need) && isFunction(member) && member.body && ts.isBlock(member.body)) {
      const taken = new Set([...namesIn(member), ...names.values()]);
      names.set(
        need,
        freeName([need.name, `injected${need.name[0].toUpperCase()}${need.name.slice(1)}`], (name) => taken.has(name)),
      );
      writer.layout.insertAtStartOf(member.body, [writer.statement(`const ${names.get(need)} = this.${need.field}`)]);
    }
    return names.get(need)!;
  }
}
