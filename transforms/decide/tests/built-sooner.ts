// A service with an effect may be a plain parameter because the program has built it already. A test may not have.
import type { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Step } from '../../survey/behaviour/service-graph';
import type { Token } from '../../survey/locators/facts';
import { Askers } from '../../survey/order/askers';
import { reachableFrom } from '../../util/graphs';
import type { Carrier, DecideOptions } from '../model';
import { builtIn, isBuiltOnce } from '../rules/already-built';
import type { Chain } from './chains';

export class BuiltSooner {
  readonly askers: Askers;

  constructor(
    private readonly survey: Survey,
    private readonly options: DecideOptions,
  ) {
    this.askers = new Askers(survey);
  }

  /** The singletons behind a token whose effects were passed over, because the program builds them first. */
  excusedFor(token: Token, { earlyIn }: Chain): Token[] {
    const { survey, options } = this;
    const { graph } = survey;
    if (options.eager || !graph.supplyOf(token).effect) return [];
    const isExcused = (it: Token): boolean =>
      isBuiltOnce(survey, it) && earlyIn.some(({ unit }) => builtIn(survey, options, false).before(unit, it));
    const steps = reachableFrom<Step>([token], (step) =>
      step.kind === 'token' && isExcused(step) ? [] : graph.stepsAfter(step).filter((it) => graph.supplyOf(it).effect),
    );
    return [...steps].filter((step) => step.kind === 'token').filter(isExcused);
  }

  isBuiltInTests({ carrier, call }: { carrier: Carrier; call?: ts.Node }, token: Token): boolean {
    return call ? this.isBuiltAt(call, token) : builtIn(this.survey, this.options, true).before(carrier.unit, token);
  }

  isBuiltAt(place: ts.Node, token: Token): boolean {
    return builtIn(this.survey, this.options, true).at(place, token);
  }

  /** Whether the program's own class may answer for a token in the test round a place. */
  mayBeBuiltFor(place: ts.Node, token: Token): boolean {
    const [provider] = this.survey.graph.providersOf(token);
    return !provider?.cls || this.askers.mayRegister(place.getSourceFile(), provider.cls);
  }
}
