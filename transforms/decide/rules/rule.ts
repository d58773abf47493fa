import type { ts } from '../../compiler';
import type { Survey } from '../../survey';
import type { Supply } from '../../survey/behaviour/service-graph';
import type { ContainerBuild } from '../../survey/building';
import type { Lookup, Token } from '../../survey/locators/facts';
import type { ClassInfo } from '../../survey/symbols/classes';
import type { Carrier, DecideOptions, Demand, Restrictions, Wiring } from '../model';
import type { FactoryCode, Reason } from '../reasons';
import type { ConstructionCycles } from './construction-cycle';

/** May this demand be met by a plain parameter? */
export interface Question {
  survey: Survey;
  options: DecideOptions;
  restrictions: Restrictions;
  carrier: Carrier;
  demand: Demand;
  lookup: Lookup;
  token: Token;
  label: string;
  /** What resolving the token takes. */
  supply: Supply;
  /** The lookup already runs once whenever the class is built. */
  runsAtStart: boolean;
  /** The class takes the service as a plain parameter in any case. */
  isHeld?: boolean;
  /** Construction reads a member of the service, and so fails without it. */
  isReadAtStart?: boolean;
  /** The classes of the family that a container builds. */
  built: readonly { cls: ClassInfo; build: ContainerBuild; wiring: Wiring | undefined }[];
  /** The lookups that already became plain parameters, and so keep their order. */
  lifted: ReadonlySet<ts.Node>;
  /** Those of them that every call makes. A caller may pass something else for a default or a fallback. */
  alwaysMade: ReadonlySet<ts.Node>;
  /** An earlier lookup that has an effect stays inside the constructor. */
  earlierEffect?: ts.Node;
  /** The tokens that this constructor already takes by name. */
  namesTaken: ReadonlySet<string>;
  cycles: ConstructionCycles;
}

/** Gives a reason for a factory, or nothing. */
export type Rule = (question: Question) => Reason<FactoryCode> | undefined;
