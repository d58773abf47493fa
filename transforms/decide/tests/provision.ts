import type { ts } from '../../compiler';
import type { Registration } from '../../survey/locators/facts';
import type { Step } from '../../survey/order/runs';

/** What a container answers for one token, from some step of a test on. */
export type Provision =
  | { kind: 'absent' }
  | { kind: 'unknown' }
  | {
      kind: 'value';
      value: ts.Expression;
      /** It is evaluated at each lookup, as in `returns(() => value)`. */
      isLazy?: boolean;
      registration?: Registration;
    };

export const ABSENT: Provision = { kind: 'absent' };
export const UNKNOWN: Provision = { kind: 'unknown' };

/** How one test file changes what a container answers for one token. */
export interface Provider {
  /** The answer before the file's own code runs. */
  initial: Provision;
  /** Every place in the file that may change it. */
  changes: ReadonlyMap<ts.Node, Provision>;
  /** What a step provides through another file's code. */
  providedElsewhere?(step: Step): Provision | undefined;
  /** A step that only registers some value, and so runs nothing under test. */
  isPassive?(step: Step): boolean;
  /** A step that starts something which may change it at any later time. */
  keepsChanging?(step: Step): boolean;
  /** A hook of the runner's set-up files that changes it for each test. */
  sharedHook?: ts.Node;
  /** Where the test counts or inspects the lookups themselves. */
  watcher?: ts.Node;
  /** A lookup of something that it does not know gives nothing, and does not throw. */
  isLenient?: boolean;
  /** Two answers for one token are given in turn, and the second does not replace the first. */
  replays?: boolean;
}
