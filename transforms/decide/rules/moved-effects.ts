// The effects that would happen at another time if a lookup became a parameter, less those that need not count.
import type { ts } from '../../compiler';
import type { Effect, Work } from '../../survey/behaviour/effects/frame';
import { effectsOf, type Step } from '../../survey/behaviour/supply';
import { isBuiltAlready } from './already-built';
import type { Question } from './rule';
import { callsPackage, nameToTrust, Trust } from './trust';

export interface Cause {
  at: ts.Node;
  /** The name that `--trust` needs to pass over it. */
  trustable?: string;
}

export interface MovedEffects {
  first?: Cause;
  /** The first that does more than read. */
  acting?: Cause;
}

/** A step, and what is known of the code that leads to it from the nearest token. */
interface Visit {
  step: Step;
  trustable?: string;
  isTrusted: boolean;
  isInTest: boolean;
}

/** The effects of supplying the question's token, or else those of `work`. */
export function effectsToMove(question: Question, work?: Work): MovedEffects {
  const { survey, options, token } = question;
  const { graph, project } = survey;
  const trust = Trust.of(survey, options);
  const found: MovedEffects = {};
  const queue: Visit[] = [];
  const seen = new Map<Step, Set<string>>();

  const note = ({ at, kind }: Effect, from?: Visit): void => {
    // A test's fake matters only if building it is sure to show.
    if (trust.covers(at) || from?.isTrusted || (from?.isInTest && kind !== 'visible')) return;
    const cause = { at, trustable: from?.trustable ?? (callsPackage(survey, at) ? nameToTrust(at) : undefined) };
    found.first ??= cause;
    if (kind !== 'read') found.acting ??= cause;
  };
  const enter = (step: Step, from?: Visit): void => {
    if (!graph.supplyOf(step).effect || (step.kind === 'token' && isBuiltAlready(question, step))) return;
    // Trust in a class does not reach the services that it asks for: each answers for itself.
    const code = step.kind === 'class' ? step.node : step.kind === 'run' ? step.fn : undefined;
    const visit: Visit = {
      step,
      trustable: code && (from?.trustable ?? nameToTrust(code)),
      isTrusted: code !== undefined && (from?.isTrusted === true || trust.covers(code)),
      isInTest: from?.isInTest === true || (code !== undefined && project.inTest(code)),
    };
    const [states, state] = [seen.get(step) ?? new Set<string>(), `${visit.isTrusted} ${visit.isInTest}`];
    if (!states.has(state)) queue.push(visit);
    seen.set(step, states.add(state));
  };

  for (const effect of work ? effectsOf(work) : []) note(effect);
  for (const step of work ? graph.stepsOfWork(work) : [token]) enter(step);
  for (const visit of queue) {
    if (found.acting) break;
    for (const effect of graph.ownEffectsOf(visit.step)) note(effect, visit);
    for (const step of graph.stepsAfter(visit.step)) enter(step, visit);
  }
  return found;
}
